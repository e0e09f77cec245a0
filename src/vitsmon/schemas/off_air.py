"""What an off-air snapshot holds: a composite snapshot, with the received I/Q in place of its lines.

For each composite array of whole lines, such as `samples`, there is `samples_iq` (rows, length, 2), in the
radio's own codes, and `samples_at`, the place of each row's first sample in the block. That is counted in
video samples, `Reception.upsampling` to each of the radio's; the I/Q begins `margin` samples before it.
The other arrays, and `video`, are the composite snapshot's own, measured on the demodulated signal.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

VERSION = 1
IQ_SUFFIX, PLACE_SUFFIX = "_iq", "_at"
RATES = (2e6, 150e6)

StandardName = Literal["b/g", "i", "d/k", "m/n", "l"]
_Hertz = Annotated[float, Field(ge=-1e9, le=1e9)]
_Size = Annotated[float, Field(ge=0, le=1e12)]
_Share = Annotated[float, Field(ge=-1, le=1)]
_Code = Annotated[float, Field(ge=-1e12, le=1e12)]


class _Model(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Reception(_Model):
    """How the I/Q becomes video."""

    modulation: Literal["am", "fm"]
    upsampling: int = Field(ge=1, le=8)
    carrier: _Hertz = Field(0.0, description="Where it lies in the capture, which may be mirrored")
    mirrored: bool = Field(False, description="The upper sideband lies below the carrier")
    dc: tuple[_Code, _Code] = Field((0.0, 0.0), description="The radio's own offset in I and Q")
    image: tuple[_Share, _Share] = Field((0.0, 0.0), description="Share of the conjugate that the radio adds")
    bandwidth: float = Field(6e6, ge=1e6, le=1e7, description="The video is left alone up to here")
    stop: float = Field(6.4e6, ge=1e6, le=1e7, description="And is removed from here, with the sound")
    emphasis: Literal[525, 625] | None = Field(None, description="FM: whose pre-emphasis to undo")


class Sound(_Model):
    """The first sound carrier, followed by the probe through much more than the lines that are kept."""

    spacing: _Size
    spacing_error: _Size
    amplitude: _Size = Field(description="In codes")
    amplitude_error: _Size


class OffAirDetail(_Model):
    """Each error is a standard error."""

    version: int
    reception: Reception
    margin: int = Field(ge=8, le=10_000)
    widths: dict[str, Annotated[int, Field(gt=500, lt=10_000)]] = Field(
        min_length=1, max_length=8, description="Video samples in a row of each array of lines"
    )
    video: dict[str, Any] = Field(description="The composite snapshot's detail")
    carrier_error: _Size = 0.0
    dc_known: bool = Field(True, description="False if the carrier is too near 0 Hz to tell the two apart")
    nominal_spacing: _Size | None = Field(None, description="Of the sound carrier that was found")
    sound: Sound | None = None
    second_sound: Literal["NICAM", "A2"] | None = None
    deviation: float | None = Field(None, ge=1, description="Hz for 1 V, as the user gave it")
