"""When a station was out of limits, and when nobody was looking."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from vitsmon.collector.store import Store
from vitsmon.collector.store.readings import Block
from vitsmon.collector.store.records import RANK
from vitsmon.collector.store.tally import Summary
from vitsmon.schemas.arrays import Array

STATES = ("unjudged", "ok", "caution", "gap", "silenced", "no signal", "alarm")
"""Where several fall in one column of the strip, the last of these shows."""
COLUMNS = 480
MOST_EXCURSIONS = 5
"""For each measurement."""
MOST_GAPS = 20

_JOINED = 1e-3
_STATE_OF_STATUS = np.array([STATES.index(state) for state in ("unjudged", "ok", "caution", "alarm")])


@dataclass
class Excursion:
    """An unbroken run of readings in caution or alarm."""

    measurement: str
    start: float
    end: float
    alarm: float
    """Seconds of it in alarm."""
    low: float
    high: float
    rolled_up: bool
    """Known only to the hour, since its single readings have expired."""


@dataclass
class Timeline:
    start: float
    end: float
    strip: list[int] = field(default_factory=lambda: [0] * COLUMNS)
    gap_count: int = 0
    rolled_up: bool = False
    _gaps: list[tuple[float, float, float]] = field(default_factory=list)
    _excursions: dict[str, list[Excursion]] = field(default_factory=dict)
    _covered: float = 0.0

    def longest_gaps(self) -> list[tuple[float, float, float]]:
        """Start, end and seconds not monitored, in order of time."""
        return sorted((start, end, seconds) for seconds, start, end in self._gaps)

    def worst_excursions(self) -> list[Excursion]:
        """Those that were longest in alarm first."""
        kept = (each for runs in self._excursions.values() for each in _worst(runs))
        return sorted(kept, key=_size, reverse=True)

    def add_readings(self, block: Block, start: float, end: float) -> None:
        starts, ends = block.times.clip(start, end), block.ends.clip(start, end)
        rows = np.flatnonzero(ends > starts)
        starts, ends, silenced = starts[rows], ends[rows], block.silenced[rows]
        statuses = np.where(silenced[:, None], 0, block.statuses[rows])
        states = _STATE_OF_STATUS[statuses.max(axis=1, initial=0)]
        states[block.no_signal[rows]] = STATES.index("no signal")
        states[silenced] = STATES.index("silenced")
        for run in _runs(np.arange(len(rows)), starts, ends, states):
            self._cover(starts[run[0]], ends[run[-1]], STATES[states[run[0]]])
        for column in np.flatnonzero((statuses >= RANK["caution"]).any(axis=0)):
            for run in _runs(np.flatnonzero(statuses[:, column] >= RANK["caution"]), starts, ends):
                values = block.values[rows[run], column]
                alarm = (ends[run] - starts[run])[statuses[run, column] == RANK["alarm"]].sum()
                first, last, seconds, low, high = map(
                    float, (starts[run[0]], ends[run[-1]], alarm, values.min(), values.max())
                )
                self._note(Excursion(block.names[column], first, last, seconds, low, high, rolled_up=False))

    def add_roll_up(self, hour: Summary) -> None:
        self.rolled_up = True
        self._cover(hour.start, hour.end, "unjudged")
        if hour.not_monitored > _JOINED:
            self._gap(hour.start, hour.end, hour.not_monitored)
        seconds = {"no signal": hour.no_signal, "silenced": hour.silenced}
        for state in ("ok", "caution", "alarm"):
            seconds[state] = sum(getattr(stats, state) for stats in hour.stats.values())
        for state in (state for state, spent in seconds.items() if spent):
            self._paint(hour.start, hour.end, state)
        for name, stats in hour.stats.items():
            if stats.caution or stats.alarm:
                self._note(Excursion(name, hour.start, hour.end, stats.alarm, stats.low, stats.high, True))

    def finish(self) -> None:
        self._cover(self.end, self.end, "unjudged")

    def _cover(self, start: float, end: float, state: str) -> None:
        since = max(self._covered, self.start)
        if start - since > _JOINED:
            self._gap(since, float(start), float(start) - since)
        self._covered = float(end)
        self._paint(start, end, state)

    def _gap(self, start: float, end: float, seconds: float) -> None:
        self.gap_count += 1
        self._gaps = heapq.nlargest(MOST_GAPS, [*self._gaps, (seconds, start, end)])
        self._paint(start, end, "gap")

    def _paint(self, start: float, end: float, state: str) -> None:
        first, last = (COLUMNS * (time - self.start) / (self.end - self.start) for time in (start, end))
        for column in range(int(first), min(COLUMNS, math.ceil(last))):
            self.strip[column] = max(self.strip[column], STATES.index(state))

    def _note(self, new: Excursion) -> None:
        runs = self._excursions.setdefault(new.measurement, [])
        if runs and new.start - (last := runs[-1]).end <= _JOINED:
            last.end, last.alarm = new.end, last.alarm + new.alarm
            last.low, last.high = min(last.low, new.low), max(last.high, new.high)
            last.rolled_up |= new.rolled_up
        else:
            runs[:] = [*_worst(runs), new]


def trace_timeline(store: Store, station: str, start: float, end: float, hours: list[Summary]) -> Timeline:
    timeline = Timeline(start, end)
    for hour in hours:
        if store.readings.count(station, hour.start, hour.end, hour.snapshots) < hour.snapshots:
            timeline.add_roll_up(hour)
        else:
            timeline.add_readings(store.readings.block(station, hour.start, hour.end), hour.start, hour.end)
    timeline.finish()
    return timeline


def _runs(rows: Array, starts: Array, ends: Array, states: Array | None = None) -> list[Array]:
    """`rows`, split wherever time is missing between two of them, or their state changes."""
    broken = starts[rows[1:]] - ends[rows[:-1]] > _JOINED
    if states is not None:
        broken |= states[rows[1:]] != states[rows[:-1]]
    return np.split(rows, np.flatnonzero(broken) + 1) if len(rows) else []


def _size(excursion: Excursion) -> tuple[float, float]:
    return excursion.alarm, excursion.end - excursion.start


def _worst(runs: list[Excursion]) -> list[Excursion]:
    return heapq.nlargest(MOST_EXCURSIONS, runs, key=_size)
