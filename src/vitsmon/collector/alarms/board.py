"""The open alarms, in memory and in the store at once."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.store import Store
from vitsmon.collector.store.evidence import Reason
from vitsmon.collector.store.records import RANK, Alarm, AlarmKind, Severity

Key = tuple[AlarmKind, str]

_log = logging.getLogger(__name__)


class Board:
    """`seen` is the snapshot behind a change, which is kept as evidence."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._open: dict[str, dict[Key, Alarm]] = defaultdict(dict)
        for alarm in store.alarms.open():
            if alarm.id:
                self._open[alarm.station][alarm.kind, alarm.measurement] = alarm

    def of(self, station: str) -> dict[Key, Alarm]:
        return self._open[station]

    def all(self) -> Iterator[Alarm]:
        return (alarm for alarms in self._open.values() for alarm in alarms.values())

    def raise_(
        self, station: str, key: Key, severity: Severity, message: str, seen: Arrival | None = None
    ) -> Alarm:
        """Open the alarm, or bring its severity and words up to date."""
        now = self._store.clock()
        alarm = self._open[station].get(key)
        if alarm is None:
            alarm = Alarm(station, *key, severity, seen.time if seen else now, message, changed=now)
            alarm.opening_evidence = self._keep(seen, "alarm opened")
            self._open[station][key] = alarm
            _log.warning("%s: %s: %s", station, severity, " ".join(message.split()))
        elif (alarm.severity, alarm.message) == (severity, message):
            return alarm
        elif RANK[severity] > RANK[alarm.peak]:
            alarm.changed, alarm.told = now, False
            self._keep(seen, "alarm opened")
            self._store.alarms.unacknowledge(alarm.id)
        alarm.severity, alarm.message = severity, message
        alarm.peak = max(alarm.peak, severity, key=RANK.__getitem__)
        self.save(alarm)
        return alarm

    def close(
        self,
        station: str,
        key: Key,
        seen: Arrival | None = None,
        outcome: Literal["recovered", "withdrawn"] = "recovered",
    ) -> None:
        if alarm := self._open[station].pop(key, None):
            alarm.closed = max(alarm.opened, seen.time if seen else self._store.clock())
            alarm.outcome = outcome
            alarm.closing_evidence = self._keep(seen, "alarm closed")
            self.save(alarm)
            _log.info("%s: %s: %s", station, outcome, alarm.measurement)

    def withdraw(self, station: str, *kinds: AlarmKind) -> None:
        """Close those of these kinds, or all, without saying that anything got better."""
        for key in [key for key in self._open[station] if not kinds or key[0] in kinds]:
            self.close(station, key, outcome="withdrawn")

    def save(self, alarm: Alarm) -> None:
        self._store.alarms.save(alarm)

    def _keep(self, seen: Arrival | None, reason: Reason) -> str | None:
        if seen is None:
            return None
        self._store.evidence.keep(
            seen.header.station, seen.header.id, seen.time, reason, seen.data, seen.report
        )
        return seen.header.id
