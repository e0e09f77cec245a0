"""A running probe: a snapshot at every interval, into the spool and on to a collector."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing

from vitsmon.probes.feed import EndOfSourceError, Feed, NoSamplesError
from vitsmon.probes.outbox import Outbox
from vitsmon.probes.router import Scan
from vitsmon.probes.source import Source
from vitsmon.probes.sources.stream import is_inherited
from vitsmon.probes.taker import Taken, Taker
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.station import StationConfig

_TICK_SECONDS = 0.1
_PARTING_SECONDS = 1.0


class _StoppedError(Exception):
    pass


class Probe:
    """`open_source` is called in a thread of the probe's, and again whenever the source must be reopened.

    A source that is not live is played at its real speed.
    """

    def __init__(self, config: StationConfig, open_source: Callable[[], Source]) -> None:
        self._config = config
        self._open_source = open_source
        self._stopping = False

    def stop(self) -> None:
        """Make `run` return soon. Safe in any thread and in a signal handler."""
        self._stopping = True

    def run(self) -> None:
        """Until stopped, or until the count is reached or the source ends and all is acknowledged."""
        with closing(Outbox(self._config)) as outbox:
            try:
                ended = self._capture(outbox)
                no_video = outbox.never_locked if ended else None
                outbox.flush(self._tick, self._patience(ended, bool(no_video)))
            except _StoppedError:
                outbox.part(_PARTING_SECONDS)
                return
            self._account(outbox, no_video)

    def _patience(self, ended: bool, no_video: bool) -> float | None:
        """How long to wait for receipts. A wrong capture or a dead pipe must end with no collector too."""
        config = self._config
        if no_video:
            return config.timeout_seconds
        if ended and is_inherited(config.capture) and not config.count:
            return 3 * config.timeout_seconds
        return None

    def _capture(self, outbox: Outbox) -> bool:
        """Take snapshots. False if the source would have gone on for ever."""
        config = self._config
        with ExitStack() as stack:
            feed = stack.enter_context(closing(Feed(self._open_source, config)))
            taker = Taker(feed, config.frames)
            scan = (
                stack.enter_context(closing(Scan(config.router, config.interval))) if config.router else None
            )
            due = time.monotonic()
            try:
                while True:
                    for station, taken, interval in (
                        scan.round(taker, self._tick) if scan else self._round(taker)
                    ):
                        outbox.post(station, taken, interval)
                        if outbox.posted == config.count:
                            return not feed.live and not config.loop
                    due = max(due + config.interval, time.monotonic())
                    self._wait_until(due, feed)
            except EndOfSourceError:
                if feed.live:
                    reason = "the source has ended" if outbox.posted else "the source ended before any video"
                    for station in scan.names if scan else [config.name]:
                        outbox.post(
                            station, Taken.nothing(reason, "digitiser" if scan else None), config.interval
                        )
                return True

    def _round(self, taker: Taker) -> Iterator[tuple[str, Taken, float]]:
        started = time.monotonic()
        try:
            taken = taker.take(self._tick)
        except NoSamplesError as error:
            taken = Taken.nothing(str(error))
        yield self._config.name, taken, max(self._config.interval, time.monotonic() - started)

    def _tick(self) -> None:
        if self._stopping:
            raise _StoppedError

    def _wait_until(self, due: float, feed: Feed) -> None:
        while True:
            self._tick()
            feed.check()
            if (left := due - time.monotonic()) <= 0:
                return
            time.sleep(min(left, _TICK_SECONDS))

    def _account(self, outbox: Outbox, no_video: str | None) -> None:
        count = self._config.count
        if outbox.shortfall:
            raise VitsmonError(outbox.shortfall)
        if no_video:
            raise NoSignalError(no_video)
        if count and outbox.posted < count:
            hint = "" if is_inherited(self._config.capture) else "; add --loop or shorten --interval"
            raise VitsmonError(f"the capture ended after {outbox.posted} of {count} snapshots{hint}")
