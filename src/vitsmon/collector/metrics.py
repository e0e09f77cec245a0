"""Prometheus metrics of the collector itself. The readings go to InfluxDB, not here."""

from collections import Counter as Tally
from collections.abc import Iterator
from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from vitsmon.collector.notify import Notifier
from vitsmon.collector.store import Store
from vitsmon.collector.store.records import Severity, StationStatus

_LATENCIES = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30)


class Metrics:
    def __init__(self, store: Store, notifier: Notifier) -> None:
        self.registry = registry = CollectorRegistry()
        self.stored = Counter("vitsmon_snapshots_stored", "Snapshots committed", registry=registry)
        self.late = Counter("vitsmon_snapshots_late", "Those that went to history only", registry=registry)
        self.repeated = Counter("vitsmon_snapshots_repeated", "Snapshots that came again", registry=registry)
        self.rejected = Counter(
            "vitsmon_rejected", "Messages and keys turned away", ["cause"], registry=registry
        )
        self.latency = Histogram(
            "vitsmon_ingest_seconds", "From arrival to commit", buckets=_LATENCIES, registry=registry
        )
        self.waiting = Gauge("vitsmon_snapshots_waiting", "Admitted and not yet answered", registry=registry)
        self.free = Gauge("vitsmon_disk_free_bytes", "Room left for the data folder", registry=registry)
        self.reloaded = Gauge("vitsmon_config_reload_ok", "0 if the last reload failed", registry=registry)
        self.reloaded.set(1)
        ProcessCollector(registry=registry)
        registry.register(_State(store, notifier))


class _State(Collector):
    def __init__(self, store: Store, notifier: Notifier) -> None:
        self._store = store
        self._notifier = notifier

    def collect(self) -> Iterator[Metric]:
        stations = GaugeMetricFamily("vitsmon_stations", "Stations in each state", labels=["status"])
        statuses = Tally(station.status for station in self._store.stations.all())
        for status in get_args(StationStatus):
            stations.add_metric([status], statuses[status])
        alarms = GaugeMetricFamily("vitsmon_alarms_open", "Open alarms", labels=["severity"])
        severities = Tally(alarm.severity for alarm in self._store.alarms.open())
        for severity in get_args(Severity):
            alarms.add_metric([severity], severities[severity])
        waiting = GaugeMetricFamily(
            "vitsmon_messages_waiting", "Messages not yet delivered", labels=["channel"]
        )
        delivered = CounterMetricFamily(
            "vitsmon_messages_delivered", "Messages delivered", labels=["channel"]
        )
        for channel, state in self._notifier.status().items():
            waiting.add_metric([channel], state.waiting)
            delivered.add_metric([channel], state.delivered)
        size = self._store.database.path.stat().st_size
        yield from (stations, alarms, waiting, delivered)
        yield GaugeMetricFamily("vitsmon_store_bytes", "Size of the SQLite file", size)
