"""All that a report says about one station, gathered from the store."""

from dataclasses import dataclass

from vitsmon.collector.store import Store
from vitsmon.collector.store.readings import HOUR
from vitsmon.collector.store.records import (
    Action,
    Alarm,
    Evidence,
    LimitsInForce,
    Series,
    Silence,
    Station,
    Total,
)
from vitsmon.collector.store.tally import Summary
from vitsmon.dashboards.audit.timeline import Timeline, trace_timeline
from vitsmon.dashboards.audit.verdicts import Verdict, Word, overall, verdicts_of
from vitsmon.schemas.catalogue import BY_NAME

PLOT_POINTS = 400
_ALL = -1  # as SQLite's LIMIT


@dataclass(frozen=True)
class Dossier:
    station: Station
    summary: Summary
    verdicts: list[Verdict]
    timeline: Timeline
    limits: list[LimitsInForce]
    silences: list[Silence]
    actions: list[Action]
    alarms: list[Alarm]
    evidence: list[Evidence]
    error_counts: dict[str, Total]
    series: dict[str, Series]
    """Of the measurements that have a verdict."""
    pictured: tuple[Evidence, bytes] | None
    """The snapshot whose waveforms are shown: behind the last alarm, or else the last that was kept."""

    @property
    def word(self) -> Word:
        return overall(self.summary, self.verdicts)


def chain_of(store: Store, name: str) -> list[str]:
    """The station with all that are upstream and downstream of it, each after the one that feeds it."""
    upstream = {each: store.stations.get(each).upstream for each in store.stations.names()}
    chain = [name]
    while (feeder := upstream.get(chain[0])) in upstream and feeder not in chain:
        chain.insert(0, str(feeder))
    waiting = [chain.pop()]
    while waiting:
        chain.append(station := waiting.pop())
        waiting += [each for each in reversed(upstream) if upstream[each] == station and each not in chain]
    return chain


def first_time(store: Store, name: str, end: float) -> float | None:
    """When the station's stored past begins."""
    hour = next(store.history.buckets(name, 0, end), None)
    if hour is None:
        return None
    if store.readings.count(name, hour.start, hour.end, hour.snapshots) < hour.snapshots:
        return hour.start
    return next((record.time for record in store.history.records(name, hour.start, end)), None)


def hours_of(store: Store, name: str, start: float, end: float) -> list[Summary]:
    """Each hour that was monitored, the first and last cut to the period."""
    hours = (
        hour
        if start <= hour.start and hour.end <= end
        else store.history.summary(name, max(start, hour.start), min(end, hour.end))
        for hour in store.history.buckets(name, start, end, HOUR)
    )
    return [hour for hour in hours if hour.snapshots or hour.monitored]


def gather(store: Store, name: str, summary: Summary, hours: list[Summary]) -> Dossier:
    start, end = summary.start, summary.end
    station, limits = store.stations.get(name), store.stations.limits(name, start, end)
    evidence = store.evidence.list(name, start, end)
    unavailable = dict(station.report.unavailable) if station.report else {}
    with_signal = []
    for kept in evidence:
        report = store.evidence.report(name, kept.id)
        unavailable |= report.unavailable
        with_signal += [] if report.no_signal else [kept]
    limited = {each for period in limits for each in period.template.limits}
    # Late snapshots may have been judged by a template from after the period.
    limited |= {each for each, stats in summary.stats.items() if stats.ok or stats.caution or stats.alarm}
    verdicts = verdicts_of(summary, [each for each in BY_NAME if each in limited], unavailable)
    trends = store.history.trends(name, start, end, PLOT_POINTS)
    shown = max(with_signal, key=lambda kept: ("alarm opened" in kept.reasons, kept.time), default=None)
    return Dossier(
        station=station,
        summary=summary,
        verdicts=verdicts,
        timeline=trace_timeline(store, name, start, end, hours),
        limits=limits,
        silences=store.operator.silences(name, start, end),
        actions=store.operator.log(name, start, end, limit=_ALL)[::-1],
        alarms=store.alarms.history(name, start, end, limit=_ALL)[::-1],
        evidence=evidence,
        error_counts=store.history.error_counts(name, start, end),
        series={
            each.measurement: trends[each.measurement] for each in verdicts if each.measurement in trends
        },
        pictured=(shown, store.evidence.snapshot(name, shown.id)) if shown else None,
    )
