"""The systems that decoders store at four times the subcarrier frequency."""

from typing import NamedTuple

from vitsmon.schemas.errors import VitsmonError
from vitsmon.signals.systems import SYSTEMS

_BLANKING_AND_WHITE = {"pal": (256, 844), "ntsc": (240, 800), "pal-m": (240, 800)}
"""In 10 bits (EBU Tech 3280, SMPTE 244M)."""


class Preset(NamedTuple):
    system: str
    lines: int
    line_rate: float
    rate: float
    white_volts: float
    blanking_code: int
    white_code: int


def preset_named(name: object, origin: object) -> Preset:
    known = str(name).strip().lower().replace("_", "-")
    if known not in _BLANKING_AND_WHITE:
        raise VitsmonError(f"{origin}: the system {str(name)[:40]!r} is not one of PAL, NTSC, PAL-M")
    raster, rate = SYSTEMS[known].raster, 4 * SYSTEMS[known].subcarrier_hz
    return Preset(known, raster.lines, raster.line_hz, rate, raster.white, *_BLANKING_AND_WHITE[known])
