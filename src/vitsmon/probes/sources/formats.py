"""The sample formats, and what each says about its digitiser."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import validated

LOWEST_RATE = 1e6
HIGHEST_RATE = 1e10


@dataclass(frozen=True)
class SampleFormat:
    name: str
    dtype: np.dtype[Any]
    zero_code: float
    iq: bool = False

    @property
    def sample_bytes(self) -> int:
        return self.dtype.itemsize * (2 if self.iq else 1)

    def empty(self, count: int) -> Array:
        return np.empty((count, 2) if self.iq else count, self.dtype)

    def digitiser(self, origin: str, options: CaptureOptions, **stated: Any) -> Digitiser:
        """From the format, then what the capture's metadata has `stated`, then the user's options."""
        if options.format not in (None, self.name):
            raise VitsmonError(
                f"{origin} holds {self.name} samples, not {options.format}; leave out --format"
            )
        fields = {"format": self.name, "zero_code": self.zero_code, "clock_ppm": options.clock_ppm}
        span = 2.0
        if self.dtype.kind != "f":
            limits = np.iinfo(self.dtype)
            fields |= {"clip_low": limits.min, "clip_high": limits.max}
            span = 2.0**limits.bits
        fields |= stated
        if options.full_scale:
            fields["volts_per_code"] = options.full_scale / span
        fields["rate"] = _checked_rate(origin, options.rate or stated.get("rate"))
        return validated(fields, Digitiser, origin)


def _checked_rate(origin: str, rate: float | None) -> float:
    if rate is None:
        raise VitsmonError(f"{origin} does not state its sample rate; give --rate, such as --rate 28.636M")
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        meant = [rate * factor for factor in (1, 1e3) if 4 <= rate * factor <= 200] or [rate / 1e3]
        hint = f"; did you mean --rate {meant[0]:g}M?" if 4 <= meant[0] <= 200 else ""
        raise VitsmonError(f"{origin}: {rate:g} samples a second is no rate for video{hint}")
    return rate


SAMPLE_FORMATS = {
    name: SampleFormat(name, np.dtype(dtype), zero_code, iq=name.startswith("c"))
    for name, dtype, zero_code in (
        ("u8", "u1", 128),
        ("s8", "i1", 0),
        ("u16", "<u2", 32768),
        ("s16", "<i2", 0),
        ("f32", "<f4", 0),
        ("cu8", "u1", 127.5),  # as RTL-SDR tuners centre it
        ("cs8", "i1", 0),
        ("cs16", "<i2", 0),
        ("cf32", "<f4", 0),
    )
}


def nearest_format(dtype: np.dtype[Any], iq: bool) -> SampleFormat:
    """The format that holds values of this type unchanged, or else 32-bit floats."""
    for each in SAMPLE_FORMATS.values():
        if each.iq == iq and each.dtype == dtype.newbyteorder("<"):
            return each
    return SAMPLE_FORMATS["cf32" if iq else "f32"]
