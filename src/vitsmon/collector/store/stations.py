"""Each station as it is now: its place in the chain, its newest report, its limits and its baseline."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache

from pydantic import TypeAdapter

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.readings import hour_of
from vitsmon.collector.store.records import (
    RANK,
    Baseline,
    LimitsInForce,
    NotFoundError,
    Silence,
    Station,
    StationStatus,
    Total,
)
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.limits import Template
from vitsmon.schemas.report import Reading, Report

_MEASUREMENTS = TypeAdapter(dict[str, Reading])
_NUMBERS = TypeAdapter(Mapping[str, float])


def require_station(database: Database, name: str) -> None:
    if not (name.isprintable() and database.one("SELECT 1 FROM stations WHERE name = ?", name)):
        raise NotFoundError(f"there is no station {name!r}")


class Stations:
    def __init__(self, database: Database, clock: Callable[[], float]) -> None:
        self._database = database
        self._clock = clock

    def all(self) -> list[Station]:
        """By name. One that is neither enrolled nor configured is listed while it has readings."""
        return self._read("enrolled OR configured OR EXISTS (SELECT 1 FROM readings WHERE station = name)")

    def get(self, name: str) -> Station:
        require_station(self._database, name)
        return self._read("name = ?", name)[0]

    def names(self) -> list[str]:
        """Every station that the store has ever known."""
        return [name for (name,) in self._database.all("SELECT name FROM stations ORDER BY name")]

    def baseline(self, name: str) -> Baseline | None:
        row = self._database.one("SELECT time, who, body FROM baselines WHERE station = ?", name)
        return Baseline(row[0], row[1], json.loads(row[2])) if row else None

    def template(self, name: str) -> Template:
        require_station(self._database, name)
        query = "SELECT body FROM limits JOIN templates ON template = templates.id WHERE station = ?"
        return _template(self._database.one(f"{query} ORDER BY limits.id DESC LIMIT 1", name)[0])

    def limits(self, name: str, start: float, end: float) -> list[LimitsInForce]:
        """The limits that readings were judged against during a period, oldest first."""
        require_station(self._database, name)
        rows = self._database.all(
            "SELECT since, lead(since) OVER (ORDER BY limits.id), body, baseline"
            " FROM limits JOIN templates ON template = templates.id WHERE station = ? ORDER BY limits.id",
            name,
        )
        return [
            LimitsInForce(since, until, _template(body), baseline and json.loads(baseline))
            for index, (since, until, body, baseline) in enumerate(rows)
            if (since < end or index == 0) and (until is None or until > start)
        ]

    def describe(self, name: str, enrolled: bool, config: CollectorConfig) -> None:
        """Record the configuration, so that readers of the store need no other file."""
        settings, template = config.station(name), config.template(name)
        self._database.change(
            "INSERT OR REPLACE INTO stations VALUES (?, ?, ?, ?, ?, ?, ?)",
            *(
                name,
                enrolled,
                settings.standby,
                settings.upstream,
                json.dumps(settings.groups),
                template.name,
                name in config.stations,
            ),
        )
        self.note_limits(name, template)

    def note_limits(self, name: str, template: Template) -> None:
        """Add to the history of limits if the template or the baseline has changed."""
        body, baseline = template.model_dump_json(), self.baseline(name)
        self._database.change("INSERT OR IGNORE INTO templates (body) VALUES (?)", body)
        id = self._database.one("SELECT id FROM templates WHERE body = ?", body)[0]
        current = (id, json.dumps(baseline.values) if baseline else None)
        query = "SELECT template, baseline FROM limits WHERE station = ? ORDER BY id DESC LIMIT 1"
        if self._database.one(query, name) != current:
            self._database.change(
                "INSERT INTO limits VALUES (NULL, ?, ?, ?, ?)", name, self._clock(), *current
            )

    def put_latest(
        self,
        name: str,
        time: float,
        heard: float,
        silent_after: float,
        report: Report,
        link: Mapping[str, float],
        watched: bool,
    ) -> None:
        statuses = {reading.status or "ok" for reading in report.measurements.values()}
        status = max(
            statuses, key=RANK.__getitem__, default="no signal" if report.no_signal and watched else "unknown"
        )
        self._database.change(
            "INSERT INTO latest VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9) ON CONFLICT DO UPDATE SET"
            " (time, heard, silent_after, system, status, link, measurements, rest)"
            " = (?2, ?3, ?4, coalesce(?5, system), ?6, ?7, ?8, ?9)",
            *(name, time, heard, silent_after, report.system, status, _NUMBERS.dump_json(link).decode()),
            _MEASUREMENTS.dump_json(report.measurements, exclude_none=True).decode(),
            report.model_dump_json(exclude={"measurements"}),
        )

    def heard(self, name: str) -> float | None:
        """When the newest snapshot was taken, by the collector's clock."""
        row = self._database.one("SELECT heard FROM latest WHERE station = ?", name)
        return row[0] if row else None

    def count_errors(self, name: str, time: float, counts: Mapping[str, tuple[float, int]]) -> None:
        add = "ON CONFLICT DO UPDATE SET errors = errors + excluded.errors, bits = bits + excluded.bits"
        for measurement, (errors, bits) in counts.items():
            if bits > 0:
                counted = (measurement, errors, bits)
                self._database.change(
                    f"INSERT INTO error_counts VALUES (?, ?, ?, ?, ?) {add}", name, hour_of(time), *counted
                )
                self._database.change(
                    f"INSERT INTO totals VALUES (?, ?, ?, ?, ?) {add}, since = min(since, excluded.since)",
                    *(name, *counted, time),
                )

    def recall(self, name: str, topic: str) -> bytes | None:
        row = self._database.one("SELECT state FROM memory WHERE station = ? AND topic = ?", name, topic)
        return row[0] if row else None

    def remember(self, name: str, topic: str, state: bytes) -> None:
        self._database.change("INSERT OR REPLACE INTO memory VALUES (?, ?, ?)", name, topic, state)

    def _read(self, condition: str, *parameters: object) -> list[Station]:
        now = self._clock()
        chosen = f"station IN (SELECT name FROM stations WHERE {condition})" if parameters else "1"
        alarms: dict[str, set[str]] = defaultdict(set)
        totals: dict[str, dict[str, Total]] = defaultdict(dict)
        with self._database.consistent():
            query = f"SELECT station, severity FROM alarms WHERE closed IS NULL AND {chosen}"
            for name, severity in self._database.all(query, *parameters):
                alarms[name].add(severity)
            query = f"SELECT * FROM totals WHERE {chosen}"
            for name, measurement, *total in self._database.all(query, *parameters):
                totals[name][measurement] = Total(*total)
            query = 'SELECT * FROM silences WHERE "end" > ?1 AND start <= ?1'
            silences = {row[0]: Silence(*row) for row in self._database.all(query, now)}
            rows = self._database.all(
                "SELECT name, enrolled, standby, upstream, groups, template, time, heard, silent_after,"
                " system, status, link, measurements, rest"
                f" FROM stations LEFT JOIN latest ON station = name WHERE {condition} ORDER BY name",
                *parameters,
            )
        stations = []
        for name, enrolled, standby, upstream, groups, template, time, heard, wait, *latest in rows:
            system, status, link, measurements, rest = latest
            if not enrolled or time is None:
                status = "unknown"
            elif now - heard > wait:
                status = "unknown" if standby else "silent"
            else:
                status = _status(status, alarms[name])
            stations.append(
                Station(
                    *(name, system, status, bool(enrolled), bool(standby), upstream),
                    *(tuple(json.loads(groups)), template, time, wait, silences.get(name), totals[name]),
                    *(measurements or "{}", rest, link or "{}"),
                )
            )
        return stations


def _status(latest: StationStatus, open_alarms: set[str]) -> StationStatus:
    """The worse of the newest snapshot and the open alarms."""
    if latest != "no signal":
        for severity in ("alarm", "caution"):
            if latest == severity or severity in open_alarms:
                return severity
    return latest


@lru_cache(maxsize=64)
def _template(body: str) -> Template:
    return Template.model_validate_json(body)
