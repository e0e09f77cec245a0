"""Finds field sync. Everything is judged by differences, so offset, hum and gain do not matter."""

import numpy as np

from vitsmon.probes.composite.windows import Samples, gather
from vitsmon.schemas.arrays import Floats

HALF_LINE = 31.9
"""µs; near enough to both rasters for the few lines that the pattern spans."""

# µs into a half line. The start is left out because it may carry a pilot or sound.
_BROAD = (9.0, 25.0)
_SERRATION = (28.4, 30.8)
_OWN = (-3, -2, -1, 0)
_AROUND = (-8, -7, 1, 2, 7, 8)
_SEARCH_CHUNK = 2000.0


def find_last_broad_pulses(coarse: Floats, per_us: float, polarity: int) -> Floats:
    """Where in `coarse` each field's last broad pulse may start, in µs. `measure_depth` confirms them."""
    half = HALF_LINE * per_us
    margin = round(9 * half)
    sums = polarity * np.cumsum(coarse, dtype=float)
    broad, serration = (_running_mean(sums, per_us, window) for window in (_BROAD, _SERRATION))
    broad = broad[: len(serration)]
    count = len(broad) - margin
    if count <= 0:
        return np.empty(0)
    # A capture may open on field sync: what came before then counts in its favour.
    broad_before = np.concatenate([np.full(margin, np.inf, np.float32), broad])
    notch = np.concatenate([np.full(margin, -np.inf, np.float32), serration - broad])
    score = np.full(count, np.inf, np.float32)
    for n in _OWN:
        np.minimum(score, notch[margin + round(n * half) :][:count], out=score)
    around = np.full(count, np.inf, np.float32)
    for n in _AROUND:
        np.minimum(around, broad_before[margin + round(n * half) :][:count], out=around)
    np.minimum(score, around - broad[:count], out=score)
    chunk, near = round(_SEARCH_CHUNK * per_us), round(6 * per_us)
    found = []
    for first in range(0, count, chunk):
        best = first + int(score[first : first + chunk].argmax())
        begin = max(best - near, 0)
        top = score[begin : best + near]
        if score[best] > 0 and begin + top.argmax() == best:
            found.append((begin + np.flatnonzero(top > 0.6 * score[best]).mean()) / per_us)
    return np.array(found)


def measure_depth(samples: Samples, per_us: float, polarity: int, anchors: Floats) -> Floats:
    """Sync amplitude in codes at each anchor, a last broad pulse; 0 where that is no field sync."""
    halves = anchors[:, None] + np.array([*_OWN, 1, 2]) * HALF_LINE * per_us

    def inside(window: tuple[float, float]) -> Floats:
        firsts = (halves + window[0] * per_us).astype(np.intp)
        return polarity * gather(samples, firsts, int((window[1] - window[0]) * per_us)).astype(np.float32)

    stretches = inside(_BROAD)
    levels = stretches.mean(axis=2)
    notches = inside((_SERRATION[0] + 0.4, _SERRATION[1] - 0.4))[:, :4].mean(axis=2) - levels[:, :4]
    depth = notches.mean(axis=1)
    ripple = stretches[:, :4, ::3].std(axis=2).mean(axis=1)
    after = levels[:, 4:].min(axis=1) - levels[:, 3]
    genuine = (notches.min(axis=1) > depth / 2) & (after > depth / 2) & (depth > 1.5 * ripple)
    return np.where(genuine, depth, 0.0)


def _running_mean(sums: Floats, per_us: float, window: tuple[float, float]) -> Floats:
    first, last = round(window[0] * per_us), round(window[1] * per_us)
    return np.asarray(sums[last:] - sums[first : first - last], np.float32) / (last - first)
