"""Judges readings against a limit template.

A status is a plain threshold on the value, so that anything which sees the stored value agrees with it.
Alarms must not flap, so they follow `next_status`, which allows for uncertainty and hysteresis.
"""

from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import Band, Baseline, Limit, Severity, Template
from vitsmon.schemas.report import Reading, Report, Status

RANK: dict[Status, int] = {"ok": 0, "caution": 1, "alarm": 2}

HYSTERESIS = 0.05
"""The least share of the tolerance by which a reading must return before its alarm closes."""

_NOISE_TOLERANCE_DB = 10.0
_WORST_FIRST: tuple[Severity, ...] = ("alarm", "caution")


def judge(report: Report, template: Template, baseline: Baseline | None = None) -> Report:
    """The report with a status on each reading that has a limit, and on no other."""
    judged = {}
    for name, reading in report.measurements.items():
        limit = template.limit(name, baseline) if name in template.limits else None
        status = None if limit is None else status_of(reading.value, limit)
        if status != reading.status:
            reading = Reading(
                value=reading.value, unit=reading.unit, uncertainty=reading.uncertainty, status=status
            )
        judged[name] = reading
    return report.model_copy(update={"measurements": judged})


def status_of(value: float, limit: Limit) -> Status:
    """`limit` is absolute, as `Template.limit` gives it. A value on the limit passes."""
    if limit.alarm and not limit.alarm.holds(value):
        return "alarm"
    if limit.caution and not limit.caution.holds(value):
        return "caution"
    return "ok"


def worst_status(report: Report) -> Status | None:
    """Of a judged report; None when nothing in it was judged."""
    statuses = [reading.status for reading in report.measurements.values() if reading.status]
    return max(statuses, key=RANK.__getitem__, default=None)


def unjudged(report: Report, template: Template, baseline: Baseline | None = None) -> dict[str, str]:
    """The limits that apply to the report's system but could not be tested, each with the reason."""
    reasons = {name: report.unavailable[name] for name in template.limits if name in report.unavailable}
    for name in template.limits:
        if name in report.measurements and template.limit(name, baseline) is None:
            reasons[name] = "its limit is against a baseline, and none is stored"
    return reasons


def clearly_beyond(reading: Reading, band: Band) -> bool:
    """Beyond the band by more than the reading's uncertainty."""
    return band.excess(reading.value) > reading.uncertainty


def clearly_inside(name: str, reading: Reading, band: Band) -> bool:
    """Back inside by the reading's uncertainty, and by the hysteresis at least.

    The margin stops at half the tolerance, or an uncertain reading could never close its alarm.
    """
    room = tolerance(name, band)
    return -band.excess(reading.value) >= min(max(reading.uncertainty, HYSTERESIS * room), room / 2)


def next_status(name: str, reading: Reading, limit: Limit, current: Status) -> Status:
    """Where an alarm now at `current` should go: up when clearly beyond, down when clearly inside."""
    for level in _WORST_FIRST:
        if (band := limit.band(level)) is None:
            continue
        held = RANK[current] >= RANK[level] and not clearly_inside(name, reading, band)
        if held or clearly_beyond(reading, band):
            return level
    return "ok"


def tolerance(name: str, band: Band) -> float:
    """The distance from a perfect reading to the band's end: the scale of what matters."""
    if band.min is not None and band.max is not None:
        return (band.max - band.min) / 2
    end = band.min if band.max is None else band.max
    entry = BY_NAME[name]
    if entry.ideal is not None:
        return abs((end or 0.0) - entry.ideal)
    return _NOISE_TOLERANCE_DB if entry.unit == "dB" else min(abs(end or 0.0) / 10, _NOISE_TOLERANCE_DB)
