"""Finds the lines that carry something in some frames only, as sparse teletext and shared test lines do."""

from collections.abc import Mapping

import numpy as np

from vitsmon.probes.composite.rows import LineReader, Rows
from vitsmon.schemas.arrays import Bools
from vitsmon.schemas.composite import LEAD_IN

_PORCH = np.array([8.4, 8.7, 9.0, 9.3])
_TIMES = np.concatenate([_PORCH, np.arange(11.0, 62.0)]) + LEAD_IN
_RAISED = 0.12
_LEAST_POINTS = 10
"""An impulse raises fewer points than this, and so still counts as noise."""


def partly_used(reader: LineReader, candidates: Mapping[int, Rows], noise: float) -> dict[int, Bools]:
    """For each such line, which of its rows are in use. One sample in each µs of every row is looked at."""
    if not candidates:
        return {}
    firsts = np.concatenate([rows.firsts for rows in candidates.values()])
    columns = (_TIMES * reader.per_us).astype(np.intp)
    if isinstance(reader.samples, np.ndarray):
        codes = reader.samples[firsts[:, None] + columns]
    else:
        codes = reader.samples.take(firsts, reader.width)[:, columns]
    points = codes * np.float32(reader.scale(next(iter(candidates.values()))))
    blanking = points[:, : len(_PORCH)].mean(axis=1, keepdims=True)
    raised = np.count_nonzero(points[:, len(_PORCH) :] > blanking + (_RAISED + 3 * noise), axis=1)
    bounds = np.cumsum([0, *(len(rows) for rows in candidates.values())])
    most, least = np.maximum.reduceat(raised, bounds[:-1]), np.minimum.reduceat(raised, bounds[:-1])
    lines = list(candidates)
    return {
        lines[n]: 3 * raised[bounds[n] : bounds[n + 1]] > most[n]
        for n in np.flatnonzero((most >= _LEAST_POINTS) & (3 * least <= most))
    }
