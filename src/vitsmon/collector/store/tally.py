"""Statistics of a period, in a form that adds up: roll-ups and summaries are both made of it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from vitsmon.collector.store.readings import Block
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.catalogue import BY_NAME

COUNT, SUM, LOW, LOW_AT, HIGH, HIGH_AT, SECONDS = range(7)
COLUMNS = SECONDS + 4
"""The last four are the seconds spent unjudged, ok, in caution and in alarm."""

_BINS_PER_DB = 10


@dataclass(frozen=True, slots=True)
class Stats:
    """One measurement over a period. Silenced time counts in none of the four durations."""

    count: int
    mean: float
    low: float
    low_at: float
    high: float
    high_at: float
    unjudged: float
    ok: float
    caution: float
    alarm: float
    _histogram: dict[int, float] = field(repr=False)

    def met_for(self, share: float) -> float | None:
        """The S/N reached for this share of the measured time, rounded down to 0.1 dB; else None."""
        allowed = (1 - share) * sum(self._histogram.values()) * (1 + 1e-9)
        for level, seconds in sorted(self._histogram.items()):
            allowed -= seconds
            if allowed < 0:
                return level / _BINS_PER_DB
        return None


@dataclass(frozen=True, slots=True)
class Summary:
    """A period. `no_signal` and `silenced` are separate parts of the `monitored` seconds."""

    start: float
    end: float
    snapshots: int
    monitored: float
    no_signal: float
    silenced: float
    stats: dict[str, Stats]

    @property
    def not_monitored(self) -> float:
        return max(0.0, self.end - self.start - self.monitored)


@dataclass(frozen=True, slots=True)
class Tally:
    snapshots: int
    monitored: float
    no_signal: float
    silenced: float
    names: tuple[str, ...]
    table: Array
    """A row for each name, with the columns above."""
    histograms: dict[str, dict[int, float]]
    """Seconds at each level of each S/N."""

    def summary(self, start: float, end: float) -> Summary:
        stats = {
            name: Stats(
                int(row[COUNT]),
                row[SUM] / row[COUNT] if row[COUNT] else row[LOW],
                *row[LOW:],
                _histogram=self.histograms.get(name, {}),  # type: ignore[misc]
            )
            for name, row in zip(self.names, self.table.tolist(), strict=True)
        }
        monitored = min(self.monitored, end - start)
        return Summary(start, end, self.snapshots, monitored, self.no_signal, self.silenced, stats)


def tally(block: Block, start: float, end: float) -> Tally:
    seconds = (np.minimum(block.ends, end) - np.maximum(block.times, start)).clip(0)
    taken = (block.times >= start) & (block.times < end)
    rows = np.flatnonzero(taken | (seconds > 0))
    columns = np.flatnonzero(~np.isnan(block.values[rows]).all(axis=0))
    values, statuses = block.values[np.ix_(rows, columns)], block.statuses[np.ix_(rows, columns)]
    counted = np.where(block.silenced, 0, seconds)
    weights = counted[rows, None] * ~np.isnan(values)

    names = tuple(block.names[column] for column in columns)
    table = np.zeros((len(names), COLUMNS))
    if names:
        table[:, COUNT] = (~np.isnan(values[taken[rows]])).sum(axis=0)
        table[:, SUM] = np.nansum(values[taken[rows]], axis=0)
        for column, which in ((LOW, np.nanargmin(values, axis=0)), (HIGH, np.nanargmax(values, axis=0))):
            table[:, column] = values[which, np.arange(len(names))]
            table[:, column + 1] = block.times[rows][which]
        for status in range(COLUMNS - SECONDS):
            table[:, SECONDS + status] = (weights * (statuses == status)).sum(axis=0)
    histograms = {
        name: _histogram(values[:, index], weights[:, index])
        for index, name in enumerate(names)
        if name in BY_NAME and BY_NAME[name].law == "noise"
    }
    durations = seconds.sum(), counted[block.no_signal].sum(), seconds[block.silenced].sum()
    monitored, no_signal, silenced = map(float, durations)
    return Tally(int(taken.sum()), monitored, no_signal, silenced, names, table, histograms)


def merge(parts: Iterable[Tally]) -> Tally:
    snapshots, monitored, no_signal, silenced = 0, 0.0, 0.0, 0.0
    places: dict[str, int] = {}
    table = np.zeros((0, COLUMNS))
    histograms: dict[str, Counter[int]] = {}
    for part in parts:
        snapshots += part.snapshots
        monitored += part.monitored
        no_signal += part.no_signal
        silenced += part.silenced
        rows = np.array([places.setdefault(name, len(places)) for name in part.names], int)
        if len(places) > len(table):
            new = np.zeros((len(places) - len(table), COLUMNS))
            new[:, LOW], new[:, HIGH] = np.inf, -np.inf
            table = np.vstack([table, new])
        table[rows, :LOW] += part.table[:, :LOW]
        table[rows, SECONDS:] += part.table[:, SECONDS:]
        for column, beyond in ((LOW, np.less), (HIGH, np.greater)):
            further = beyond(part.table[:, column], table[rows, column])
            table[rows[further], column : column + 2] = part.table[further, column : column + 2]
        for name, histogram in part.histograms.items():
            histograms.setdefault(name, Counter()).update(histogram)
    plain: dict[str, dict[int, float]] = {name: dict(counts) for name, counts in histograms.items()}
    return Tally(snapshots, monitored, no_signal, silenced, tuple(places), table, plain)


def _histogram(values: Array, seconds: Array) -> dict[int, float]:
    levels, which = np.unique(np.floor(values[seconds > 0] * _BINS_PER_DB + 1e-9), return_inverse=True)
    return dict(zip(map(int, levels), np.bincount(which, seconds[seconds > 0]).tolist(), strict=True))
