"""A pipe or a device. It is always drained, so that its writer never waits and a block is never stale."""

import time
from collections.abc import Callable

from vitsmon.probes.clock import Moment
from vitsmon.probes.feed.lag import DEEPEST_BUFFER_SECONDS, Lag
from vitsmon.probes.feed.tap import Block, EndOfSourceError, Tap
from vitsmon.probes.source import Source
from vitsmon.schemas.station import StationConfig

_STEP_SECONDS = 0.02
_HEAD_START_SECONDS = 0.2
_TOP_SPEED = 1.02
"""Above any digitiser's clock error, so only a writer that outruns real time is ever held back."""


class Stream(Tap):
    def __init__(self, source: Source, config: StationConfig) -> None:
        super().__init__(source, config)
        self._step = max(1, round(self._rate * _STEP_SECONDS))
        self._due = time.monotonic() - _HEAD_START_SECONDS
        self._lag = Lag(time.monotonic())

    def _count(self, samples: int) -> None:
        self.position += samples
        now = time.monotonic()
        self._due = max(self._due, now - DEEPEST_BUFFER_SECONDS) + samples / self._rate / _TOP_SPEED
        self._due = min(self._due, now + 1)
        self._lag.count(samples / self._rate, now)

    def _skip(self) -> None:
        skipped = self.source.skip(self._step)
        self._count(skipped)
        if skipped < self._step:
            raise EndOfSourceError

    def idle(self) -> float:
        if self._due <= time.monotonic():
            self._skip()
        pause = self._due - time.monotonic()
        if pause > 0:
            self._lag.restart_window(self._due)
        return pause

    def _drop_buffered(self, settle: float) -> None:
        """Drop all that was digitised before `settle` seconds from now."""
        settled = time.monotonic() + settle
        while self._lag.sampled_at < settled:
            self._skip()

    def take(self, settle: float, wanted: Callable[[], bool]) -> Block | None:
        if settle:
            self._drop_buffered(settle)
        room, done, taken = self._room(), 0, Moment.now()
        while done < len(room):
            part = room[done : done + self._step]
            count = self.source.read_into(part)
            self._count(count)
            if not done:
                taken = Moment.now()
            done += count
            if not wanted():
                return None
            if count < len(part):
                if not done:
                    raise EndOfSourceError
                return self._block(room[:done], taken, last=self.position > done)
        return self._block(room, taken)
