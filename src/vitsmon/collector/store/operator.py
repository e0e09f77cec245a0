"""What an operator can do. Each action is logged with who did it."""

import json
import statistics
from collections.abc import Callable

from vitsmon.collector.store.alarms import LARGEST_ID, Alarms
from vitsmon.collector.store.database import Database
from vitsmon.collector.store.readings import Readings
from vitsmon.collector.store.records import Action, Alarm, Baseline, Silence
from vitsmon.collector.store.stations import Stations, require_station
from vitsmon.schemas.errors import VitsmonError

MAX_NOTE_LENGTH = 2000
MAX_SILENCE_DAYS = 90
BASELINE_SNAPSHOTS = 12


class Operator:
    def __init__(
        self,
        database: Database,
        stations: Stations,
        alarms: Alarms,
        readings: Readings,
        clock: Callable[[], float],
    ) -> None:
        self._database = database
        self._stations = stations
        self._alarms = alarms
        self._readings = readings
        self._clock = clock

    def acknowledge(self, alarm_id: int, by: str, note: str = "") -> Alarm:
        """Stops the reminders of its incident, until something gets worse."""
        with self._database.transaction():
            alarm = self._alarms.get(alarm_id)
            self._log(by, f"acknowledge alarm {alarm_id} ({alarm.measurement})", alarm.station, note)
            self._database.change(
                "UPDATE alarms SET acknowledged_at = ?, acknowledged_by = ?, acknowledged_note = ?"
                " WHERE id = ?",
                *(self._clock(), by, note, alarm_id),
            )
            return self._alarms.get(alarm_id)

    def silence(self, station: str, seconds: float, by: str, note: str = "") -> Silence:
        """From now, in place of any silence that is running."""
        if not 0 < seconds <= MAX_SILENCE_DAYS * 86_400:
            raise VitsmonError(f"a silence lasts more than 0 s and at most {MAX_SILENCE_DAYS} days")
        with self._database.transaction():
            now = self._end_silence(station)
            self._log(by, "silence", station, note)
            row = (station, now, now + seconds, by, note)
            self._database.change("INSERT INTO silences VALUES (?, ?, ?, ?, ?)", *row)
        return Silence(*row)

    def unsilence(self, station: str, by: str, note: str = "") -> None:
        with self._database.transaction():
            self._end_silence(station)
            self._log(by, "unsilence", station, note)

    def set_baseline(self, station: str, by: str, note: str = "") -> Baseline:
        """Take the median of the last few snapshots, and the test lines now on air, as normal."""
        with self._database.transaction():
            state = self._stations.get(station)
            if (
                not (state.report and state.report.measurements and state.last_seen)
                or state.status == "silent"
            ):
                raise VitsmonError(f"{station!r} has no current readings to take a baseline from")
            query = (
                "SELECT min(time) FROM"
                " (SELECT time FROM readings WHERE station = ? AND time > ? ORDER BY time DESC LIMIT ?)"
            )
            oldest = state.last_seen - BASELINE_SNAPSHOTS * (state.silent_after or 0)
            start = self._database.one(query, station, oldest, BASELINE_SNAPSHOTS)[0] or state.last_seen
            records = [
                r for r in self._readings.records(station, start, state.last_seen) if r.system == state.system
            ]
            values = {
                name: statistics.median(
                    [reading.value, *(r.values[name] for r in records if name in r.values)]
                )
                for name, reading in state.report.measurements.items()
            }
            baseline = Baseline(self._clock(), by, values)
            self._log(by, "set baseline", station, note)
            self._database.change(
                "INSERT OR REPLACE INTO baselines VALUES (?, ?, ?, ?)",
                station,
                baseline.time,
                by,
                json.dumps(values),
            )
            self._stations.note_limits(station, self._stations.template(station))
        return baseline

    def clear_baseline(self, station: str, by: str, note: str = "") -> None:
        with self._database.transaction():
            template = self._stations.template(station)
            self._log(by, "clear baseline", station, note)
            self._database.change("DELETE FROM baselines WHERE station = ?", station)
            self._stations.note_limits(station, template)

    def reset_totals(self, station: str, by: str, note: str = "") -> None:
        """Start the running count of errors and bits again."""
        with self._database.transaction():
            require_station(self._database, station)
            self._log(by, "reset totals", station, note)
            self._database.change("DELETE FROM totals WHERE station = ?", station)

    def silences(self, station: str, start: float, end: float) -> list[Silence]:
        """Those that overlap the period, each with the time at which it really ended."""
        query = 'SELECT * FROM silences WHERE station = ? AND "end" > ? AND start <= ? ORDER BY start'
        return [Silence(*row) for row in self._database.all(query, station, start, end)]

    def silenced(self, time: float) -> set[str]:
        query = 'SELECT station FROM silences WHERE "end" > ?1 AND start <= ?1'
        return {station for (station,) in self._database.all(query, time)}

    def log(
        self,
        station: str | None = None,
        start: float | None = None,
        end: float | None = None,
        before: int | None = None,
        limit: int = 100,
    ) -> list[Action]:
        """Newest first. For the next page, give the last id as `before`."""
        tests = {"station = ?": station, "time >= ?": start, "time < ?": end}
        given = {test: value for test, value in tests.items() if value is not None}
        query = f"SELECT * FROM actions WHERE {' AND '.join([*given, 'id < ?'])} ORDER BY id DESC LIMIT ?"
        before = LARGEST_ID if before is None else min(before, LARGEST_ID)
        return [Action(*row) for row in self._database.all(query, *given.values(), before, limit)]

    def since(self, id: int) -> list[Action]:
        """The actions after this one, oldest first."""
        return [
            Action(*row) for row in self._database.all("SELECT * FROM actions WHERE id > ? ORDER BY id", id)
        ]

    def _end_silence(self, station: str) -> float:
        require_station(self._database, station)
        now = self._clock()
        self._database.change(
            'UPDATE silences SET "end" = ?1 WHERE station = ?2 AND "end" > ?1', now, station
        )
        return now

    def _log(self, by: str, action: str, station: str, note: str) -> None:
        if len(note) > MAX_NOTE_LENGTH:
            raise VitsmonError(f"a note has at most {MAX_NOTE_LENGTH} characters")
        if any("\ud800" <= character <= "\udfff" for character in by + note):
            raise VitsmonError("the note is not valid Unicode text")
        row = (self._clock(), by, action, station, note)
        self._database.change("INSERT INTO actions VALUES (NULL, ?, ?, ?, ?, ?)", *row)
