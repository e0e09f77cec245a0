"""Alarms for readings beyond their limits."""

from vitsmon.analytics.limits import next_status, tolerance
from vitsmon.collector.alarms.board import Board, Key
from vitsmon.collector.alarms.bounds import lower_bound
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.store.records import RANK, Severity
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import Band, Limit
from vitsmon.schemas.report import Reading, Report, Status

PERSISTENT = 30
"""Snapshots in a row beyond a limit that open an alarm even if each is within its uncertainty of it."""

_LEVELS: tuple[Severity, ...] = ("caution", "alarm")


def check_limits(board: Board, watch: Watch, seen: Arrival, report: Report, consecutive: int) -> None:
    alarms = board.of(watch.name)
    for name in watch.template.limits:
        key: Key = ("limit", name)
        reading, alarm = report.measurements.get(name), alarms.get(key)
        if reading is None and alarm and _is_bounded_inside(watch, name, report):
            if watch.streaks.settle(key, alarm.severity, "ok", consecutive) == "ok":
                board.close(watch.name, key, seen)
            _forget_excess(watch, name)
            continue
        if reading is None or (reading.status == "ok" and alarm is None):
            # A missing reading is no step towards closing, but does not undo those towards opening.
            if reading or alarm:
                watch.streaks.reset(key)
            if watch.beyond and reading:
                _forget_excess(watch, name)
            continue
        if (limit := watch.template.limit(name, watch.baseline)) is None:
            continue
        current: Status = alarm.severity if alarm else "ok"
        verdicts = next_status(name, reading, limit, current), _persistent(watch, name, reading, limit)
        status = watch.streaks.settle(key, current, max(verdicts, key=RANK.__getitem__), consecutive)
        if status == "ok":
            board.close(watch.name, key, seen)
        elif status != current and (band := broken_band(limit, status)):
            alarm = board.raise_(watch.name, key, status, _words(name, reading, band, status), seen)
            alarm.value, alarm.limit = reading.value, _nearest_end(band, reading.value)
            board.save(alarm)


def broken_band(limit: Limit, severity: Severity) -> Band | None:
    return limit.band(severity) or limit.alarm or limit.caution


def _is_bounded_inside(watch: Watch, name: str, report: Report) -> bool:
    bound, limit = lower_bound(report, name), watch.template.limit(name, watch.baseline)
    if bound is None or limit is None:
        return False
    return all(band.max is None and band.holds(bound) for band in (limit.caution, limit.alarm) if band)


def _forget_excess(watch: Watch, name: str) -> None:
    for level in _LEVELS:
        del watch.beyond[name, level]


def _persistent(watch: Watch, name: str, reading: Reading, limit: Limit) -> Status:
    """Noise falls on both sides of a limit. A reading too uncertain to test the limit at all is left out."""
    status: Status = "ok"
    for level in _LEVELS:
        band = limit.band(level)
        if band and not band.holds(reading.value) and reading.uncertainty <= tolerance(name, band) / 2:
            watch.beyond[name, level] += 1
            if watch.beyond[name, level] >= PERSISTENT:
                status = level
        else:
            del watch.beyond[name, level]
    return status


def _nearest_end(band: Band, value: float) -> float:
    return min((end for end in (band.min, band.max) if end is not None), key=lambda end: abs(end - value))


def _words(name: str, reading: Reading, band: Band, severity: Severity) -> str:
    entry = BY_NAME[name]
    unit = "" if entry.unit == "1" else f" {entry.unit}"
    return (
        f"{entry.title} is {entry.format(reading.value)}{unit}; the {severity} limit is {band.describe(name)}"
    )
