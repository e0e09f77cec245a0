"""Alarms, open and past, and the incidents that group them for messages."""

import json
from dataclasses import astuple, fields
from typing import Any

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.records import RANK, Alarm, Incident, NotFoundError

_ALL = [field.name for field in fields(Alarm)]
# Operators write the acknowledgement, so the alarm logic's copy of it may be stale.
_SAVED = [name for name in _ALL if name != "id" and not name.startswith("acknowledged")]
_INCIDENT = ", ".join(field.name for field in fields(Incident))
LARGEST_ID = (1 << 63) - 1


def _columns(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


class Alarms:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.unsaved: Alarm | None = None
        """The alarm that the store cannot be written, which therefore is not in it."""

    def open(self, station: str | None = None) -> list[Alarm]:
        """Worst first, then causes before their consequences, then oldest first."""
        if station is None:
            alarms = self._select("closed IS NULL")
        else:
            alarms = self._select("closed IS NULL AND station = ?", station)
        if (unsaved := self.unsaved) and station in (None, unsaved.station):
            alarms.append(unsaved)
        return sorted(alarms, key=lambda a: (-RANK[a.severity], a.caused_by is not None, a.opened, a.id))

    def get(self, id: int) -> Alarm:
        if not (found := 0 < id <= LARGEST_ID and self._select("id = ?", id)):
            raise NotFoundError(f"there is no alarm {id}")
        return found[0]

    def history(
        self,
        station: str | None = None,
        start: float | None = None,
        end: float | None = None,
        before: int | None = None,
        limit: int = 100,
    ) -> list[Alarm]:
        """Those open at some time in the period, newest first. The last id is the next page's `before`."""
        tests = {
            "station = ?": station,
            "(closed IS NULL OR closed >= ?)": start,
            "opened < ?": end,
            "id < ?": before and min(before, LARGEST_ID),
        }
        given = {test: value for test, value in tests.items() if value is not None}
        return self._select(f"{' AND '.join(given) or 1} ORDER BY id DESC LIMIT ?", *given.values(), limit)

    def save(self, alarm: Alarm) -> None:
        """Add it, which gives it its id, or bring it up to date."""
        values = [
            json.dumps(alarm.contributors) if n == "contributors" else getattr(alarm, n) for n in _SAVED
        ]
        columns, marks = _columns(_SAVED), ", ".join("?" * len(values))
        if alarm.id:
            self._database.change(
                f"UPDATE alarms SET ({columns}) = ({marks}) WHERE id = ?", *values, alarm.id
            )
        else:
            added = self._database.change(f"INSERT INTO alarms ({columns}) VALUES ({marks})", *values)
            alarm.id = added.lastrowid or 0

    def unacknowledge(self, id: int) -> None:
        self._database.change(
            "UPDATE alarms SET acknowledged_at = NULL, acknowledged_by = NULL, acknowledged_note = NULL"
            " WHERE id = ?",
            id,
        )

    def of_incident(self, id: int) -> list[Alarm]:
        return self._select("incident = ? ORDER BY id", id)

    def incidents(self) -> list[Incident]:
        return [Incident(*row) for row in self._database.all(f"SELECT {_INCIDENT} FROM incidents")]

    def save_incident(self, incident: Incident) -> None:
        *values, id, clear_since = astuple(incident)
        saved = self._database.change(
            f"INSERT OR REPLACE INTO incidents ({_INCIDENT}) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            *(*values, id or None, clear_since),
        )
        incident.id = saved.lastrowid or 0

    def end_incident(self, incident: Incident) -> None:
        self._database.change("DELETE FROM incidents WHERE id = ?", incident.id)

    def _select(self, condition: str, *parameters: object) -> list[Alarm]:
        rows = self._database.all(f"SELECT {_columns(_ALL)} FROM alarms WHERE {condition}", *parameters)
        return [_alarm(row) for row in rows]


def _alarm(row: tuple[Any, ...]) -> Alarm:
    alarm = Alarm(*row)
    alarm.accumulated, alarm.told = bool(alarm.accumulated), bool(alarm.told)
    alarm.contributors = [(name, added) for name, added in json.loads(row[_ALL.index("contributors")])]
    return alarm
