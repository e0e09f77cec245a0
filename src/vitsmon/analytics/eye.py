"""Eye diagrams of data with any number of levels (J.67 §1.4.3.3).

`traces` has one row for each symbol: the waveform at the instants `phases`, which are in bit periods
from the symbol's centre and evenly spaced. `symbols` numbers each row's level, from 0 for the lowest.
"""

from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats, Ints
from vitsmon.schemas.view import Density


@dataclass(frozen=True)
class Eye:
    height: float
    """The smallest opening at the best instant, in % of the spacing of the mean levels. 0 when closed."""
    width: float
    """The part of a bit period, in %, in which every eye is open."""
    phase: float
    """The best instant."""
    levels: tuple[float, ...]
    """The mean levels at the best instant."""
    thresholds: tuple[float, ...]
    """The middle of each opening at the best instant."""


def measure_eye(traces: Floats, symbols: Ints, phases: Floats, levels: int) -> Eye:
    """The worst case over all rows, so with noise the height falls slowly as rows are added."""
    groups = [np.ascontiguousarray(traces[symbols == level].T) for level in range(levels)]
    if not all(group.size for group in groups):
        raise UnavailableError("the data does not use all its levels")
    tops = np.array([group.min(axis=1) for group in groups[1:]])
    bottoms = np.array([group.max(axis=1) for group in groups[:-1]])
    opening = (tops - bottoms).min(axis=0)
    best = int(opening.argmax())
    means = np.array([group[best].mean() for group in groups])
    spacing = float(means[-1] - means[0]) / (levels - 1)
    if not spacing > 0:
        raise UnavailableError("the data's levels cannot be told apart")
    return Eye(
        height=100 * max(float(opening[best]), 0.0) / spacing,
        width=100 * min(_open_span(opening, phases, best), 1.0),
        phase=float(phases[best]),
        levels=tuple(means.tolist()),
        thresholds=tuple(((tops[:, best] + bottoms[:, best]) / 2).tolist()),
    )


def eye_density(traces: Floats, phases: Floats, y_range: tuple[float, float], rows: int = 96) -> Density:
    """A histogram two bit periods wide, with the eye in the middle. `phases` runs from -0.5 to 0.5."""
    period = traces[:, :-1]  # the last instant is the next symbol's first
    columns = period.shape[1]
    row = np.floor((period - y_range[0]) * (rows / (y_range[1] - y_range[0])))
    cells = (np.clip(row, -1, rows).astype(np.intp) + 1) * columns + np.arange(columns)
    counts = np.bincount(cells.ravel(), minlength=(rows + 2) * columns).reshape(-1, columns)[1:-1]
    shown = np.arange(-(columns // 2), 2 * columns - columns // 2 + 1)
    step = float(phases[1] - phases[0])
    x_range = (float(phases[0] + (shown[0] - 0.5) * step), float(phases[0] + (shown[-1] + 0.5) * step))
    return Density(x_range=x_range, y_range=y_range, counts=counts[:, shown % columns].tolist())


def _open_span(opening: Floats, phases: Floats, best: int) -> float:
    if opening[best] <= 0:
        return 0.0
    return _closes_at(opening[best:], phases[best:]) - _closes_at(opening[best::-1], phases[best::-1])


def _closes_at(opening: Floats, phases: Floats) -> float:
    closed = np.flatnonzero(opening <= 0)
    if not closed.size:
        return float(phases[-1])
    at = closed[0]
    share = opening[at - 1] / (opening[at - 1] - opening[at])
    return float(phases[at - 1] + share * (phases[at] - phases[at - 1]))
