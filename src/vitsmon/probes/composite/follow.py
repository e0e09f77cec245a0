"""Follows line sync down each field, to a fraction of a µs, however the time base wanders."""

from functools import partial

import numpy as np

from vitsmon.probes.composite.vertical import HALF_LINE
from vitsmon.probes.composite.windows import gather
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.signals.recognition.profile import middle
from vitsmon.signals.systems import SYNC_WIDTH

_LARGEST_EDGE = 1.3
_BATCH = 12
_OUTSIDE, _INSIDE = 1.0, 0.45
"""µs on either side of an edge. Sound in the sync leaves only the ends of the tip alone."""


def follow_lines(
    fine: Floats, per_us: float, polarity: int, anchors: Floats, depth: Floats, lines: int
) -> tuple[Floats, Bools]:
    """Sync edges in µs (fields, lines) from 3 or 3½ lines after each anchor, and which fields needed 3½.

    `fine` has `per_us` samples per µs, and `depth` is each field's sync amplitude.
    """
    correct = partial(_correct, fine, per_us, polarity / depth[:, None])
    period = np.full(len(anchors), 2 * HALF_LINE)
    whole, half = (correct(anchors + after * period, period, 8, 4.0) for after in (4.0, 3.5))
    on_half = half[2] > whole[2]
    period = np.where(on_half, half[1], whole[1])
    start = np.where(on_half, half[0], whole[0] - period)
    batches = []
    for _ in range(0, lines, _BATCH):
        start, measured, _ = correct(start, period, _BATCH, 2.0)
        batches.append(start[:, None] + measured[:, None] * np.arange(_BATCH))
        start = start + _BATCH * measured
        period += 0.6 * (measured - period)
    return np.concatenate(batches, axis=1)[:, :lines], on_half


def _correct(
    fine: Floats, per_us: float, scale: Floats, start: Floats, period: Floats, count: int, search: float
) -> tuple[Floats, Floats, Floats]:
    """Start, period and strength of the run of `count` sync pulses nearest to the one predicted."""
    outside, inside, width = (max(round(time * per_us), 1) for time in (_OUTSIDE, _INSIDE, SYNC_WIDTH))
    reach = round(search * per_us)
    order = np.arange(count)[:, None]
    predicted = start + order * period
    firsts = np.rint(predicted * per_us).astype(np.intp) - reach
    sums = np.cumsum(scale * gather(fine, firsts - outside - 1, 2 * (reach + outside) + width + 2), axis=2)

    def mean(begin: int, length: int) -> Floats:
        before, after = (sums[..., outside + at :][..., : 2 * reach] for at in (begin, begin + length))
        return np.asarray((after - before) / length)

    falls = mean(-outside, outside) - mean(0, inside)
    rises = mean(width, outside) - mean(width - inside, inside)
    # An edge far larger than the sync is data or copy protection.
    score = np.minimum(falls, rises) - np.maximum(np.maximum(falls, rises) - _LARGEST_EDGE, 0) * 2
    error = (firsts + score.argmax(axis=2)) / per_us - predicted
    slope = np.clip(middle(error[count // 2 :] - error[: count // 2]) / (count // 2), -0.5, 0.5)
    return start + middle(error - order * slope), period + slope, middle(score.max(axis=2))
