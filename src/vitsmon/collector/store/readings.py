"""Each snapshot's readings, stored once, until they expire."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.packing import CELL, STATUSES, Layout, Layouts, pack
from vitsmon.collector.store.records import Record, is_watched
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Header

HOUR = 3600
_PAGE = 1000


def hour_of(time: float) -> int:
    return int(time // HOUR) * HOUR


@dataclass(frozen=True, slots=True)
class Block:
    """Consecutive snapshots as arrays: a row for each, and a column for each of `names`."""

    names: tuple[str, ...]
    times: Array
    ends: Array
    """Until when each snapshot stands for the signal."""
    silenced: Array
    no_signal: Array
    values: Array
    """NaN where a reading was unavailable."""
    statuses: Array


class Readings:
    def __init__(self, database: Database, layouts: Layouts) -> None:
        self._database = database
        self._layouts = layouts

    def has(self, station: str, id: str) -> bool:
        query = "SELECT 1 FROM readings WHERE station = ? AND id = ?"
        return bool(self._database.one(query, station, bytes.fromhex(id)))

    def was_watched(self, station: str) -> bool:
        """Whether the probe could look at the signal for its newest snapshot."""
        query = "SELECT watched FROM readings WHERE station = ? ORDER BY time DESC LIMIT 1"
        return bool(self._database.one(query, station) != (0,))

    def add(
        self,
        header: Header,
        time: float,
        report: Report,
        template: str,
        link: Mapping[str, float],
        silenced: bool,
    ) -> None:
        layout = self._layouts.id(Layout(tuple(report.measurements), report.system, template))
        self._database.change(
            "INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            *(header.station, time, bytes.fromhex(header.id), header.interval),
            *(silenced, is_watched(header), report.no_signal, layout, pack(report, link)),
        )
        for start in range(hour_of(time), hour_of(time + header.interval) + 1, HOUR):
            self._database.change("INSERT OR IGNORE INTO unrolled VALUES (?, ?)", header.station, start)

    def count(self, station: str, start: float, end: float, most: int) -> int:
        query = "SELECT 1 FROM readings WHERE station = ? AND time >= ? AND time < ? LIMIT ?"
        return int(self._database.one(f"SELECT count(*) FROM ({query})", station, start, end, most)[0])

    def records(self, station: str, start: float, end: float) -> Iterator[Record]:
        """Page by page, so that a slow reader holds no transaction open."""
        after = (start, b"")
        while rows := self._database.all(
            "SELECT time, id, interval, silenced, watched, no_signal, layout, data FROM readings"
            " WHERE station = ? AND (time, id) > (?, ?) AND time < ? ORDER BY time, id LIMIT ?",
            *(station, *after, end, _PAGE),
        ):
            for time, id, interval, silenced, watched, no_signal, layout, data in rows:
                names, system, template = self._layouts.get(layout)
                cells = dict(zip(names, np.frombuffer(data, CELL).tolist(), strict=True))
                yield Record(
                    *(id.hex(), time, interval, system, template, no_signal, bool(silenced)),
                    values={name: cell[0] for name, cell in cells.items()},
                    uncertainties={name: cell[1] for name, cell in cells.items()},
                    link={name: cell[2] for name, cell in cells.items() if math.isfinite(cell[2])},
                    statuses={name: STATUSES[cell[3]] for name, cell in cells.items()},
                    watched=bool(watched),
                )
            after = rows[-1][:2]

    def block(self, station: str, start: float, end: float) -> Block:
        """The snapshots of a period, with the one before it and the one after it."""
        select = (
            "SELECT time, interval * watched, silenced, no_signal NOT NULL, layout, data"
            " FROM readings WHERE station = ?"
        )
        rows = [
            *self._database.all(f"{select} AND time < ? ORDER BY time DESC LIMIT 1", station, start),
            *self._database.all(f"{select} AND time >= ? AND time < ? ORDER BY time", station, start, end),
            *self._database.all(f"{select} AND time >= ? ORDER BY time LIMIT 1", station, end),
        ]
        by_layout = defaultdict(list)
        for index, row in enumerate(rows):
            by_layout[row[4]].append(index)
        names = tuple(dict.fromkeys(name for id in by_layout for name in self._layouts.get(id).names))
        values = np.full((len(rows), len(names)), np.nan)
        statuses = np.zeros(values.shape, np.uint8)
        for id, indices in by_layout.items():
            if columns := [names.index(name) for name in self._layouts.get(id).names]:
                cells = np.frombuffer(b"".join([rows[index][5] for index in indices]), CELL)
                place = np.ix_(indices, columns)
                values[place] = cells["value"].reshape(len(indices), -1)
                statuses[place] = cells["status"].reshape(len(indices), -1)
        times, intervals, silenced, no_signal = np.array([row[:4] for row in rows], float).reshape(-1, 4).T
        return Block(names, times, _ends(times, intervals), silenced > 0, no_signal > 0, values, statuses)


def _ends(times: Array, intervals: Array) -> Array:
    """A snapshot stands until the next one, unless that is overdue: then the rest is a gap.

    One that the probe could not take has no interval here, and stands for nothing.
    """
    following = np.append(times[1:], np.inf)
    return np.where(
        (following - times <= 1.5 * intervals + 0.5) & (intervals > 0), following, times + intervals
    )
