"""What a recording and a live stream have in common: an open source, a place in it, and a cutter."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vitsmon.probes.clock import Moment
from vitsmon.probes.cutter import Cutter
from vitsmon.probes.detect import cutter_for
from vitsmon.probes.source import Source
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.station import StationConfig


class EndOfSourceError(Exception):
    """There are no more samples."""


@dataclass(frozen=True)
class Block:
    samples: Array
    """Overwritten by the next block."""
    position: int
    cutter: Cutter
    taken: Moment
    last: bool = False
    """The stub at a recording's end, which may be too short to lock to."""


class Tap(ABC):
    def __init__(self, source: Source, config: StationConfig) -> None:
        self.source = source
        self.position = 0
        self._config = config
        self._rate = source.digitiser.rate
        self._buffer = source.read(0)
        self.forget_lock()

    def forget_lock(self) -> None:
        self._cutter = cutter_for(self.source, self._config.capture_options)

    def _room(self) -> Array:
        size = self._cutter.block_size(self._config.frames)
        if size > len(self._buffer):
            self._buffer = np.empty((size, *self._buffer.shape[1:]), self._buffer.dtype)
        return self._buffer[:size]

    def _block(self, samples: Array, taken: Moment, last: bool = False) -> Block:
        return Block(samples, self.position - len(samples), self._cutter, taken, last)

    @abstractmethod
    def idle(self) -> float:
        """Let a little of the source go by, and say how many seconds may pass before the next call."""

    @abstractmethod
    def take(self, settle: float, wanted: Callable[[], bool]) -> Block | None:
        """A block that began at least `settle` seconds from now. None once it is no longer wanted."""
