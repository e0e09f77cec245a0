"""What a user says about a capture, and what is then known about the digitiser that made it."""

import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from vitsmon.schemas.names import SYSTEMS
from vitsmon.schemas.userfiles import UserModel, suggestion

BASEBAND_FORMATS = ("u8", "s8", "u16", "s16", "f32")
IQ_FORMATS = ("cu8", "cs8", "cs16", "cf32")
DIGITAL_FORMATS = ("uyvy", "y4m")
FORMATS = (*BASEBAND_FORMATS, *IQ_FORMATS, *DIGITAL_FORMATS)

_MULTIPLIERS = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}


def parse_hertz(value: object) -> object:
    """`28636363`, `28.636e6`, `28.636M` or `28.636 MHz` as a number. Anything but text is left alone."""
    if not isinstance(value, str):
        return value
    match = re.fullmatch(r"\s*([-+]?\d[\d_]*\.?\d*(?:e\+?\d+)?)\s*([kmg]?)(?:hz|s/s|sps)?\s*", value.lower())
    if not match:
        hint = "; write decimals with a point, not a comma" if "," in value else ""
        raise ValueError(f"{value!r} is not a number like 28636363, 28.636e6 or 28.636M{hint}")
    return float(match[1].replace("_", "")) * _MULTIPLIERS[match[2]]


Hertz = Annotated[float, BeforeValidator(parse_hertz)]


class CaptureOptions(UserModel):
    """The capture options of `measure` and `probe`. Whatever is None is detected or read from metadata."""

    rate: Hertz | None = Field(None, gt=0)
    format: str | None = None
    full_scale: float | None = Field(None, gt=0, le=1000)
    system: str | None = None
    clock_ppm: float = Field(200.0, ge=0, le=1000)
    lines: Path | None = None
    full_field: bool | None = None
    modulation: Literal["am", "fm"] | None = None
    carrier: Hertz | None = None
    deviation: Hertz | None = Field(None, gt=0)
    height: Literal[480, 576] | None = None

    @field_validator("format")
    @classmethod
    def _known_format(cls, value: str | None) -> str | None:
        return _one_of(value, FORMATS)

    @field_validator("system")
    @classmethod
    def _known_system(cls, value: str | None) -> str | None:
        return _one_of(value, SYSTEMS)


def _one_of(value: str | None, known: tuple[str, ...]) -> str | None:
    if value is None:
        return None
    if value.strip().lower() not in known:
        raise ValueError(f"{value!r} is not one of {', '.join(known)}{suggestion(value, known)}")
    return value.strip().lower()


class Digitiser(BaseModel):
    """How a capture's codes relate to time and to volts."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    rate: float = Field(gt=0, le=1e10, description="Nominal samples per second")
    format: str = Field(max_length=8)
    volts_per_code: float | None = Field(None, gt=0, description="None when uncalibrated")
    zero_code: float | None = Field(None, description="The code of 0 V, where the capture keeps its DC")
    clip_low: float | None = Field(None, description="Codes at or beyond these two are clipped")
    clip_high: float | None = None
    clock_ppm: float = Field(200.0, ge=0, description="How far the clock may be from `rate`")
    time_base_corrected: bool = Field(False, description="Lines were re-timed, so their timing is lost")
