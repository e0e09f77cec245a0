"""Five-minute and hourly tallies, which outlive the readings that they were made from."""

import json
from collections.abc import Iterator

import numpy as np
import zstandard

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.packing import Layout, Layouts
from vitsmon.collector.store.readings import HOUR, Readings, hour_of
from vitsmon.collector.store.tally import COLUMNS, Tally, tally

FINE = 300
STEPS = (FINE, HOUR)

_SETTLE_SECONDS = 60
_REPLAY_SECONDS = 86_400
"""Readings that came late are kept this long even if old, so that a repeat is still recognised."""


class Rollups:
    def __init__(self, database: Database, layouts: Layouts, readings: Readings) -> None:
        self._database = database
        self._layouts = layouts
        self._readings = readings

    def roll_one(self, now: float) -> bool:
        """Roll up one station's finished hour; False if none is waiting."""
        query = "SELECT station, start FROM unrolled WHERE start <= ? ORDER BY start LIMIT 1"
        if not (due := self._database.one(query, now - HOUR - _SETTLE_SECONDS)):
            return False
        station, hour = due
        block = self._readings.block(station, hour, hour + HOUR)
        for step in STEPS:
            self._database.change(
                "DELETE FROM rollups INDEXED BY rollups_by_station"
                " WHERE station = ? AND step = ? AND start >= ? AND start < ? AND NOT sealed",
                *(station, step, hour, hour + HOUR),
            )
            for start in range(hour, hour + HOUR, step):
                self.add(station, step, start, tally(block, start, start + step), now)
        self._database.change("DELETE FROM unrolled WHERE station = ? AND start = ?", station, hour)
        return True

    def add(self, station: str, step: int, start: int, part: Tally, now: float) -> None:
        if part.snapshots or part.monitored:
            histograms = {name: list(histogram.items()) for name, histogram in part.histograms.items()}
            self._database.change(
                "INSERT INTO rollups VALUES (?, ?, ?, 0, ?, ?, ?, ?, ?, ?, ?, ?)",
                *(station, step, start, now, part.snapshots, part.monitored, part.no_signal, part.silenced),
                self._layouts.id(Layout(part.names)),
                zstandard.compress(part.table.T.astype("<f8").tobytes()),
                zstandard.compress(json.dumps(histograms).encode()),
            )

    def seal_one(self, before: float, now: float) -> bool:
        """Delete the readings of one station's hour that ended before then; False if there is none."""
        due = self._database.one(
            "SELECT station, start FROM rollups AS r"
            " WHERE step = ? AND sealed = 0 AND start <= ? AND made < ?"
            " AND NOT EXISTS (SELECT 1 FROM unrolled WHERE station = r.station AND start = r.start) LIMIT 1",
            *(HOUR, before - HOUR, now - _REPLAY_SECONDS),
        )
        if not due:
            return False
        hour = (*due, due[1] + HOUR)
        self._database.change("DELETE FROM readings WHERE station = ? AND time >= ? AND time < ?", *hour)
        self._database.change(
            "UPDATE rollups INDEXED BY rollups_by_station SET sealed = 1"
            f" WHERE station = ? AND step IN {STEPS} AND start >= ? AND start < ?",
            *hour,
        )
        return True

    def unrolled(self, station: str, start: float, end: float) -> list[int]:
        """The hours of a period whose readings are newer than their roll-ups."""
        query = "SELECT start FROM unrolled WHERE station = ? AND start >= ? AND start < ?"
        return [hour for (hour,) in self._database.all(query, station, hour_of(start), end)]

    def first(self, station: str, step: int, start: float, end: float, sealed: bool = False) -> int | None:
        """The start of the first roll-up that overlaps the period; if asked, of the first sealed one."""
        row = self._database.one(
            "SELECT start FROM rollups INDEXED BY rollups_by_station"
            " WHERE station = ? AND step = ? AND start > ? AND start < ? AND sealed >= ?"
            " ORDER BY start LIMIT 1",
            *(station, step, start - step, end, sealed),
        )
        return row[0] if row else None

    def read(
        self,
        station: str,
        step: int,
        start: float,
        end: float,
        *,
        only_sealed: bool = False,
        histograms: bool = True,
    ) -> Iterator[tuple[int, Tally]]:
        """Those that begin in the period, without any that `unrolled` hours have made stale."""
        stale = set(self.unrolled(station, start, end))
        unpack = zstandard.ZstdDecompressor().decompress
        for (
            begins,
            sealed,
            snapshots,
            monitored,
            no_signal,
            silenced,
            layout,
            data,
            levels,
        ) in self._database.all(
            "SELECT start, sealed, snapshots, monitored, no_signal, silenced, layout, data, histograms"
            " FROM rollups INDEXED BY rollups_by_station"
            " WHERE station = ? AND step = ? AND start >= ? AND start < ? AND sealed >= ? ORDER BY start",
            *(station, step, start, end, only_sealed),
        ):
            if sealed or hour_of(begins) not in stale:
                table = np.frombuffer(unpack(data), "<f8").reshape(COLUMNS, -1).T
                pairs = json.loads(unpack(levels)) if histograms else {}
                names, bins = (
                    self._layouts.get(layout).names,
                    {name: dict(each) for name, each in pairs.items()},
                )
                yield begins, Tally(snapshots, monitored, no_signal, silenced, names, table, bins)
