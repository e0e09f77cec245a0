"""A station's recent past at two resolutions, and the normal variation learnt from it.

Each array has one column per reading, with NaN where there was none.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

HOUR = 3600.0
DAY = 24 * HOUR
RECENT_BINS = 24
HOURS = 96

_HOURS_FOR_A_CYCLE = 30  # one day, and enough of the next to tell a cycle from a trend
_NOISE_MEMORY_BINS = 100
_WANDER_MEMORY_HOURS = 240
_SIGMA_PER_MEAN_STEP = 0.886  # of Gaussian noise, from the mean size of successive differences
_SIGMA_PER_MEAN_SIZE = 1.253


def median(rows: Floats) -> Floats:
    """Down each column, ignoring NaN. Many times quicker than `np.nanmedian` on arrays this small."""
    ordered = np.sort(rows, axis=0)
    last = np.maximum((ordered == ordered).sum(axis=0) - 1, 0)
    columns = np.arange(rows.shape[1])
    middle: Floats = (ordered[last // 2, columns] + ordered[(last + 1) // 2, columns]) / 2
    return middle


class History:
    def __init__(self) -> None:
        self.times = np.full(RECENT_BINS, np.nan)
        self.recent = np.empty((RECENT_BINS, 0))
        self.hour = np.full(1, -1.0)  # the number of the hour that is being gathered
        self.hour_times = np.full(HOURS, np.nan)
        self.hourly = np.empty((HOURS, 0), np.float32)  # above `zero`, which keeps 4.43 MHz exact enough
        self.zero = np.empty(0)
        self.sums = np.empty((3, 0))  # of this hour: bins, their values, their times
        self.cycle = np.empty((24, 0), np.float32)
        self.noise = np.empty((2, 0))  # σ of one bin, and the number of bins behind that
        self.wander = np.empty((2, 0))  # σ of the change over 24 hours, likewise

    def widen(self, columns: int) -> None:
        for name, fill in _FILLS.items():
            old = getattr(self, name)
            more = np.full((*old.shape[:-1], columns - old.shape[-1]), fill, old.dtype)
            setattr(self, name, np.concatenate([old, more], axis=-1))

    def add(self, time: float, values: Floats) -> None:
        if time // HOUR != self.hour[0]:
            self._close_hour(time // HOUR)
        _learn(self.noise, np.abs(values - self.recent[-1]) * _SIGMA_PER_MEAN_STEP, _NOISE_MEMORY_BINS)
        self.times[:-1], self.recent[:-1] = self.times[1:], self.recent[1:]
        self.times[-1], self.recent[-1] = time, values
        present = values == values
        self.sums[0] += present
        np.add(self.sums[1], values, out=self.sums[1], where=present)
        self.sums[2] += present * (time % HOUR)

    def daily(self, times: Floats, column: int | slice = slice(None)) -> Floats:
        """The learnt daily cycle at these times."""
        place = times / HOUR - 0.5
        before = np.floor(place).astype(np.int64)
        part = place - before if isinstance(column, int) else (place - before)[:, None]
        cycle: Floats = (
            self.cycle[before % 24, column] * (1 - part) + self.cycle[(before + 1) % 24, column] * part
        )
        return cycle

    def series(self, column: int) -> tuple[Floats, Floats]:
        """Times and values of one reading: hourly means, then the recent bins."""
        older = self.hour_times < np.fmin.reduce(self.times)
        times = np.concatenate([self.hour_times[older], self.times])
        values = np.concatenate([self.hourly[older, column] + self.zero[column], self.recent[:, column]])
        present = values == values
        return times[present], values[present]

    def _close_hour(self, hour: float) -> None:
        passed = int(min(hour - self.hour[0], HOURS + 1))
        count, total, seconds = self.sums
        means = total / np.where(count > 0, count, np.nan)
        self.zero = np.where(np.isnan(self.zero), means, self.zero)
        time = self.hour[0] * HOUR + seconds.sum() / count.sum() if count.any() else np.nan
        gap = np.full((passed - 1, means.size), np.nan)
        self.hourly = np.vstack([self.hourly, means - self.zero, gap])[-HOURS:].astype(np.float32)
        self.hour_times = np.concatenate([self.hour_times, [time], np.full(passed - 1, np.nan)])[-HOURS:]
        self.hour[0], self.sums[:] = hour, 0.0

        hourly = self.hourly.astype(np.float64)
        changes = hourly[24:] - hourly[:-24]
        _learn(self.wander, np.abs(changes[-1]) * _SIGMA_PER_MEAN_SIZE, _WANDER_MEMORY_HOURS)
        known = np.sum(changes == changes, axis=0) >= _HOURS_FOR_A_CYCLE - 24
        if known.any():
            shape = np.roll(_daily_shape(hourly, median(changes) / 24), int(hour % 24), axis=0)
            self.cycle = np.where(known & (shape == shape), shape, self.cycle).astype(np.float32)


_FILLS = {"recent": np.nan, "hourly": np.nan, "zero": np.nan, "sums": 0, "cycle": 0, "noise": 0, "wander": 0}


def _daily_shape(hourly: Floats, slope: Floats) -> Floats:
    """Each hour against its day's mean, less the trend. The median over days sheds a day with a step."""
    days = (hourly - slope * np.arange(HOURS)[:, None]).reshape(HOURS // 24, 24, -1)
    count = np.sum(days == days, axis=1, keepdims=True)
    means = np.nansum(days, axis=1, keepdims=True) / np.where(count >= 20, count, np.nan)
    return median((days - means).reshape(HOURS // 24, -1)).reshape(24, -1)


def _learn(estimate: Floats, sizes: Floats, memory: int) -> None:
    """A running mean that forgets. Once it is settled, one large change moves it little."""
    sigma, count = estimate
    present = sizes == sizes
    sizes = np.where((count >= 3) & (sigma > 0), np.minimum(sizes, 3 * sigma), sizes)
    np.minimum(count + present, memory, out=count)
    np.add(sigma, (sizes - sigma) / np.maximum(count, 1), out=sigma, where=present)
