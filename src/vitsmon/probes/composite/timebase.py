"""The best estimate of when each line starts, from noisy sync edges on a time base that may wander."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from vitsmon.probes.composite.edges import Edges
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.signals.recognition.profile import middle

_WANDER_SCALE = 6.0
"""Lines over which a wandering time base is taken to be a parabola."""


@dataclass(frozen=True)
class TimeBase:
    """Arrays are (fields, lines), in samples."""

    starts: Floats
    periods: Floats
    whole: Bools
    """The line's own sync and the next are in place, so it has lost no samples."""
    steady: bool
    run: slice
    """The longest run of fields with no jump in time."""
    period: float
    jitter: float
    edge_noise: float


def fit_time_base(edges: Edges, line_counts: Floats, per_us: float) -> TimeBase:
    """`line_counts` numbers each field's first line, as if no field were missing."""
    widths = edges.trailing - edges.leading
    width = float(np.median(widths[edges.found][::7]))
    # The two edges have independent noise, so the scatter of the width measures that of the centre.
    spread = np.abs(widths - width)
    found = edges.found & (spread < 8 * np.median(spread[edges.found][::7]) + 0.03 * per_us)
    noise = float(widths[found].std()) / 2
    raw = _fill_gaps((edges.leading + edges.trailing - width) / 2, found)
    intervals = np.diff(raw, axis=1)
    usual = middle(intervals[:, ::5].T)[:, None]
    surprise = np.abs(intervals - usual)
    tolerance = 9 * float(np.median(surprise[found[:, 1:]][::7])) + 0.02 * per_us
    jumps = np.where(surprise > tolerance, intervals - usual, 0.0)
    whole = found.copy()
    whole[:, :-1] &= found[:, 1:] & (jumps == 0)
    jumped = np.concatenate([np.zeros((len(raw), 1)), np.cumsum(jumps, axis=1)], axis=1)
    straight, slope = _straight_lines(raw - jumped, found)
    residual = np.where(found, raw - jumped - straight, 0.0)
    steady = bool(residual[found].std() < 1.3 * noise + 0.001 * per_us)
    starts, periods = straight + jumped, np.broadcast_to(slope, raw.shape)
    if not steady:
        wander, drift = _wander(raw - jumped - straight, found, noise)
        starts, periods = starts + wander, periods + drift
    broken = np.abs(jumped[:, -1]) > 4 * tolerance
    run = _longest_run(starts, slope[:, 0], line_counts, broken, (0.15 if steady else 12) * per_us)
    counts = (line_counts[:, None] + np.arange(raw.shape[1]))[run][found[run]]
    period, jitter = _steadiness(counts, (raw - jumped)[run][found[run]], noise)
    return TimeBase(starts, periods, whole, steady, run, period, jitter, noise)


def _fill_gaps(positions: Floats, found: Bools) -> Floats:
    order = np.arange(positions.shape[1])
    for field in np.flatnonzero(~found.all(axis=1) & (found.sum(axis=1) > 1)):
        known = order[found[field]]
        trend = order * middle(np.diff(positions[field, known]) / np.diff(known))
        positions[field] = trend + np.interp(order, known, (positions[field] - trend)[known])
    return positions


def _straight_lines(positions: Floats, found: Bools) -> tuple[Floats, Floats]:
    weights = found / np.maximum(found.sum(axis=1, keepdims=True), 1)
    order = np.arange(positions.shape[1]) - (weights @ np.arange(positions.shape[1]))[:, None]
    centre = (weights * positions).sum(axis=1, keepdims=True)
    leverage = weights * order
    slope = (leverage * (positions - centre)).sum(axis=1) / np.maximum((leverage * order).sum(axis=1), 1e-9)
    return centre + slope[:, None] * order, slope[:, None]


def _wander(residual: Floats, found: Bools, noise: float) -> tuple[Floats, Floats]:
    """Each line's departure from the straight line, and that of its period."""
    value, slope = _local_parabolas(residual.shape[1])
    smooth = residual @ value.T
    rough = residual - smooth
    # Whatever roughness the noise does not explain is real jitter, which the line's contents share.
    real = max(0.0, 1 - noise**2 / (float(rough[found].var()) + 1e-30))
    return smooth + real * rough, residual @ slope.T


@lru_cache(maxsize=2)
def _local_parabolas(count: int) -> tuple[Floats, Floats]:
    """Matrices that give a series' smoothed value at each line, and its slope in the middle of that line."""
    distance = np.arange(count) - np.arange(count)[:, None]
    powers = distance[:, None, :] ** np.arange(3)[:, None]
    weighted = powers * np.exp(-0.5 * (distance / _WANDER_SCALE) ** 2)[:, None, :]
    fit = np.linalg.solve(weighted @ powers.transpose(0, 2, 1), weighted)
    return fit[:, 0].copy(), fit[:, 1] + fit[:, 2]


def _longest_run(starts: Floats, periods: Floats, counts: Floats, broken: Bools, tolerance: float) -> slice:
    expected = starts[:-1, 0] + np.diff(counts) * (periods[:-1] + periods[1:]) / 2
    breaks = (np.abs(starts[1:, 0] - expected) > tolerance) | broken[:-1]
    bounds = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(starts)]
    return slice(*max(pairwise(bounds), key=lambda pair: pair[1] - pair[0]))


def _steadiness(counts: Floats, positions: Floats, noise: float) -> tuple[float, float]:
    """The mean period, and the peak-to-peak jitter less the share of it that is our own noise."""
    counts, positions = counts - counts.mean(), positions - positions.mean()
    period = float(counts @ positions / (counts @ counts))
    residual = positions - period * counts
    real = max(0.0, 1 - noise**2 / (float(residual.var()) + 1e-30))
    return period, float(np.ptp(residual) * np.sqrt(real))
