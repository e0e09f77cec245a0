"""Decoding margin and equivalent degradation (J.67 §1.4.3.2 and §2.3.2.2).

The samples are parted into what the neighbouring symbols explain, which is distortion, and the rest,
which is noise. The bit error ratio for any level of Gaussian noise then follows by convolution.
Noise is in units of the spacing of the levels.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vitsmon.analytics.mac.receiver import NEIGHBOURS, Stream
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats

TARGET_BER = 1e-4

_SYMBOLS = 40_000
_LEAST_NOISE = 1e-5  # what the arithmetic resolves
_Z = np.linspace(-8, 8, 801)
_LOG_TAIL = np.log([math.erfc(z / math.sqrt(2)) / 2 for z in _Z])


@dataclass(frozen=True)
class Margin:
    margin: float
    margin_uncertainty: float
    degradation: float
    degradation_uncertainty: float


def ideal_noise(ber: float) -> float:
    """The noise that gives undistorted duobinary this error ratio, which is 1.5 Q(1/2σ)."""
    return 0.5 / float(np.interp(-math.log(ber / 1.5), -_LOG_TAIL, _Z))


def measure_margin(stream: Stream, least_ber: float) -> Margin:
    """`least_ber` is the lower bound of the counted ratio, which noise that is not Gaussian can raise."""
    lines = np.flatnonzero(stream.intact)
    lines = lines[:: math.ceil(len(lines) * stream.values.shape[1] / _SYMBOLS)]
    windows = sliding_window_view(stream.symbols[lines].astype(np.float32), 2 * NEIGHBOURS + 1, axis=1)
    neighbours = windows.reshape(-1, windows.shape[-1])
    symbols = neighbours[:, NEIGHBOURS]
    terms = np.column_stack([neighbours, symbols**2, np.ones_like(symbols)])
    errors = stream.values[lines, NEIGHBOURS:-NEIGHBOURS].ravel() - symbols
    weights = np.linalg.lstsq((terms.T @ terms).astype(np.float64), terms.T @ errors, rcond=1e-9)[0]
    distortion = terms @ weights.astype(np.float32)
    noise = max(float(np.std(errors - distortion)), _LEAST_NOISE)
    tolerated = _tolerated_noise(
        np.concatenate([0.5 - distortion[symbols < 1], 0.5 + distortion[symbols > -1]]), len(symbols)
    )

    margin = 20 * math.log10(tolerated / noise)
    if least_ber > TARGET_BER:
        margin = min(margin, 20 * math.log10(ideal_noise(TARGET_BER) / ideal_noise(least_ber)))
    # Wrong decisions fold the noise back, and so hide some of it.
    hidden = 35 * min(least_ber, 0.1)
    fit = 8.7 * 2 * noise / tolerated * math.sqrt(len(weights) / len(symbols)) * noise
    degradation = max(20 * math.log10(ideal_noise(TARGET_BER) / tolerated), 0)
    of_degradation = 0.03 + 0.03 * degradation + fit + hidden
    return Margin(margin, of_degradation + 12 / math.sqrt(len(symbols)), degradation, of_degradation)


def _tolerated_noise(distances: Floats, bits: int) -> float:
    """The noise at which `TARGET_BER` of the bits cross a threshold that is at these distances."""
    shares = np.bincount(np.clip(distances * 512 + 0.5, 0, 511).astype(np.intp), minlength=512) / bits
    noises = np.geomspace(0.002, 0.2, 48)
    used = np.flatnonzero(shares)
    ratios = np.exp(np.interp(np.outer(1 / noises, used / 512), _Z, _LOG_TAIL)) @ shares[used]
    if ratios[0] >= TARGET_BER:
        raise UnavailableError("distortion alone closes the eye")
    return math.exp(np.interp(math.log(TARGET_BER), np.log(ratios + 1e-300), np.log(noises)))
