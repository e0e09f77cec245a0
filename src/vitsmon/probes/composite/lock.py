"""Finds the fields and lines in a block of samples. While the time base is steady it only checks them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from vitsmon.probes.composite import vertical
from vitsmon.probes.composite.edges import Edges, measure_edges
from vitsmon.probes.composite.follow import follow_lines
from vitsmon.probes.composite.timebase import TimeBase, fit_time_base
from vitsmon.probes.composite.windows import Samples, decimate
from vitsmon.schemas.arrays import Array, Floats, Ints
from vitsmon.schemas.errors import NoSignalError
from vitsmon.signals.systems import LINES_525, LINES_625, RASTERS, Raster

_VERTICAL_INTERVAL = 20
"""Lines of a field that must be in the block, and mostly in place, for the field to count."""
_MAX_RATE_ERROR = 0.0035
_HEAD_FRAMES = 4
_GAIN_STEP = 0.02


@dataclass(frozen=True)
class Fields:
    raster: Raster
    polarity: int
    halves: Ints
    """0 for a frame's first field, 1 for its second."""
    depth: Floats
    edges: Edges
    time_base: TimeBase

    @property
    def end(self) -> int:
        """A few lines before the next field sync."""
        lines = self.raster.field_lines - 2
        return int(self.time_base.starts[-1, 0] + lines * self.time_base.period)


@dataclass(frozen=True)
class _Guess:
    raster: Raster
    polarity: int
    halves: Ints
    starts: Floats
    depth: Floats

    def __getitem__(self, which: Array | slice) -> "_Guess":
        return _Guess(self.raster, self.polarity, self.halves[which], self.starts[which], self.depth[which])


class Lock:
    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._per_us = rate / 1e6
        self._polarity = 1
        self._fresh = True
        self._last: tuple[Fields, int] | None = None

    def find(self, samples: Samples, position: int, frames: int) -> Fields:
        """Up to `frames` frames of one programme, from the start of the block."""
        if self._fresh and frames > 2 * _HEAD_FRAMES and isinstance(samples, np.ndarray):
            # Searching costs more than checking, and a steady signal needs only its start searched.
            self._fresh = False
            with suppress(NoSignalError):
                self.find(samples[: int(_HEAD_FRAMES * 0.04 * self._rate)], position, _HEAD_FRAMES)
        fields = self._track(samples, position, frames) or self._acquire(samples, frames)
        self._last = (fields, position) if fields.time_base.steady else None
        return fields

    def _track(self, samples: Samples, position: int, frames: int) -> Fields | None:
        last, self._last = self._last, None
        if last is None:
            return None
        before, origin = last
        raster, period = before.raster, before.time_base.period
        first_lines = np.array([raster.first_line(0), raster.first_line(1)])
        frame_start = (
            before.time_base.starts[-1, 0] + origin - position - first_lines[before.halves[-1]] * period
        )
        counts = (raster.lines * np.arange(-1, frames + 1)[:, None] + first_lines).ravel()
        firsts = frame_start % (raster.lines * period) + counts * period
        inside = (firsts > 4.6 * period) & (firsts < len(samples) - _VERTICAL_INTERVAL * period)
        halves, firsts = (np.arange(len(counts)) % 2)[inside][: 2 * frames], firsts[inside][: 2 * frames]
        if not len(firsts):
            return None
        depth = self._depth(samples, raster, before.polarity, halves, firsts)
        if not depth.all():
            return None
        starts = firsts[:, None] + period * np.arange(raster.field_lines)
        return self._measure(samples, _Guess(raster, before.polarity, halves, starts, depth), frames, 0.9)

    def _depth(self, samples: Samples, raster: Raster, polarity: int, halves: Ints, firsts: Floats) -> Floats:
        lines_back = np.array([raster.first_line(half) - raster.last_broad[half] for half in (0, 1)])
        anchors = firsts - lines_back[halves] * raster.period * self._per_us
        return vertical.measure_depth(samples, self._per_us, polarity, anchors)

    def _acquire(self, samples: Samples, frames: int) -> Fields:
        factor = max(round(self._per_us / 4), 1)
        fine = decimate(samples, factor)
        coarse = decimate(fine, 4)
        for polarity in (self._polarity, -self._polarity):
            times = vertical.find_last_broad_pulses(coarse, self._per_us / factor / 4, polarity)
            depth = (
                vertical.measure_depth(samples, self._per_us, polarity, times * self._per_us)
                if len(times)
                else times
            )
            times, depth = times[depth > 0], depth[depth > 0]
            if not len(times):
                continue
            lines, on_half = follow_lines(
                fine, self._per_us / factor, polarity, times, depth, LINES_625.field_lines
            )
            guess = self._name_fields(samples, polarity, lines, on_half)
            if guess and (fields := self._measure(samples, guess, frames, 0.0)):
                self._polarity = polarity
                return fields
        raise NoSignalError("no field sync found")

    def _name_fields(self, samples: Samples, polarity: int, lines: Floats, on_half: Array) -> _Guess | None:
        """The fields whose lines, given in µs, are those of one raster."""
        starts = lines * self._per_us - 0.5
        inside = starts[:, _VERTICAL_INTERVAL] < len(samples)
        if not inside.any():
            return None
        intervals = np.where(starts[:, 1:] < len(samples), np.diff(lines, axis=1), np.nan)[inside]
        periods = np.nanmedian(intervals[:, : LINES_525.field_lines], axis=1)
        first = float(np.median(periods[:5]))
        raster = min(RASTERS.values(), key=lambda each: abs(each.period - first))
        halves = np.array([raster.field_of(bool(half)) for half in on_half[inside]])
        starts = starts[inside, : raster.field_lines]
        depth = self._depth(samples, raster, polarity, halves, starts[:, 0])
        fitting = (np.abs(periods / raster.period - 1) < _MAX_RATE_ERROR) & (depth > 0)
        return _Guess(raster, polarity, halves, starts, depth)[fitting]

    def _measure(self, samples: Samples, guess: _Guess, frames: int, share: float) -> Fields | None:
        """None unless each field has at least `share` of its lines where they were expected."""
        if not len(guess.depth):
            return None
        guess = guess[_steady_gain(guess.depth[: 2 * frames])]
        edges = measure_edges(samples, self._rate, guess.polarity, guess.starts, guess.depth)
        inside = guess.starts < len(samples) - 10 * self._per_us
        if (edges.found.sum(axis=1) < share * inside.sum(axis=1)).any():
            return None
        locked = edges.found[:, :_VERTICAL_INTERVAL].mean(axis=1) > 0.6
        if not locked.all():
            return self._measure(samples, guess[locked], frames, share)
        raster = guess.raster
        first_lines = np.array([raster.first_line(half) for half in guess.halves])
        counts = np.cumsum(np.diff(first_lines, prepend=first_lines[0]) % raster.lines).astype(float)
        time_base = fit_time_base(edges, counts, self._per_us)
        if _other_raster(time_base, raster):
            return None
        return Fields(raster, guess.polarity, guess.halves, guess.depth, edges, time_base)


def _other_raster(time_base: TimeBase, raster: Raster) -> bool:
    """A rate that is 0.7 % wrong makes one raster's lines as long as the other's, but not its fields."""
    spacing = np.diff(time_base.starts[:, 0]) / time_base.period
    other = (LINES_525.lines + LINES_625.lines - raster.lines) / 2
    return bool(len(spacing) and (np.abs(spacing - other) < 2).all())


def _steady_gain(depth: Floats) -> slice:
    """The fields before a step in gain, or after it if less than a frame comes before."""
    count = len(depth)
    if count < 3:
        return slice(0, count)
    before = np.arange(1, count)
    sums = np.cumsum(depth)[:-1]
    change = (depth.sum() - sums) / (count - before) - sums / before
    strength = np.abs(change) * np.sqrt(before * (count - before) / count)
    split = int(strength.argmax()) + 1
    scatter = np.sqrt(max(depth.var() * count - strength.max() ** 2, 0) / (count - 2))
    if abs(change[split - 1]) < _GAIN_STEP * depth.mean() or strength.max() < 8 * scatter:
        return slice(0, count)
    return slice(0, split) if split >= 2 else slice(split, count)
