"""Alarms for what was there and has gone: the signal, a test line, or a reading that has a limit."""

from collections.abc import Set

from vitsmon.collector.alarms.board import Board, Key
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.store.records import Severity
from vitsmon.schemas.report import Report, Status

NO_SIGNAL: Key = ("no_signal", "no_signal")
UNAVAILABLE: Key = ("unavailable", "unavailable")
LINE_PREFIX = "test_line:"

_NOT_TEST_LINES = frozenset({"quiet", "teletext"})
_JUST_SECONDS = 3600


def check_losses(board: Board, watch: Watch, seen: Arrival, report: Report, consecutive: int) -> bool:
    """True if the station was found to carry something new."""

    def follow(key: Key, severity: Severity, trouble: str | None) -> None:
        current: Status = severity if key in board.of(watch.name) else "ok"
        status = watch.streaks.settle(key, current, severity if trouble else "ok", consecutive)
        if status == "ok":
            board.close(watch.name, key, seen)
        elif trouble and current == "ok":
            board.raise_(watch.name, key, severity, trouble, seen)

    follow(NO_SIGNAL, "alarm", report.no_signal and f"No signal: {report.no_signal}")
    if report.no_signal:
        return False

    learnt = watch.learnt
    for line in sorted(learnt.lines):
        follow(
            ("test_line", LINE_PREFIX + line),
            "alarm",
            None
            if line in watch.lines
            else f"Test line {line} is lost; if that is intended, set the baseline",
        )
    # A lost line takes its readings with it, and has an alarm already.
    if learnt.lines <= watch.lines:
        follow(UNAVAILABLE, "caution", _missing_in_words(missing_readings(watch), report))
    return _learn(
        watch,
        watch.lines - _NOT_TEST_LINES - learnt.lines,
        watch.values.keys() - learnt.readings,
        consecutive,
    )


def has_just_lost_a_line(board: Board, watch: Watch, time: float) -> bool:
    """Distortion that makes a line unrecognisable moves other readings too, and that is no drift."""
    alarms = (
        board.of(watch.name).get(("test_line", LINE_PREFIX + line))
        for line in watch.learnt.lines - watch.lines
    )
    return any(alarm is None or time - alarm.opened < _JUST_SECONDS for alarm in alarms)


def missing_readings(watch: Watch) -> list[str]:
    return sorted(
        name
        for name in watch.learnt.readings - watch.values.keys() - watch.bounded
        if name in watch.template.limits
    )


def _missing_in_words(names: list[str], report: Report) -> str | None:
    if not names:
        return None
    reason = report.unavailable.get(names[0], "the system has changed")
    return f"No longer measured: {', '.join(names)} ({reason})"


def _learn(watch: Watch, lines: Set[str], readings: Set[str], consecutive: int) -> bool:
    """Something counts as there once it has been seen in as many snapshots as open an alarm."""
    for gone in [name for name in watch.sightings if name not in lines and name not in readings]:
        del watch.sightings[gone]
    watch.sightings.update([*lines, *readings])
    steady = {name for name, count in watch.sightings.items() if count >= consecutive}
    watch.learnt.lines |= steady & lines
    watch.learnt.readings |= steady & readings
    return bool(steady)
