"""What turns a block of samples into a snapshot. `vitsmon.probes.detect` picks one for a source."""

from dataclasses import dataclass
from typing import Protocol

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.snapshot import Snapshot


@dataclass(frozen=True)
class Cut:
    snapshot: Snapshot
    consumed: int
    """Where in the block the next one must start, if no frame is to be missed or used twice."""


class Cutter(Protocol):
    """Made as `SomeCutter(digitiser, options)`. It may remember its lock from one block to the next."""

    def block_size(self, frames: int) -> int:
        """Samples enough to hold `frames` frames, wherever they start."""

    def cut(self, samples: Array, position: int, frames: int) -> Cut:
        """A snapshot of up to `frames` frames, or `NoSignalError` with the likely cause.

        `position` counts the source's samples before this block. The block may be shorter than
        `block_size`, and blocks need not adjoin. The snapshot shares no memory with `samples`.
        """
