"""Stores analysed snapshots and lets time pass, each in one transaction with all that follows from it."""

from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager, suppress
from typing import Literal

from vitsmon.analytics.limits import judge
from vitsmon.collector.alarms.drifts import Drifts
from vitsmon.collector.alarms.engine import Engine
from vitsmon.collector.alarms.probes import ANALYSIS
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.influx.lines import CHANNEL as INFLUX_CHANNEL
from vitsmon.collector.influx.lines import departures_of, snapshot_lines
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.store import COLLECTOR, Store, StoreError
from vitsmon.collector.store.readings import hour_of
from vitsmon.collector.store.records import is_watched
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.report import Report

SILENT_INTERVALS = 3

Outcome = Literal["live", "late", "repeated", "malformed", "set_aside"]

_STALL_SECONDS = 10
"""A longer gap between ticks means that the collector was held up, or that its clock has stepped."""


class Monitor:
    """For one thread. It has no clock but the store's, so that tests and simulations can set the time."""

    def __init__(self, store: Store, config: CollectorConfig, enrolled: Set[str]) -> None:
        self._store = store
        self._config = config
        self._enrolled = set(enrolled)
        self._drifts = Drifts(store)
        self._engine: Engine | None = None
        self._last_action = 0
        self._listening_since = self._ticked = store.clock()
        with suppress(StoreError):  # on a full disk, the collector must still start and say so
            self.reconfigure(config)

    def reconfigure(self, config: CollectorConfig) -> None:
        self._config, self._engine = config, None
        with self._transaction():
            pass

    def set_enrolled(self, enrolled: Set[str]) -> None:
        with self._transaction() as engine:
            for name in self._enrolled ^ enrolled:
                # One whose first snapshot came before this news is watched already, and must not start anew.
                if (watch := engine.watches.get(name)) is None or watch.enrolled != (name in enrolled):
                    engine.enrol(name, name in enrolled)
        self._enrolled = set(enrolled)

    def accept(self, arrivals: Sequence[Arrival]) -> list[Outcome]:
        """All are on disk when this returns, and none is if it raises."""
        with self._transaction() as engine:
            return [self._accept(engine, arrival) for arrival in arrivals]

    def tick(self, faults: Mapping[str, str | None], listening: bool = True) -> None:
        """Find silent probes, follow the collector's own `faults`, and queue the messages that are due."""
        now = self._store.clock()
        if not listening or not 0 <= now - self._ticked <= _STALL_SECONDS:
            self._listening_since = now
        with self._transaction() as engine:
            for name, reason in faults.items():
                if reason:
                    engine.board.raise_(COLLECTOR, ("collector", name), "alarm", reason)
                else:
                    engine.board.close(COLLECTOR, ("collector", name))
            if self._config.influxdb is None and "influxdb" not in faults:
                engine.board.close(COLLECTOR, ("collector", "influxdb"), outcome="withdrawn")
            engine.find_silent(now, self._listening_since)
            engine.page(now)
        self._ticked = now

    def save(self) -> None:
        with self._transaction():
            self._drifts.save_all()

    @contextmanager
    def _transaction(self) -> Iterator[Engine]:
        try:
            with self._store.database.transaction():
                if self._engine is None:
                    self._last_action = max(
                        (action.id for action in self._store.operator.log(limit=1)), default=0
                    )
                    self._engine = Engine(self._store, self._drifts, self._config, self._enrolled)
                for action in self._store.operator.since(self._last_action):
                    self._engine.read_baseline(action.station)
                    self._last_action = action.id
                yield self._engine
        except BaseException:
            self._engine = None  # its memory has run ahead of the store
            raise

    def _accept(self, engine: Engine, arrival: Arrival) -> Outcome:
        store, header = self._store, arrival.header
        if store.readings.has(header.station, header.id):
            return "repeated"
        if arrival.malformed:
            return "malformed"
        watch = engine.watches.get(header.station) or engine.enrol(header.station, True)
        if arrival.report is None:
            store.evidence.keep(watch.name, header.id, arrival.time, "set aside", arrival.data, None)
            watch.streaks.reset(ANALYSIS)
            engine.board.raise_(watch.name, ANALYSIS, "caution", f"A snapshot was set aside: {arrival.crash}")
            return "set_aside"

        report = arrival.report = judge(arrival.report, watch.template, watch.baseline)
        silenced = bool(store.operator.silences(watch.name, arrival.time, arrival.time))
        taken = arrival.received - arrival.age
        # The second test lets a station go on after a small step back of its clock.
        newest = watch.newest is None or arrival.time > watch.newest or _is_fresh(arrival, watch)
        live = newest and not arrival.late
        link = engine.observe(watch, arrival, report, silenced) if live else {}
        engine.count_dropped(watch, arrival, live)
        if newest:
            watch.newest, watch.heard, watch.only_late = arrival.time, taken, arrival.late
            watch.silent_after = SILENT_INTERVALS * header.interval + self._config.alarms.silent_grace_seconds
            store.stations.put_latest(
                watch.name, arrival.time, taken, watch.silent_after, report, link, is_watched(header)
            )
            store.evidence.put_latest(watch.name, arrival.data)
        self._keep_history(watch, arrival, report, link, silenced)
        return "live" if live else "late"

    def _keep_history(
        self, watch: Watch, arrival: Arrival, report: Report, link: Mapping[str, float], silenced: bool
    ) -> None:
        store, time, template = self._store, arrival.time, watch.template
        store.readings.add(arrival.header, time, report, template.name, link, silenced)
        store.stations.count_errors(watch.name, time, report.counts)
        if watch.hourly_evidence != hour_of(time):
            if not store.evidence.has_hourly(watch.name, time):
                store.evidence.keep(watch.name, arrival.header.id, time, "hourly", arrival.data, report)
            watch.hourly_evidence = hour_of(time)
        if self._config.influxdb:
            values = {name: reading.value for name, reading in report.measurements.items()}
            departures = departures_of(values, template, watch.baseline)
            if lines := snapshot_lines(
                watch.name, time, template.name, report, watch.settings.upstream, link, departures
            ):
                store.outbox.put(INFLUX_CHANNEL, lines)


def _is_fresh(arrival: Arrival, watch: Watch) -> bool:
    """Taken so lately that no later snapshot of its station can exist yet."""
    return arrival.age < arrival.header.interval and arrival.received - arrival.age > (watch.heard or 0)
