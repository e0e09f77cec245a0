"""The unified noise-weighting network of ITU-R BT.1439-1, Annex 2 §3."""

import numpy as np

from vitsmon.schemas.arrays import Floats

UNIFIED_TIME_CONSTANT = 245e-9
_A = 4.5


def unified_weighting(hertz: Floats, time_constant: float = UNIFIED_TIME_CONSTANT) -> Floats:
    """The network's power gain."""
    x = 2 * np.pi * hertz * time_constant
    return np.asarray((1 + (x / _A) ** 2) / (1 + ((1 + 1 / _A) * x) ** 2))
