"""Each station's status and age, and the open alarms, as points."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from vitsmon.collector.influx.lines import ALARMS, STATES, line
from vitsmon.collector.store import Store
from vitsmon.collector.store.records import Alarm, AlarmKind, Station, StationStatus

STATUS_CODES: Mapping[StationStatus, int] = {
    "ok": 0,
    "unknown": 1,
    "caution": 2,
    "silent": 3,
    "alarm": 4,
    "no signal": 5,
}
"""Higher is worse, so that a table sorts by it."""

SEVERITY_CODES = {"closed": 0, "caution": 1, "alarm": 2}


class StateLines:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._open: dict[tuple[str, AlarmKind, str, str], Alarm] = {}

    def at(self, now: float) -> list[str]:
        """The state now. An alarm that has closed since the last call gets a last point that says so."""
        store, by_station = self._store, defaultdict(list)
        with store.database.consistent():
            alarms = store.alarms.open()
            for alarm in alarms:
                by_station[alarm.station].append(alarm)
            lines = [
                _station_line(station, store.stations.heard(station.name), by_station[station.name], now)
                for station in store.stations.all()
                # A standby station that is not heard here is another collector's to describe.
                if station.enrolled and not (station.standby and station.status == "unknown")
            ]
        still = {(alarm.station, alarm.kind, alarm.measurement, alarm.origin): alarm for alarm in alarms}
        lines += [alarm_line(alarm, now, "closed") for key, alarm in self._open.items() if key not in still]
        self._open = still
        return lines + [alarm_line(alarm, now, alarm.severity) for alarm in alarms]


def alarm_line(alarm: Alarm, time: float, severity: str) -> str:
    tags = {
        "station": alarm.station,
        "kind": alarm.kind,
        "measurement": alarm.measurement,
        "origin": alarm.origin,
    }
    fields = {
        "severity": SEVERITY_CODES[severity],
        "value": alarm.value,
        "limit": alarm.limit,
        "open_seconds": round(time - alarm.opened),
        "seconds_to_limit": alarm.crossing and round(alarm.crossing - time),
        "acknowledged": alarm.acknowledged_at is not None and alarm.acknowledged_at <= time,
    }
    return line(ALARMS, tags, fields, time)


def _station_line(station: Station, heard: float | None, alarms: Sequence[Alarm], now: float) -> str:
    age = None if heard is None else round(now - heard, 3)
    drifts = sum(alarm.kind == "drift" for alarm in alarms)
    fields = {
        "status": STATUS_CODES[station.status],
        "age": age,
        "overdue": None if age is None else round(age - (station.silent_after or 0), 3),
        "measured": station.status in ("ok", "caution", "alarm"),
        "alarms": len(alarms) - drifts,
        "own_alarms": sum(alarm.kind != "drift" and alarm.caused_by is None for alarm in alarms),
        "faults": sum(alarm.kind not in ("limit", "drift", "silent") for alarm in alarms),
        "drifts": drifts,
        "maintenance": station.silence is not None,
    }
    tags = {"station": station.name, "template": station.template, "upstream": station.upstream}
    return line(STATES, tags, fields, now)
