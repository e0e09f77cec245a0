"""Takes one strong echo out of a line, so that it can be recognised. The readings still see the echo."""

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.signals.recognition.profile import Profile

_DELAYS = (-4.0, 12.0)
_SHORTEST = 0.6
"""µs; a closer echo only reshapes the edges."""
_SIZES = np.array([-0.45, -0.3, -0.15, 0.15, 0.3, 0.45], np.float32)
_JUDGED = (5.5, 62.5)
"""Outside these µs lie echoes of, and in, the neighbouring lines."""
_STRIDE = 3
_LEAST_GAIN = 0.07


def without_ghost(profile: Profile) -> Profile | None:
    """An echo repeats every edge, so the right size and delay are those that leave the least of edges."""
    floor = 0.4 * profile.noise
    slopes = np.diff(profile.luma[::_STRIDE]).astype(np.float32)
    step = _STRIDE * profile.step
    judged = slice(*(profile.index(time) // _STRIDE for time in _JUDGED))
    lags = np.arange(round(_DELAYS[0] / step), round(_DELAYS[1] / step) + 1)
    lags = lags[np.abs(lags) * step >= _SHORTEST]
    copies = slopes.take(np.arange(len(slopes))[judged] - lags[:, None], mode="wrap")
    left = _total(slopes[judged] - _SIZES[:, None, None] * copies, floor)
    row, column = np.unravel_index(left.argmin(), left.shape)
    as_it_is = float(_total(slopes[judged], floor))
    if not left[row, column] < as_it_is:
        return None
    size, delay = float(_SIZES[row]), float(lags[column] * step)

    def edges(size: float, delay: float) -> float:
        return float(_total(np.diff(profile.less_echo(size, delay).luma[::_STRIDE])[judged], floor))

    def detail(delay: float) -> float:
        return float(np.abs(np.diff(profile.less_echo(size, delay).rows[:, profile.span(*_JUDGED)])).sum())

    size = min((size + np.linspace(-0.1, 0.1, 5)).tolist(), key=lambda each: edges(each, delay))
    delay = min((delay + step * np.linspace(-0.7, 0.7, 15)).tolist(), key=detail)
    return profile.less_echo(size, delay) if edges(size, delay) < (1 - _LEAST_GAIN) * as_it_is else None


def _total(slopes: Floats, floor: float) -> Floats:
    return np.asarray(np.maximum(np.abs(slopes) - floor, 0).sum(axis=-1))
