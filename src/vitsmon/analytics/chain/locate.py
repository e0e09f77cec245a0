"""Keeps each station's latest readings, and answers where a fault arises."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from vitsmon.analytics.chain.blame import Blame, Hop, breach_side
from vitsmon.analytics.chain.laws import Added, Profiles, across, contributions, readings_of
from vitsmon.analytics.chain.topology import Upstreams, stations_above
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import Baseline, Severity, Template
from vitsmon.schemas.message import Cause
from vitsmon.schemas.report import Report

REMEMBERED = 3
"""Stations do not take their snapshots in step. Each is judged against the worst of this many upstream
ones, so that a link is not blamed for what its upstream station has only just stopped showing."""


class _Seen(NamedTuple):
    system: str | None
    no_signal: bool
    lines: frozenset[str]
    readings: dict[str, tuple[float, float]]
    profiles: Profiles


class _Station(NamedTuple):
    recent: deque[_Seen]
    template: Template
    baseline: Baseline


class Chain:
    def __init__(self, upstream: Upstreams) -> None:
        self._upstream = dict(upstream)
        self._stations: dict[str, _Station] = {}

    def update(
        self, station: str, report: Report, template: Template, baseline: Baseline | None = None
    ) -> None:
        known = self._stations.get(station)
        recent = known.recent if known else deque(maxlen=REMEMBERED)
        lines = frozenset(report.test_lines.values())
        recent.append(
            _Seen(report.system, bool(report.no_signal), lines, readings_of(report), report.profiles)
        )
        self._stations[station] = _Station(recent, template, baseline or {})

    def forget(self, station: str) -> None:
        """The station has gone silent, so its last readings prove nothing any more."""
        self._stations.pop(station, None)

    def link(self, station: str) -> dict[str, Added]:
        """What the link into `station` adds to each reading that both its ends have."""
        here, above = self._stations.get(station), self._stations.get(self._upstream.get(station) or "")
        if here is None or above is None or here.recent[-1].system != above.recent[-1].system:
            return {}
        after, before = here.recent[-1], above.recent[-1]
        return contributions(after.readings, before.readings, after.profiles, before.profiles)

    def cause(self, station: str, measurement: str, severity: Severity) -> Cause:
        """Where the breach of this station's limit arises."""
        blame = self._blame(station, measurement, severity)
        return blame.cause(self._is_faulty) if blame else Cause(station=station, kind="source")

    def cause_of_no_signal(self, station: str) -> Cause:
        return self._first_without(station, lambda seen: seen.no_signal)

    def cause_of_lost_line(self, station: str, kind: str) -> Cause:
        """`kind` names the test line, such as "itu-17": links may move it to another line number."""
        system = self._stations[station].recent[-1].system if station in self._stations else None
        return self._first_without(
            station, lambda seen: seen.no_signal or (seen.system == system and kind not in seen.lines)
        )

    def _first_without(self, station: str, lacks: Callable[[_Seen], bool]) -> Cause:
        unseen: list[str] = []
        for above in stations_above(station, self._upstream):
            if above not in self._stations:
                unseen.append(above)
            elif any(map(lacks, self._stations[above].recent)):
                station, unseen = above, []
            else:
                return Cause(station=station, upstream=above, kind="link", unseen=tuple(unseen))
        return Cause(station=station, kind="source", unseen=tuple(unseen))

    def _is_faulty(self, station: str) -> bool:
        """Whether the link into `station` breaks any alarm limit by itself."""
        state = self._stations[station]
        for name, (value, _) in state.recent[-1].readings.items():
            limit = state.template.limit(name, state.baseline)
            if limit and limit.alarm and not limit.alarm.holds(value):
                blame = self._blame(station, name, "alarm")
                if blame and blame.breaks_alone(0):
                    return True
        return False

    def _blame(self, station: str, name: str, severity: Severity) -> Blame | None:
        state, entry = self._stations.get(station), BY_NAME.get(name)
        if state is None or entry is None or entry.law == "local":
            return None
        limit = state.template.limit(name, state.baseline)
        band = (limit.band(severity) or limit.alarm or limit.caution) if limit else None
        own = next((seen for seen in reversed(state.recent) if name in seen.readings), None)
        if band is None or own is None:
            return None
        relative = state.template.limits[name].against == "baseline"
        perfect = state.baseline[name] if relative else entry.ideal
        off_centre = perfect is None or not band.holds(perfect)
        if off_centre and entry.law != "noise" and band.min is not None and band.max is not None:
            perfect = (band.min + band.max) / 2
        elif perfect is not None and off_centre:
            perfect = None

        side = breach_side(own.readings[name][0], band)
        path = [Hop(station, own.readings[name], {} if relative else own.profiles, ())]
        for above in stations_above(station, self._upstream):
            other = self._stations.get(above)
            recent = other.recent if other else ()
            if recent and recent[-1].system not in (None, own.system):
                break
            usable = [seen for seen in recent if name in seen.readings and seen.system == own.system]
            if other is None or not usable or (relative and name not in other.baseline):
                path[-1] = path[-1]._replace(unseen=(*path[-1].unseen, above))
                continue
            worst = max(usable, key=lambda seen: side * seen.readings[name][0])
            reading = worst.readings[name]
            if relative:  # its change since its own baseline, as that would show at `station`
                moved = across(entry, reading, (other.baseline[name], 0.0), perfect, {}, {})
                reading = (moved.value, moved.uncertainty)
            path.append(Hop(above, reading, {} if relative else worst.profiles, ()))
        return Blame(entry, band, perfect, path)
