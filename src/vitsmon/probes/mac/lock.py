"""From one frame sync word to the place of every line in a block of samples."""

import math
from dataclasses import dataclass, replace

import numpy as np

from vitsmon.probes.mac.frame_sync import FrameSync, FrameSyncFinder
from vitsmon.schemas.arrays import Array, Floats, Ints
from vitsmon.schemas.mac import BURST_SPAN
from vitsmon.signals.mac import duobinary, frame
from vitsmon.signals.mac.frame import LINE, LINES, Burst

_SYNC_WORDS = duobinary.encode(np.array([~frame.LINE_SYNC, frame.LINE_SYNC])).astype(np.float32)
_SYNC_WORDS -= _SYNC_WORDS.mean(axis=1, keepdims=True)
_SYNC_WORDS /= np.linalg.norm(_SYNC_WORDS, axis=1, keepdims=True)

_LINE_MATCH = 0.7  # three lines in four of random data match their sync word less well than this
_LOCKED_SHARE = 0.55
_WANDER_BITS = 2
_LAST_SAMPLE = 1290


@dataclass(frozen=True)
class Lock:
    """A steady line rate. Lines are counted as `frame.line_numbers` has it."""

    burst: Burst
    origin: float
    """Where in the samples the line with the count 0 has its sample number 0."""
    period: float

    @property
    def clock(self) -> float:
        return self.period / LINE

    def origins(self, counts: Ints) -> Floats:
        return self.origin + self.period * counts

    def frame_sync(self, count: int) -> FrameSync:
        """The word that is expected on a line 625."""
        return FrameSync(self.burst, count // LINES % 2 == 1, self.origin + self.period * count)

    def whole_lines(self, length: int) -> Ints:
        first = math.ceil((-BURST_SPAN[0] * self.clock - self.origin) / self.period)
        last = math.floor((length - 1 - _LAST_SAMPLE * self.clock - self.origin) / self.period)
        return np.arange(first, last + 1)


def lock_from(
    samples: Array, anchor: FrameSync, finder: FrameSyncFinder, period: float, tolerance: float
) -> tuple[Lock, Ints]:
    """The timing, and the counts of the unbroken run of lines round `anchor` that keep to it."""
    count = (1 + anchor.odd) * LINES - 1
    lock = Lock(anchor.burst, anchor.origin - count * period, period)
    # The line rate is searched for over ever more lines, each time within the doubt that is left.
    doubt = tolerance * period
    for reach in (24, 120, LINES):
        lock = _best_period(samples, lock, count, reach, doubt)
        doubt = lock.clock * anchor.burst.step / reach
    lock = _through_frame_syncs(samples, lock, count, finder)
    counts = lock.whole_lines(len(samples))
    evidence = (
        _line_matches(samples, lock.burst, counts, lock.origins(counts), lock.clock) > _LINE_MATCH
    ) * 1.0
    split = int(np.searchsorted(counts, count))
    return lock, counts[split - _extent(evidence[:split][::-1]) : split + _extent(evidence[split:])]


def _best_period(samples: Array, lock: Lock, count: int, reach: int, doubt: float) -> Lock:
    counts = lock.whole_lines(len(samples))
    counts = counts[np.abs(counts - count) <= reach][:: 1 + reach // 100]
    step = lock.clock * lock.burst.step / (8 * reach)
    changes = step * np.arange(-math.ceil(doubt / step), math.ceil(doubt / step) + 1)
    origins = lock.origins(counts) + np.outer(changes, counts - count)
    change = changes[_line_matches(samples, lock.burst, counts, origins, lock.clock).sum(axis=1).argmax()]
    return replace(lock, origin=lock.origin - count * change, period=lock.period + change)


def _through_frame_syncs(samples: Array, lock: Lock, count: int, finder: FrameSyncFinder) -> Lock:
    counts = lock.whole_lines(len(samples))
    found = {count: lock.frame_sync(count).origin}
    for other in sorted(counts[counts % LINES == LINES - 1].tolist(), key=lambda each: abs(each - count)):
        reach = _WANDER_BITS * lock.burst.step * lock.clock
        if other != count and (word := finder.near(samples, lock.frame_sync(other), reach)):
            found[other] = word.origin
            period, origin = np.polyfit(list(found), list(found.values()), 1).tolist()
            lock = Lock(lock.burst, origin, period)
    return lock


def _line_matches(samples: Array, burst: Burst, counts: Ints, origins: Floats, clock: float) -> Floats:
    """How well each line's sync word fits at these origins, from 0 to 1."""
    places = origins[..., None] + clock * (burst.place(burst.run_in) + burst.step * np.arange(6))
    whole = np.clip(places, 0, len(samples) - 2).astype(np.intp)
    values = samples[whole].astype(np.float32)
    values += (samples[whole + 1] - values) * (places - whole).astype(np.float32)
    values -= values.mean(axis=-1, keepdims=True)
    words = _SYNC_WORDS[frame.line_sync_is_true(counts).astype(np.intp)]
    power = np.einsum("...k,...k->...", values, values)
    return np.asarray(np.abs(np.einsum("...k,...k->...", values, words)) / np.sqrt(power + 1e-30))


def _extent(matched: Floats) -> int:
    """How many lines are in lock. A dropout that the lock outlasts stays in, so that its errors count."""
    extent = int(np.r_[0, np.cumsum(matched - _LOCKED_SHARE)].argmax())
    # Before a true loss, the last few matches may be chance.
    return len(matched) if len(matched) - extent < 3 else max(extent - 8, 0)
