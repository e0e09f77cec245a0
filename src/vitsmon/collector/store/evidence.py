"""Snapshots kept whole: behind alarms, one an hour, those set aside, and each station's newest."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Literal

import zstandard

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.readings import HOUR, hour_of
from vitsmon.collector.store.records import Evidence, NotFoundError
from vitsmon.collector.store.stations import require_station
from vitsmon.schemas import codec
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.report import Report

Reason = Literal["hourly", "alarm opened", "alarm closed", "set aside"]

MOST_SET_ASIDE = 10
"""For each station; older ones make way."""


class EvidenceShelf:
    def __init__(self, database: Database, latest_folder: Path) -> None:
        self._database = database
        self._folder = latest_folder

    def snapshot(self, station: str, id: str) -> bytes:
        return self._column("data", station, id)

    def report(self, station: str, id: str) -> Report:
        """As it was measured and judged on arrival. A snapshot that was set aside has none."""
        return Report.model_validate_json(zstandard.decompress(self._column("report", station, id)))

    def latest(self, station: str) -> bytes | None:
        require_station(self._database, station)
        # The file is rewritten in place, so a read can be torn; the snapshot's checksums tell.
        for _ in range(3):
            with suppress(OSError, SnapshotError):
                data = Path(self._latest_path(station)).read_bytes()
                codec.decode(data)
                return data
        return None

    def put_latest(self, station: str, data: bytes) -> None:
        """A plain file that is never synced: it is no evidence, and in SQLite would be most writes."""
        with suppress(OSError):
            descriptor = os.open(self._latest_path(station), os.O_WRONLY | os.O_CREAT, 0o640)
            try:
                os.ftruncate(descriptor, os.write(descriptor, data))
            finally:
                os.close(descriptor)

    def keep(
        self, station: str, id: str, time: float, reason: Reason, data: bytes, report: Report | None
    ) -> None:
        if not self._database.one("SELECT 1 FROM snapshots WHERE station = ? AND id = ?", station, id):
            packed = report and zstandard.compress(report.model_dump_json().encode())
            self._database.change("INSERT INTO snapshots VALUES (?, ?, ?, ?)", station, id, packed, data)
        self._database.change("INSERT OR IGNORE INTO evidence VALUES (?, ?, ?, ?)", station, reason, time, id)
        if reason == "set aside":
            query = (
                "SELECT * FROM evidence WHERE station = ? AND reason = ? ORDER BY time DESC LIMIT -1 OFFSET ?"
            )
            for row in self._database.all(query, station, reason, MOST_SET_ASIDE):
                self._drop(*row)

    def has_hourly(self, station: str, time: float) -> bool:
        query = "SELECT 1 FROM evidence WHERE station = ? AND reason = 'hourly' AND time >= ? AND time < ?"
        return bool(self._database.one(query, station, hour_of(time), hour_of(time) + HOUR))

    def expire(self, reason: Reason, before: float, most: int) -> int:
        """Drop some that were kept for this reason, unless their alarm is still kept. Returns how many."""
        rows = self._database.all(
            "SELECT * FROM evidence AS e WHERE reason = ? AND time < ?"
            " AND NOT (reason = 'alarm opened' AND EXISTS"
            " (SELECT 1 FROM alarms WHERE station = e.station AND opening_evidence = e.id)) LIMIT ?",
            *(reason, before, most),
        )
        for row in rows:
            self._drop(*row)
        return len(rows)

    def list(self, station: str, start: float, end: float, set_aside: bool = False) -> list[Evidence]:
        """Oldest first. Those that were set aside have no readings, and are listed only on their own."""
        require_station(self._database, station)
        rows = self._database.all(
            "SELECT id, time, group_concat(reason), length(data)"
            " FROM evidence JOIN snapshots USING (station, id)"
            " WHERE station = ? AND time >= ? AND time < ? AND (reason = 'set aside') = ?"
            " GROUP BY id ORDER BY time",
            *(station, start, end, set_aside),
        )
        return [
            Evidence(id, station, time, tuple(sorted(why.split(","))), size) for id, time, why, size in rows
        ]

    def _drop(self, station: str, reason: str, time: float, id: str) -> None:
        self._database.change(
            "DELETE FROM evidence WHERE (station, reason, time, id) = (?, ?, ?, ?)", station, reason, time, id
        )
        self._database.change(
            "DELETE FROM snapshots WHERE station = ?1 AND id = ?2"
            " AND NOT EXISTS (SELECT 1 FROM evidence WHERE station = ?1 AND id = ?2)",
            *(station, id),
        )

    def _column(self, column: str, station: str, id: str) -> bytes:
        row = self._database.one(f"SELECT {column} FROM snapshots WHERE station = ? AND id = ?", station, id)
        if not row or row[0] is None:
            raise NotFoundError(f"snapshot {id!r} of {station!r} was not kept, or has expired")
        return bytes(row[0])

    def _latest_path(self, station: str) -> str:
        return f"{self._folder}/{hashlib.sha256(station.encode()).hexdigest()[:32]}.vsnp"
