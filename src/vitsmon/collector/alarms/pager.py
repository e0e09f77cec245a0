"""Decides which message goes when: one for each root cause, its reminders, and one on recovery."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Literal

from vitsmon.collector.alarms.board import Board
from vitsmon.collector.alarms.causes import Causes
from vitsmon.collector.alarms.findings import Findings
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.store import Store
from vitsmon.collector.store.records import RANK, Alarm, Incident
from vitsmon.schemas.config import AlarmSettings
from vitsmon.schemas.message import Finding, Message

CHANNEL = "messages"

MOST_HOLD_SECONDS = 60
"""How long a message may wait, past the group wait, for the upstream station's next snapshot."""
DRIFT_SPACING_SECONDS = 3600
"""One ageing part moves several readings, each noticed in its own time."""

_MOST_AT_ONCE = 10
"""Messages made in one run. Each reads its trends, and snapshots wait meanwhile."""

_Kind = Literal["alarm", "reminder", "recovery", "drift"]
_Root = tuple[str, str]
"""The station at fault, and the family of the trouble."""


def _root(alarm: Alarm) -> _Root:
    family = {"silent": "probe", "probe": "probe", "drift": "drift", "collector": alarm.measurement}
    return alarm.origin, family.get(alarm.kind, "signal")


class Pager:
    def __init__(
        self, store: Store, board: Board, watches: Mapping[str, Watch], causes: Causes, findings: Findings
    ) -> None:
        self._store = store
        self._board = board
        self._watches = watches
        self._causes = causes
        self._findings = findings
        self._incidents = {(each.origin, each.family): each for each in store.alarms.incidents()}
        self._outgoing: dict[tuple[_Kind, _Root], list[Finding]] = defaultdict(list)

    def run(self, now: float, settings: AlarmSettings) -> None:
        wait, silenced = settings.group_wait_seconds, self._store.operator.silenced(now)
        for alarm in self._board.all():
            if not alarm.told and alarm.origin in silenced:
                alarm.changed = now  # so that it has the group wait in which to close once the work is done
            elif not alarm.told and now - alarm.changed >= wait:
                self._causes.review(alarm, now, settings.consecutive)
        groups: dict[_Root, list[Alarm]] = defaultdict(list)
        for alarm in self._board.all():
            groups[_root(alarm)].append(alarm)
        # Maintenance at a station also explains what it does to the stations after it.
        audible = {
            root: alarms
            for root, alarms in groups.items()
            if root[0] not in silenced and any(alarm.station not in silenced for alarm in alarms)
        }
        self._tell_news(audible, now, wait)
        self._tell_recoveries(groups, now, wait)
        if settings.reminder_hours:
            self._remind(audible, now, settings.reminder_hours * 3600)
        for (kind, _), findings in self._outgoing.items():
            self._store.outbox.put(
                CHANNEL, Message(kind=kind, created=now, findings=tuple(findings)).model_dump_json()
            )
        self._outgoing.clear()

    def _tell_news(self, groups: dict[_Root, list[Alarm]], now: float, wait: float) -> None:
        waited = {
            root: now - min(untold)
            for root, alarms in groups.items()
            if (untold := [alarm.changed for alarm in alarms if not alarm.told])
        }
        for root in _due(waited, wait):
            if len(self._outgoing) >= _MOST_AT_ONCE and root[1] != "probe":
                continue
            alarms, incident = groups[root], self._incidents.get(root)
            if (
                root[1] == "signal"
                and waited[root] < wait + MOST_HOLD_SECONDS
                and self._upstream_is_stale(alarms, now)
            ):
                continue
            severity = max((alarm.severity for alarm in alarms), key=RANK.__getitem__)
            news = incident is None or self._is_news(incident, alarms)
            if incident is None:
                incident = self._incidents[root] = Incident(*root, severity, now, now, now)
            elif news and root[1] == "drift" and now - incident.told_at < DRIFT_SPACING_SECONDS:
                continue
            if news:
                incident.severity = max(incident.severity, severity, key=RANK.__getitem__)
                incident.told_at = incident.reminded_at = now
                self._store.alarms.save_incident(incident)
                self._queue("drift" if root[1] == "drift" else "alarm", root, alarms)
            for alarm in alarms:
                if not alarm.told or alarm.incident != incident.id:
                    alarm.incident, alarm.told = incident.id, True
                    self._board.save(alarm)

    def _upstream_is_stale(self, alarms: list[Alarm], now: float) -> bool:
        """Whether the station before the link has yet to look at the signal since the trouble began."""
        origin = self._watches.get(alarms[0].origin)
        above = self._watches.get(origin.settings.upstream or "") if origin else None
        if origin is None or above is None or above.silent or not above.enrolled:
            return False
        if above.heard is None:  # a network's probes start in any order
            due = max(alarm.changed for alarm in alarms) + origin.silent_after
            return now < due and not above.settings.standby
        return above.heard < min(self._watches[a.station].onsets.get(a.id, a.opened) for a in alarms)

    def _is_news(self, incident: Incident, alarms: list[Alarm]) -> bool:
        """More stations showing the same fault are no news; a worse or a different fault at its origin is."""
        untold = [alarm for alarm in alarms if not alarm.told]
        if any(RANK[alarm.severity] > RANK[incident.severity] for alarm in untold):
            return True
        own = [a for a in untold if a.caused_by is None and a.severity == incident.severity]
        members = self._store.alarms.of_incident(incident.id) if own else []
        told = {(alarm.kind, alarm.measurement) for alarm in members}
        # A drift that the origin itself has shown before is a further change.
        told -= {
            (a.kind, a.measurement) for a in members if a.kind == "drift" and a.caused_by is None and a.closed
        }
        return any((a.kind, a.measurement) not in told and a.opened > incident.told_at for a in own)

    def _tell_recoveries(self, groups: dict[_Root, list[Alarm]], now: float, wait: float) -> None:
        waited = {}
        for root, incident in self._incidents.items():
            clear = all(self._is_unknown(alarm) for alarm in groups.get(root, ()))
            if clear and root in groups:
                clear = any(
                    alarm.outcome == "recovered" for alarm in self._store.alarms.of_incident(incident.id)
                )
            if clear != (incident.clear_since is not None):
                incident.clear_since = now if clear else None
                self._store.alarms.save_incident(incident)
            if incident.clear_since is not None:
                waited[root] = now - incident.clear_since
        for root in _due(waited, wait):
            if len(self._outgoing) >= _MOST_AT_ONCE and root[1] != "probe":
                continue
            incident = self._incidents.pop(root)
            recovered = [a for a in self._store.alarms.of_incident(incident.id) if a.outcome == "recovered"]
            if recovered and root[1] != "drift":
                self._queue("recovery", root, recovered)
            self._store.alarms.end_incident(incident)

    def _is_unknown(self, alarm: Alarm) -> bool:
        """A station further down that can no longer see must not hold up the news that the link is mended."""
        watch = self._watches.get(alarm.station)
        if alarm.caused_by is None or watch is None:
            return False
        return watch.silent or watch.unwatched or (watch.no_signal and alarm.kind != "no_signal")

    def _remind(self, groups: dict[_Root, list[Alarm]], now: float, period: float) -> None:
        for root, incident in self._incidents.items():
            if len(self._outgoing) >= _MOST_AT_ONCE:
                break
            if root in groups and root[1] != "drift" and now - incident.reminded_at >= period:
                incident.reminded_at = now
                self._store.alarms.save_incident(incident)
                members = self._store.alarms.of_incident(incident.id)
                if all((alarm.acknowledged_at or 0) < incident.told_at for alarm in members):
                    self._queue("reminder", root, groups[root])

    def _queue(self, kind: _Kind, root: _Root, alarms: list[Alarm]) -> None:
        self._outgoing[kind, ("", "probe") if root[1] == "probe" else root] += self._findings.of(
            root[0], alarms
        )


def _due(waited: dict[_Root, float], wait: float) -> list[_Root]:
    """Troubles of probes go out together, so that a network outage is one message and not a thousand."""
    probes_due = any(root[1] == "probe" and seconds >= wait for root, seconds in waited.items())
    return [
        root for root, seconds in waited.items() if seconds >= wait or (probes_due and root[1] == "probe")
    ]
