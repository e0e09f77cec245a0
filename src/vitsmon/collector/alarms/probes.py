"""Alarms about the monitoring itself: a silent probe, its own faults, its clock, and what it has lost."""

from vitsmon.collector.alarms.board import Board, Key
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.schemas.durations import in_words

SILENT: Key = ("silent", "silent")
DROPPED: Key = ("probe", "dropped")
ANALYSIS: Key = ("probe", "analysis")

DROPPED_HOLD_SECONDS = 600
"""A loss is an event and not a state, so its alarm is held for this long."""

_MOST_FAULTS = 16


def check_faults(board: Board, watch: Watch, seen: Arrival, consecutive: int) -> None:
    """A fault opens its alarm at once, since the probe has already made sure of it."""
    faults = {name: text or name for name, text in seen.header.faults.items()}
    if seen.clock_error:
        side = "ahead" if seen.clock_error > 0 else "behind"
        size = in_words(abs(seen.clock_error))
        faults["clock"] = f"The probe's clock is {size} {side}; its snapshots are timed by the collector's"
    alarms = board.of(watch.name)
    standing = [key for key in alarms if key[0] == "probe" and key != DROPPED]
    for name, text in faults.items():
        key: Key = ("probe", name)
        watch.streaks.reset(key)
        if key in alarms or len(standing) < _MOST_FAULTS:
            board.raise_(watch.name, key, "caution" if name == "clock" else "alarm", text, seen)
    for key in standing:
        if key[1] not in faults and watch.streaks.settle(key, "alarm", "ok", consecutive) == "ok":
            board.close(watch.name, key, seen)


def check_dropped(board: Board, watch: Watch, seen: Arrival, newest: bool, speaks: bool) -> bool:
    """True if the count has changed. It falls only when the spool is a new one."""
    learnt, dropped = watch.learnt, seen.header.dropped
    changed = dropped > learnt.dropped or (newest and dropped < learnt.dropped)
    if speaks and dropped > learnt.dropped:
        message = (
            f"The probe's spool was full and has lost {dropped - learnt.dropped} snapshots, {dropped} in all"
        )
        board.raise_(watch.name, DROPPED, "alarm", message).value = dropped
        board.save(board.of(watch.name)[DROPPED])
        learnt.dropped_at = seen.received
    elif seen.received - learnt.dropped_at > DROPPED_HOLD_SECONDS:
        board.close(watch.name, DROPPED)
    if changed:
        learnt.dropped = dropped
    return changed


def raise_silent(board: Board, watch: Watch) -> None:
    message = f"The probe has sent nothing for more than {in_words(watch.silent_after)}"
    if watch.only_late:
        message = "The probe sends only old snapshots; its link may be too slow, or its clock behind"
    board.raise_(watch.name, SILENT, "alarm", message)
