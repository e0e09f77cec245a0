"""Turns blocks of samples into MAC snapshots."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vitsmon.probes.composite.cutter import WrongSystemError
from vitsmon.probes.cutter import Cut
from vitsmon.probes.mac.frame_sync import FrameSync, FrameSyncFinder
from vitsmon.probes.mac.lock import Lock, lock_from
from vitsmon.probes.mac.rows import cut_rows, snapshot_arrays
from vitsmon.schemas.arrays import Array, Ints
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import NoSignalError
from vitsmon.schemas.mac import LINE_SPAN, MacDetail
from vitsmon.schemas.snapshot import Header, Snapshot
from vitsmon.signals.mac import frame, lines
from vitsmon.signals.mac.frame import CLOCK, LINE, LINES
from vitsmon.signals.mac.resample import Rows

MAX_SNAPSHOT_BYTES = 2_000_000

_HIGHEST_RATE = 1e9
_LEAST_LINES = 600
_SEARCHED_FRAMES = 2  # so that one damaged frame sync word does not lose the block
_SEQUENCE_MATCH = 0.5


class MacCutter:
    """A frame is any 625 consecutive lines, so that no part of a short capture is wasted.

    A snapshot encodes to about `max_bytes` at most. With None it keeps every data burst, which suits one
    that is measured on the spot and never sent.
    """

    def __init__(
        self, digitiser: Digitiser, options: CaptureOptions, *, max_bytes: int | None = MAX_SNAPSHOT_BYTES
    ) -> None:
        self.max_bytes = max_bytes
        self._digitiser = digitiser
        self._stated = options.system
        self._period = digitiser.rate / CLOCK * LINE
        self._tolerance = (digitiser.clock_ppm + 100) * 1e-6  # the source's own clock may be off as well
        self._finder: FrameSyncFinder | None = None
        self._last: Lock | None = None

    def block_size(self, frames: int) -> int:
        return math.ceil((frames * LINES + 3) * self._period * (1 + self._tolerance))

    def cut(self, samples: Array, position: int, frames: int) -> Cut:
        samples = self._checked(samples)
        lock, counts = self._lock(samples, position)
        max_bytes = self.max_bytes
        if max_bytes:  # at very high rates, the three test lines of each frame must leave room for data
            per_frame = 3 * (LINE_SPAN[1] - LINE_SPAN[0]) * lock.clock * samples.itemsize
            frames = min(frames, max(int(max_bytes / 2 / per_frame) - 1, 1))
        counts = counts[: frames * LINES]
        system = self._system(samples, lock, counts)
        detail = MacDetail(
            first_line=int(frame.line_numbers(counts)[0]),
            odd_frame=bool(frame.in_odd_frame(counts)[0]),
            clock=lock.clock,
        )
        header = Header(
            kind="mac",
            system=system,
            frames=round(len(counts) / LINES),
            digitiser=self._digitiser,
            detail=detail.model_dump(),
        )
        snapshot = Snapshot(header, snapshot_arrays(samples, lock, counts, system == "hd-mac", max_bytes))
        return Cut(snapshot, int(lock.origins(counts)[-1] + 0.9 * lock.period))

    def _checked(self, samples: Array) -> Array:
        rate = self._digitiser.rate
        if samples.ndim != 1:
            raise NoSignalError("MAC is read from baseband samples only")
        if not CLOCK * (1 - 1e-3) <= rate <= _HIGHEST_RATE:
            raise NoSignalError(f"MAC needs a sample rate from 20.25 to 1000 MS/s, not {rate / 1e6:g}")
        if len(samples) < _LEAST_LINES * self._period:
            raise NoSignalError("the capture is shorter than one frame")
        if samples.dtype.kind == "f" and not -1e9 < samples.min() <= samples.max() < 1e9:
            return np.where(np.abs(samples) < 1e9, samples, 0)  # wild values and NaN become dropouts
        return samples

    def _lock(self, samples: Array, position: int) -> tuple[Lock, Ints]:
        finder = self._finder = self._finder or FrameSyncFinder(self._period / LINE)
        reason = "no MAC frame sync word was found"
        for anchor in self._anchors(samples, position, finder):
            lock, counts = lock_from(samples, anchor, finder, self._period, self._tolerance)
            if len(counts) >= _LEAST_LINES:
                self._last = replace(lock, origin=lock.origin + position)
                return lock, counts
            reason = "a MAC frame sync word was found, but no whole frame of lines; check the sample rate"
        self._last = None
        raise NoSignalError(reason)

    def _anchors(self, samples: Array, position: int, finder: FrameSyncFinder) -> Iterator[FrameSync]:
        if self._last:
            lock = replace(self._last, origin=self._last.origin - position)
            counts = lock.whole_lines(len(samples))[:LINES]
            for count in counts[frame.line_numbers(counts) == LINES].tolist():
                if found := finder.near(samples, lock.frame_sync(count), lock.period / 2):
                    yield found
        yield from finder.search(samples, 0, self.block_size(_SEARCHED_FRAMES))

    def _system(self, samples: Array, lock: Lock, counts: Ints) -> str:
        if self._stated in frame.BURSTS:
            if frame.BURSTS[self._stated] != lock.burst:
                raise WrongSystemError(f"the signal is {lock.burst.name}, not {self._stated}")
            return self._stated
        return (
            "hd-mac" if lock.burst == frame.D2 and _has_sequence(samples, lock, counts) else lock.burst.name
        )


def _has_sequence(samples: Array, lock: Lock, counts: Ints) -> bool:
    """Whether a line 312 starts with HD-MAC's pseudo-random sequence."""
    first, last = lines.SEQUENCE
    halves = [lines.hd_bar(odd, tap)[first:last] for odd in (False, True) for tap in lines.SEQUENCE_TAPS]
    counts = counts[frame.line_numbers(counts) == lines.BAR_LINE][:4]
    if not len(counts):
        return False
    rows = Rows.of(*cut_rows(samples, lock, counts, (first - 24, last + 24)), lock.clock)
    values = rows.at(first, 1, last - first, np.arange(-6, 6.1, 0.5))
    values -= values.mean(axis=-1, keepdims=True)
    sizes = np.linalg.norm(values, axis=-1, keepdims=True) * np.linalg.norm(halves[0])
    return bool((np.abs(values @ np.transpose(halves)) > _SEQUENCE_MATCH * sizes).any())
