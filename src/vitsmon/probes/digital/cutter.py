"""Turns 4:2:2 frames into snapshots."""

import math

import numpy as np

from vitsmon.probes.cutter import Cut
from vitsmon.probes.digital.frames import FrameSource
from vitsmon.probes.digital.tally import Tally
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.signals.digital import find_pattern

_ALTERNATING = find_pattern("white-black")
_BLACK_ALLOWED_SECONDS = 3 * _ALTERNATING.black_seconds  # one snapshot may miss a white half
_LIKENESS_CODES = 16
_BLACK = "the picture is black"


class DigitalCutter:
    """Black is a loss of signal, unless the white half of signal 2 came shortly before it."""

    def __init__(self, digitiser: Digitiser, options: CaptureOptions) -> None:
        self._digitiser = digitiser
        self._white_at = -math.inf

    def block_size(self, frames: int) -> int:
        return frames

    def cut(self, samples: Array, position: int, frames: int) -> Cut:
        if samples.ndim != 3 or not len(samples):
            raise NoSignalError("there is no whole 4:2:2 frame")
        tally = Tally(*samples.shape[1:])
        for frame in samples[:frames]:
            tally.add(frame)
        now = position / self._digitiser.rate
        if tally.last_lit is not None:
            self._white_at = now if _is_white_half(tally.last_lit) else -math.inf
        elif abs(now - self._white_at) > _BLACK_ALLOWED_SECONDS:
            raise NoSignalError(_BLACK)
        return Cut(tally.snapshot(self._digitiser), tally.frames)


def cut_whole(source: FrameSource, frames: int | None = None) -> Snapshot:
    """One snapshot of every frame of the source, or of its first `frames`."""
    tally = None
    while (not tally or tally.frames != frames) and len(block := source.read(1)):
        tally = tally or Tally(*block.shape[1:])
        tally.add(block[0])
    if not tally:
        raise VitsmonError(
            f"{source.name} holds no whole frame ({source.leftover} bytes)"
            + ("; for 480 lines give --height 480" if source.leftover else "")
        )
    if tally.last_lit is None:
        raise NoSignalError(_BLACK)
    return tally.snapshot(source.digitiser)


def _is_white_half(line: Array) -> bool:
    return bool(np.abs(line.astype(int) - _ALTERNATING.line[: len(line)]).mean() < _LIKENESS_CODES)
