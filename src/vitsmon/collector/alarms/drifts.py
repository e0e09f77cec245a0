"""Keeps each station's drift tracker, and an alarm for each of its findings."""

import logging

from vitsmon.analytics.drift import Drift, DriftTracker
from vitsmon.collector.alarms.board import Board, Key
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.store import Store
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.report import Report

_TOPIC = "drift"
_SAVE_SECONDS = 600

_log = logging.getLogger(__name__)


class Drifts:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.trackers: dict[str, DriftTracker] = {}
        self._saved_at: dict[str, float] = {}

    def load(self, station: str) -> DriftTracker:
        if station not in self.trackers:
            saved = self._store.stations.recall(station, _TOPIC)
            try:
                self.trackers[station] = DriftTracker.from_bytes(saved) if saved else DriftTracker()
            except (VitsmonError, ValueError) as error:
                _log.error("%s: drift is followed from the start again: %s", station, error)
                self.trackers[station] = DriftTracker()
            # Spread over the period, so that a whole network is not saved in one transaction.
            self._saved_at[station] = self._store.clock() - hash(station) % _SAVE_SECONDS
        return self.trackers[station]

    def update(self, board: Board, watch: Watch, seen: Arrival, report: Report) -> None:
        tracker = self.load(watch.name)
        changed = tracker.update(seen.time, report, watch.template, watch.baseline)
        if changed or abs(seen.received - self._saved_at[watch.name]) > _SAVE_SECONDS:
            self._save(watch.name)
        alarms, findings = board.of(watch.name), tracker.findings
        for key, alarm in [(key, alarm) for key, alarm in alarms.items() if key[0] == "drift"]:
            if key[1] not in findings or findings[key[1]].noticed > alarm.opened:
                back = key[1] not in findings and ("limit", key[1]) not in alarms
                board.close(watch.name, key, seen, "recovered" if back else "withdrawn")
        for name, drift in findings.items():
            drifting: Key = ("drift", name)
            if drifting in alarms or ("limit", name) not in alarms:
                alarm = board.raise_(watch.name, drifting, "caution", drift.describe(), seen)
                if (alarm.value, alarm.crossing) != (drift.value, drift.crosses_at):
                    alarm.value, alarm.crossing = drift.value, drift.crosses_at
                    alarm.limit = _end_ahead(drift)
                    board.save(alarm)

    def save_all(self) -> None:
        for station in self.trackers:
            self._save(station)

    def _save(self, station: str) -> None:
        self._store.stations.remember(station, _TOPIC, self.trackers[station].to_bytes())
        self._saved_at[station] = self._store.clock()


def _end_ahead(drift: Drift) -> float | None:
    rising = (drift.slope_per_day or drift.value - drift.baseline) > 0
    return None if drift.limit is None else drift.limit.max if rising else drift.limit.min
