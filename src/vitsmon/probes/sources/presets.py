"""The systems that decoders store at four times the subcarrier frequency."""

from dataclasses import dataclass

from vitsmon.schemas.errors import VitsmonError

_LINE_RATE_525 = 4.5e6 / 286


@dataclass(frozen=True)
class Preset:
    system: str
    lines: int
    line_rate: float
    samples_per_line: float
    white_volts: float
    blanking_code: int
    """In 10 bits, as is `white_code` (EBU Tech 3280, SMPTE 244M)."""
    white_code: int

    @property
    def rate(self) -> float:
        return self.line_rate * self.samples_per_line


_PRESETS = (
    Preset("pal", 625, 15625.0, 1135.0064, 0.7, 256, 844),
    Preset("ntsc", 525, _LINE_RATE_525, 910, 1 / 1.4, 240, 800),
    Preset("pal-m", 525, _LINE_RATE_525, 909, 1 / 1.4, 240, 800),
)


def preset_named(name: object, origin: object) -> Preset:
    for preset in _PRESETS:
        if preset.system == str(name).strip().lower().replace("_", "-"):
            return preset
    raise VitsmonError(f"{origin}: the system {str(name)[:40]!r} is not one of PAL, NTSC, PAL-M")
