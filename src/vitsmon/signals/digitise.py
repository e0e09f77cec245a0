"""An ideal digitiser: volts to the codes of a raw format."""

import numpy as np

from vitsmon.schemas.arrays import Array, Floats

_TYPES = {"u8": "u1", "s8": "i1", "u16": "<u2", "s16": "<i2"}


def to_codes(volts: Floats, format: str, full_scale: float) -> Array:
    """The whole code range spans `full_scale` volts, with 0 V in its middle."""
    if format == "f32":
        return (volts * (2 / full_scale)).astype("<f4")
    limits = np.iinfo(_TYPES[format])
    codes: Floats = np.rint(volts * (2**limits.bits / full_scale)) + (limits.min + 2 ** (limits.bits - 1))
    return codes.clip(limits.min, limits.max).astype(_TYPES[format])
