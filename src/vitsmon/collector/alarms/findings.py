"""Turns the alarms of an incident into the findings of its message: one for each measurement."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from vitsmon.collector.alarms.causes import Causes
from vitsmon.collector.alarms.drifts import Drifts
from vitsmon.collector.alarms.limits import broken_band
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.store import COLLECTOR, Store
from vitsmon.collector.store.records import RANK, Alarm
from vitsmon.schemas.message import Cause, Finding

_TREND_POINTS = 120
_TREND_SECONDS = 1800


class Findings:
    def __init__(self, store: Store, watches: Mapping[str, Watch], causes: Causes, drifts: Drifts) -> None:
        self._store = store
        self._watches = watches
        self._causes = causes
        self._drifts = drifts

    def of(self, origin: str, alarms: Iterable[Alarm]) -> list[Finding]:
        """Worst first; among equals, losses before readings."""
        alike = defaultdict(list)
        for alarm in sorted(alarms, key=lambda a: (-RANK[a.peak], a.kind == "limit", a.opened, a.id)):
            alike[alarm.kind, alarm.measurement].append(alarm)
        return [self._finding(origin, each) for each in alike.values()]

    def _finding(self, origin: str, alarms: list[Alarm]) -> Finding:
        # The station at fault may have no alarm of its own, as under a laxer template.
        shown = next((alarm for alarm in reversed(alarms) if alarm.station == origin), alarms[0])
        affected = sorted({alarm.station for alarm in alarms} - {origin})
        watches = [self._watches[name] for name in (origin, *affected) if name in self._watches]
        closed = [alarm.closed for alarm in alarms if alarm.closed is not None]
        severity = max((alarm.peak if closed else alarm.severity for alarm in alarms), key=RANK.__getitem__)
        fields: dict[str, Any] = {"severity": severity, "detail": shown.message}
        if watch := self._watches.get(shown.station):
            if shown.kind == "limit":
                fields |= self._reading(watch, shown, origin)
            elif shown.kind == "drift":
                fields |= self._drift(watch, shown)
        return Finding(
            station=None if origin == COLLECTOR else origin,
            measurement=shown.measurement,
            opened=min(alarm.opened for alarm in alarms),
            closed=max(closed, default=None),
            cause=self._cause(origin, shown),
            affected=tuple(affected),
            groups=tuple(sorted({group for watch in watches for group in watch.settings.groups})),
            **fields,
        )

    def _cause(self, origin: str, alarm: Alarm) -> Cause | None:
        if alarm.kind in ("silent", "probe", "collector"):
            return None
        if alarm.closed is None and (cause := self._causes.find(alarm)) and cause.station == origin:
            return cause
        upstream = self._watches[origin].settings.upstream if origin in self._watches else None
        kind = "total" if alarm.accumulated else "link" if upstream else "source"
        return Cause.model_validate({"station": origin, "upstream": upstream, "kind": kind})

    def _reading(self, watch: Watch, alarm: Alarm, origin: str) -> dict[str, Any]:
        name, now = alarm.measurement, self._store.clock()
        limit = watch.template.limit(name, watch.baseline)
        value, uncertainty = watch.values.get(name, (None if alarm.closed else alarm.value, None))
        start = alarm.opened - max(_TREND_SECONDS, 10 * watch.silent_after)
        trend = self._store.history.series(
            watch.name, name, start, max(now, watch.newest or 0) + 1, _TREND_POINTS
        )
        return {
            "detail": "" if watch.name == origin else f"As measured at {watch.name}.",
            "value": value,
            "uncertainty": uncertainty,
            "limit": limit and broken_band(limit, alarm.peak if alarm.closed else alarm.severity),
            "template": watch.template.name,
            "checked": limit and limit.checked,
            "baseline": watch.baseline.get(name) if watch.baseline else None,
            "trend": tuple(point[:2] for point in trend.points),
        }

    def _drift(self, watch: Watch, alarm: Alarm) -> dict[str, Any]:
        tracker = self._drifts.load(watch.name)
        drift = tracker.findings.get(alarm.measurement)
        limit = watch.template.limits.get(alarm.measurement)
        return {
            "severity": "drift",
            "value": alarm.value,
            "crosses_at": alarm.crossing,
            "limit": drift and drift.limit,
            "baseline": drift and drift.baseline,
            "template": watch.template.name,
            "checked": limit and limit.checked,
            "trend": tuple(tracker.history(alarm.measurement)),
        }
