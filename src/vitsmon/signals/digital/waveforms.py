"""Waveforms A1 to A10 and the colour bars of CCIR Report 1212 (§3.1, Table I, §4), from their formulas.

Places are luma sample numbers, 1 to 720, as in the report. Chroma is sampled at the odd ones.
"""

from collections.abc import Sequence

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.digital import BLACK, NEUTRAL, SAMPLE_NS, WHITE, WIDTH

_PLACES = np.arange(1.0, WIDTH + 1)


def _integral(x: Floats) -> Floats:
    """Of the Blackman window, which spans x from −1 to 1. It rises from 0 to 1."""
    angle = np.pi * np.clip(x, -1, 1)
    area: Floats = 0.42 * angle + 0.5 * np.sin(angle) + 0.04 * np.sin(2 * angle)
    return 0.5 + area / (0.84 * np.pi)


def _half_window(rise_ns: float) -> float:
    """Half the length, in samples, of the window whose integral has this 10 to 90 % rise time."""
    x = np.linspace(0, 1, 1001)
    return rise_ns / SAMPLE_NS / (2 * float(np.interp(0.9, _integral(x), x)))


_T_74, _T_148 = 3.0, 6.0  # half windows of 3T, where T is one sample or two
_RISE_150, _RISE_300 = _half_window(150), _half_window(300)

# The report puts the porches 3 µs inside the analogue line, and the inner pulses of A3 at its ends,
# without giving their sample numbers. These are the centres of its printed values.
_PORCH_EDGES = (51.25, 672.25)
_END_PULSES = (4.0, 13.75, 709.75, 717.0)

_FIRST_BAR_EDGE, _BAR_WIDTH = 17, 86
_BAR_COLOURS = ((1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1))


def _pulse(centre: float, half: float) -> Floats:
    angle = np.pi * np.clip((_PLACES - centre) / half, -1, 1)
    return 0.42 + 0.5 * np.cos(angle) + 0.08 * np.cos(2 * angle)


def _steps(levels: Sequence[float], edges: Sequence[float], half: float) -> Floats:
    """Flat zones joined by shaped edges, in whole codes."""
    rises = [
        rise * _integral((_PLACES - edge) / half) for rise, edge in zip(np.diff(levels), edges, strict=True)
    ]
    return _nearest(levels[0] + np.sum(rises, axis=0))


def _nearest(values: Floats) -> Floats:
    return np.floor(values + 0.5 + 1e-9)


def _with_ramps(base: Floats, per_code: int, *ramps: tuple[int, int, int]) -> Floats:
    """Lay ramps (first place, last place, first code) over `base`."""
    for first, last, code in ramps:
        base[first - 1 : last] = code + np.arange(last - first + 1) / per_code
    return base


def _flat_line(level: int) -> Floats:
    return _steps((BLACK, level, BLACK), (23, 697), _T_74)


def _porches(outer: int, inner: int) -> Floats:
    return _steps((outer, inner, outer), _PORCH_EDGES, _RISE_300)


A1 = _flat_line(127)
A2 = _flat_line(WHITE)
A3 = _nearest(BLACK + (WHITE - BLACK) * np.sum([_pulse(at, _T_74) for at in _END_PULSES], axis=0))
# In A4 to A6 the edges between the inner zones lie under the ramps, which replace them.
A4 = _with_ramps(
    _steps((BLACK, 1, BLACK, WHITE, 254, BLACK), (23, 75, 300, 570, 603), _T_74),
    2,
    *((61, 88, 2), (101, 536, 17), (551, 586, 236)),
)
A5 = _with_ramps(_steps((NEUTRAL, 1, 16, NEUTRAL), (25, 70, 300), _T_148), 4, (41, 96, 2), (121, 564, 17))
A6 = _with_ramps(
    _steps((NEUTRAL, 240, 254, NEUTRAL), (300, 600, 665), _T_148), 4, (121, 564, 129), (581, 632, 241)
)
A7 = np.resize(np.r_[1:255, 254:0:-1], 2 * WIDTH).astype(float)
A8 = _porches(WHITE, BLACK)
A9 = _porches(240, NEUTRAL)[::2]
A10 = _porches(16, NEUTRAL)[::2]


def colour_bars(amplitude: float) -> tuple[Floats, Floats, Floats]:
    """Y, Cb and Cr of white at 100 %, six colours at `amplitude`, and black (BT.601 §2.5)."""
    colours = np.vstack([(0, 0, 0), (1, 1, 1), amplitude * np.array(_BAR_COLOURS), (0, 0, 0)])
    luma = colours @ (0.299, 0.587, 0.114)
    edges = [_FIRST_BAR_EDGE + _BAR_WIDTH * bar for bar in range(8)]
    return (
        _steps(list(BLACK + 219 * luma), edges, _RISE_150),
        _steps(list(NEUTRAL + 112 * (colours[:, 2] - luma) / 0.886), edges, _RISE_300)[::2],
        _steps(list(NEUTRAL + 112 * (colours[:, 0] - luma) / 0.701), edges, _RISE_300)[::2],
    )
