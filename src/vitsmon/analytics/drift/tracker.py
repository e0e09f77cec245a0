"""One station's drift: gathers its reports into bins, and keeps what is learnt across a restart."""

import math
from collections.abc import Mapping
from typing import Self

import numpy as np

from vitsmon.analytics.drift import state
from vitsmon.analytics.drift.detector import Detector
from vitsmon.analytics.drift.finding import Drift
from vitsmon.analytics.drift.history import median
from vitsmon.analytics.drift.room import Room
from vitsmon.schemas.limits import Baseline, Template
from vitsmon.schemas.report import Report

BIN_SNAPSHOTS = 5
"""A bin is the median of this many snapshots, so that one or two wild readings leave no trace."""

LONGEST_BIN = 600.0
"""Seconds. A station that reports seldom has fewer snapshots in a bin."""

_STALE_BEFORE_RESET = 60
_LARGEST = 1e15  # keeps every sum of a nonsensical reading finite


class DriftTracker:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forget everything, as for a station whose equipment was replaced."""
        self._detector = Detector()
        self._system: str | None = None
        self._baseline: dict[str, float] = {}
        self._last = -math.inf
        self._stale = 0
        self._pending: list[tuple[float, list[float]]] = []
        self._columns: dict[str, int] = {}
        self._room: tuple[Template, Room] | None = None

    @property
    def findings(self) -> Mapping[str, Drift]:
        return self._detector.findings

    def update(
        self, time: float, report: Report, template: Template, baseline: Baseline | None = None
    ) -> bool:
        """Take one snapshot's readings. True if a finding began or ended."""
        readings = report.measurements
        if not readings:
            return False
        if time <= self._last:
            self._stale += 1
            if self._stale < _STALE_BEFORE_RESET:  # more than that, and the probe's clock was set back
                return False
        before = self._identities()
        if time <= self._last or report.system != self._system:
            self.reset()
        gap = time - self._last
        self._system, self._last, self._stale = report.system, time, 0
        if not readings.keys() <= self._columns.keys():
            self._widen([name for name in readings if name not in self._columns])
        if (baseline or {}) != self._baseline:
            self._adopt(dict(baseline or {}), time)
        if gap > LONGEST_BIN:
            self._pending.clear()

        names = self._detector.names
        self._pending.append((time, [readings[n].value if n in readings else math.nan for n in names]))
        span = time - self._pending[0][0] + min(gap, LONGEST_BIN)  # were the next snapshot as far off
        if len(self._pending) >= BIN_SNAPSHOTS or span >= LONGEST_BIN:
            times, rows = zip(*self._pending, strict=True)
            self._pending.clear()
            if self._room is None or self._room[0] is not template:
                self._room = template, Room(names, template, self._baseline)
            doubts = np.array([readings[n].uncertainty if n in readings else math.inf for n in names])
            self._detector.add(
                sum(times) / len(times), median(np.clip(rows, -_LARGEST, _LARGEST)), doubts, self._room[1]
            )
        return self._identities() != before

    def level(self) -> dict[str, float]:
        """Each reading's present value, smoothed."""
        levels = zip(self._detector.names, self._detector.level().tolist(), strict=True)
        return {name: level for name, level in levels if not math.isnan(level)}

    def departure(self, measurement: str) -> float | None:
        """How far the reading now is from its baseline."""
        column = self._columns.get(measurement)
        change = math.nan if column is None else self._detector.departure(column)
        return None if math.isnan(change) else change

    def history(self, measurement: str) -> list[tuple[float, float]]:
        """Times and values: hourly means for up to four days, then finer ones."""
        if measurement not in self._columns:
            return []
        times, values = self._detector.history.series(self._columns[measurement])
        return list(zip(times.tolist(), values.tolist(), strict=True))

    def to_bytes(self) -> bytes:
        return state.dump(self._detector, self._system, self._baseline, max(self._last, 0.0))

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Raises `VitsmonError` if the bytes are damaged or from a later release."""
        tracker = cls()
        tracker._detector, tracker._system, tracker._baseline, tracker._last = state.load(data)
        tracker._columns = {name: column for column, name in enumerate(tracker._detector.names)}
        return tracker

    def _identities(self) -> list[tuple[str, float]]:
        return [(name, drift.noticed) for name, drift in self._detector.findings.items()]

    def _widen(self, names: list[str]) -> None:
        self._detector.names += names
        self._detector.widen()
        self._columns = {name: column for column, name in enumerate(self._detector.names)}
        self._room = None
        for _, row in self._pending:
            row += [math.nan] * len(names)
        for name in self._baseline.keys() & set(names):
            self._detector.rebase(self._columns[name], self._baseline[name], self._last, stored=True)

    def _adopt(self, baseline: dict[str, float], time: float) -> None:
        """Start afresh from a new stored baseline. Readings that it lacks learn their own."""
        self._baseline, self._room = baseline, None
        self._pending.clear()
        self._detector.restart()
        for name, column in self._columns.items():
            self._detector.rebase(column, baseline.get(name, math.nan), time, stored=name in baseline)
