"""The rows of a report's CSV files. The first of each is its header."""

from collections.abc import Iterable, Iterator, Sequence

from vitsmon.collector.store.records import Record
from vitsmon.collector.store.tally import Summary
from vitsmon.dashboards.audit.cells import as_text
from vitsmon.dashboards.audit.dossier import Dossier
from vitsmon.dashboards.times import iso_time
from vitsmon.schemas.catalogue import BY_NAME

Row = Sequence[object]

MET_FOR = (0.99, 0.999)
_ALARM_TIMES = ("opened", "closed", "acknowledged_at")
_ALARM_TEXTS = ("kind", "measurement", "peak", "outcome", "caused_by", "message", "acknowledged_by")
_ALARM_EVIDENCE = ("acknowledged_note", "opening_evidence", "closing_evidence")

HOURLY_HEADER = (
    *("start", "end", "station", "measurement", "unit", "snapshots", "mean", "low", "high"),
    *("ok_seconds", "caution_seconds", "alarm_seconds", "unjudged_seconds"),
)


def readings_header(names: Iterable[str]) -> Row:
    columns = [f"{name}{part}" for name in names for part in ("", "_uncertainty", "_status")]
    return ["snapshot", "time", "station", "system", "template", "silenced", "no_signal", *columns]


def readings_rows(station: str, records: Iterable[Record], names: Sequence[str]) -> Iterator[Row]:
    for record in records:
        row: list[object] = [record.id, iso_time(record.time), as_text(station), as_text(record.system)]
        row += [as_text(record.template), int(record.silenced), as_text(record.no_signal)]
        for name in names:
            if name in record.values:
                row += (
                    f"{record.values[name]:.10g}",
                    f"{record.uncertainties[name]:.3g}",
                    record.statuses[name],
                )
            else:
                row += "", "", ""
        yield row


def hourly_rows(station: str, hours: Iterable[Summary]) -> Iterator[Row]:
    for hour in hours:
        for name, stats in hour.stats.items():
            yield (
                *(iso_time(hour.start), iso_time(hour.end), as_text(station), name, _unit(name), stats.count),
                *(f"{value:.10g}" for value in (stats.mean, stats.low, stats.high)),
                *(round(seconds, 3) for seconds in (stats.ok, stats.caution, stats.alarm, stats.unjudged)),
            )


def verdict_rows(dossiers: Iterable[Dossier]) -> Iterator[Row]:
    durations = ("period", "within", "beyond", "not_judged")
    causes = ("not_monitored", "silenced", "no_signal")
    seconds = [f"{each}_seconds" for each in (*durations, *causes)]
    yield "measurement", "station", "verdict", *seconds, "unit", "low", "high", "met_99", "met_99_9"
    for dossier in dossiers:
        for verdict in dossier.verdicts:
            stats = verdict.stats
            yield (
                *(verdict.measurement, as_text(dossier.station.name), verdict.word),
                *(round(getattr(verdict, each), 3) for each in durations),
                *(round(getattr(dossier.summary, each), 3) for each in causes),
                _unit(verdict.measurement),
                *((stats.low, stats.high, *map(stats.met_for, MET_FOR)) if stats else [""] * 4),
            )


def alarm_rows(dossiers: Iterable[Dossier]) -> Iterator[Row]:
    yield "id", "station", *_ALARM_TIMES, "value", "limit", *_ALARM_TEXTS, *_ALARM_EVIDENCE
    for alarm in (alarm for dossier in dossiers for alarm in dossier.alarms):
        times = (time and iso_time(time) for time in (getattr(alarm, each) for each in _ALARM_TIMES))
        texts = (as_text(getattr(alarm, each)) for each in (*_ALARM_TEXTS, *_ALARM_EVIDENCE))
        yield alarm.id, as_text(alarm.station), *times, alarm.value, alarm.limit, *texts


def action_rows(dossiers: Iterable[Dossier]) -> Iterator[Row]:
    yield "id", "time", "station", "by", "action", "note"
    for each in (action for dossier in dossiers for action in dossier.actions):
        yield each.id, iso_time(each.time), *map(as_text, (each.station, each.by, each.action, each.note))


def _unit(name: str) -> str:
    return BY_NAME[name].unit if name in BY_NAME else ""
