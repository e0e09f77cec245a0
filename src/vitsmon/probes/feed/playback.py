"""A recording, played at its real speed: each block starts one interval after the one before."""

import time
from collections.abc import Callable

from vitsmon.probes.clock import Moment
from vitsmon.probes.feed.tap import Block, EndOfSourceError, Tap
from vitsmon.probes.source import Source
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.station import StationConfig


class Playback(Tap):
    """No block spans the wrap of a loop, and no lock outlives it: the jump is no fault of the signal."""

    def __init__(self, source: Source, config: StationConfig, reopen: Callable[[], Source]) -> None:
        super().__init__(source, config)
        self._reopen = reopen
        self._length = source.length
        self._stride = max(1, round(config.interval * self._rate))
        self._next = 0
        self._ends_at: float | None = None

    def idle(self) -> float:
        if self._ends_at is not None and time.monotonic() >= self._ends_at:
            raise EndOfSourceError
        return 60.0 if self._ends_at is None else self._ends_at - time.monotonic()

    def take(self, settle: float, wanted: Callable[[], bool]) -> Block | None:
        time.sleep(settle)
        start, loop = self._next, self._config.loop
        if loop and self._length:
            start %= self._length
            self._next = start
            start = min(start, max(0, self._length - self._cutter.block_size(self._config.frames)))
        taken = Moment.now()
        self._go_to(start)
        room = self._room()
        count = self.source.read_into(room)
        self.position += count
        short = count < len(room) and start > 0
        if count < len(room):
            self._length = self.position
        if short and loop:  # the length was unknown or wrong
            self._next = 0
            return self.take(0, wanted)
        if not count:
            raise EndOfSourceError if start else VitsmonError(f"{self.source.name} holds no samples")
        self._next += self._stride
        if not loop and self._length is not None and self._next >= self._length:
            self._ends_at = time.monotonic() + (self._length - start) / self._rate
        return self._block(room[:count], taken, last=short)

    def _go_to(self, start: int) -> None:
        if start < self.position:
            if not self.source.rewind():
                self.source.close()
                self.source = self._reopen()
            self.position = 0
            self.forget_lock()
        self.position += self.source.skip(start - self.position)
