"""The filter through which the probe takes one level on every line."""

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.signals.shapes import sine_squared
from vitsmon.signals.systems import NTSC_SUBCARRIER, PAL_SUBCARRIER

BURST_BANDS = (NTSC_SUBCARRIER, PAL_SUBCARRIER)
BURST_CENTRE = 6.75
PORCH_HALF_LENGTH = 0.85


def porch_weights(rate: float) -> Floats:
    """A mean inside the burst, blind to both subcarriers."""
    reach = round(PORCH_HALF_LENGTH * rate / 1e6)
    t = np.arange(-reach, reach + 1) / rate
    basis = np.array([np.ones(len(t)), *(np.cos(2 * np.pi * hertz * t) for hertz in BURST_BANDS)])
    weighted = basis * np.sqrt(sine_squared(t * 1e6, PORCH_HALF_LENGTH + 0.05))
    return np.asarray(np.linalg.solve(weighted @ basis.T, weighted)[0])
