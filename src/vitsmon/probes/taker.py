"""Takes one snapshot from a feed, whatever state the signal is in."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from vitsmon.probes.clock import Moment
from vitsmon.probes.feed import EndOfSourceError, Feed
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.snapshot import Snapshot

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Taken:
    snapshot: Snapshot
    at: Moment

    @classmethod
    def nothing(cls, reason: str, fault: str | None = None) -> "Taken":
        """With a `fault`, the trouble is the probe's own, and nothing is known about the signal."""
        snapshot = Snapshot.without_signal(reason)
        return cls(snapshot.stamped(faults={fault: reason[:500]}) if fault else snapshot, Moment.now())

    @property
    def has_signal(self) -> bool:
        return self.snapshot.header.kind != "no-signal"


class Taker:
    def __init__(self, feed: Feed, frames: int) -> None:
        self._feed = feed
        self._frames = frames
        self._relock = False

    def take(self, tick: Callable[[], None], settle: float = 0.0, relock: bool = False) -> Taken:
        """Passes on the feed's `NoSamplesError` and `EndOfSourceError`."""
        block = self._feed.take(tick, settle, relock or self._relock)
        self._relock = False
        try:
            snapshot = block.cutter.cut(block.samples, block.position, self._frames).snapshot
        except NoSignalError as error:
            if not block.last:
                reason = str(error).removeprefix("no signal: ")  # the log and the alarm say that themselves
                return Taken(Snapshot.without_signal(reason), block.taken)
            if not self._feed.live:
                raise EndOfSourceError from None
            return self.take(tick, settle)
        except VitsmonError:
            raise
        except Exception as error:  # one odd block must not end a station's monitoring
            log.debug("cutting failed", exc_info=True)
            self._relock = True
            return Taken.nothing(f"the probe could not cut this block: {error!r}", fault="probe")
        return Taken(snapshot, block.taken)
