"""The pre-emphasis of CCIR Recommendation 405 for FM television.

Its gain is 10 log((1 + C f²) / (1 + B f²)) − A dB, with f in MHz: 0 dB at 1.512 MHz for 625 lines, and at
0.7616 MHz for 525.
"""

import numpy as np

from vitsmon.schemas.arrays import Complexes, Floats

_A_B_C = {625: (11.0, 0.4083, 10.21), 525: (10.0, 1.306, 28.58)}


def pre_emphasis(hertz: Floats, lines: int) -> Complexes:
    a, b, c = _A_B_C[lines]
    mhz = hertz / 1e6
    return np.asarray(10 ** (-a / 20) * (1 + 1j * mhz * c**0.5) / (1 + 1j * mhz * b**0.5))
