"""Cuts a whole capture into snapshots, one block at a time, in memory that does not grow with it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from vitsmon.probes.detect import cutter_for
from vitsmon.probes.source import Source
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import NoSignalError
from vitsmon.schemas.snapshot import Snapshot

Progress = Callable[[int, int | None], None]
"""Told the samples done so far, and the samples in all where that is known."""

_FRAMES = (4, 32)
_BUFFER_BYTES = 48 << 20
_FRAME_SECONDS = 0.04


@dataclass(frozen=True)
class Block:
    seconds: float
    """Where in the capture it starts."""
    result: Snapshot | NoSignalError


def cut_blocks(
    source: Source, options: CaptureOptions, every: float | None = None, progress: Progress | None = None
) -> Iterator[Block]:
    """With `every`, a block ends within a frame of each multiple of that many seconds."""
    cutter = cutter_for(source, options, for_sending=False)
    rate, empty = source.digitiser.rate, source.read(0)
    frame_bytes = cutter.block_size(10) / 10 * empty.itemsize * math.prod(empty.shape[1:])
    most = min(max(int(_BUFFER_BYTES / frame_bytes), _FRAMES[0]), _FRAMES[1])
    buffer = np.empty((cutter.block_size(most), *empty.shape[1:]), empty.dtype)
    position = held = 0
    while True:
        frames = most
        if every:
            left = (period_of(position / rate, every) + 1) * every - position / rate
            frames = min(max(round(left / _FRAME_SECONDS), 1), most)
        wanted = cutter.block_size(frames)
        if held < wanted:
            held += source.read_into(buffer[held:wanted])
        size, last = min(held, wanted), held < wanted
        try:
            cut = cutter.cut(buffer[:size], position, frames)
        except NoSignalError as error:
            if not (last and position):  # the end of a capture is no loss of signal
                yield Block(position / rate, error)
            # Keep the end, where a field that did not fit may have begun.
            consumed = size if last else max(size - int(0.005 * rate), 1)
        else:
            consumed = min(max(cut.consumed, 1), size)
            before = max(consumed / rate - (cut.snapshot.header.frames + 0.5) * _FRAME_SECONDS, 0)
            if every and before > _FRAME_SECONDS:  # video came late, and may belong to the next period
                yield Block(position / rate, NoSignalError("no line sync was found"))
                before += _FRAME_SECONDS / 2
            yield Block(position / rate + before * (before > _FRAME_SECONDS), cut.snapshot)
        position, held = position + consumed, held - consumed
        if progress:
            progress(position, source.length)
        if last and not held:
            return
        buffer[:held] = buffer[consumed : consumed + held]


def period_of(seconds: float, every: float) -> int:
    """Blocks start between fields, so one that starts just before a period belongs to it."""
    return int((seconds + min(_FRAME_SECONDS, every) / 2) / every)
