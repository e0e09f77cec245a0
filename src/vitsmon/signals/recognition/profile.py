"""One line's luminance and chroma envelope, as most of its frames show them."""

from functools import cached_property

import numpy as np

from vitsmon.schemas.arrays import Complexes, Floats
from vitsmon.schemas.composite import LEAD_IN
from vitsmon.signals.shapes import sine_squared

POINTS = 1024
_LUMA_NULL_MHZ = 1.6
_PORCH = (6.0, 7.4)


def middle(values: Floats) -> Floats:
    """The median along the first axis. For a few rows, sorting is much quicker than `np.median`."""
    ordered = values.copy()
    ordered.sort(axis=0)
    return np.asarray((ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) * 0.5)


def fast_length(count: int) -> int:
    return min(odd << max(0, (-(-count // odd) - 1).bit_length()) for odd in (1, 3, 5, 9, 15))


class Profile:
    """Times are µs after the sync edge; blanking is 0 and white is about 1."""

    def __init__(self, rows: Floats, starts: Floats, per_us: float, subcarrier_mhz: float) -> None:
        length = fast_length(rows.shape[1])
        padded = np.empty((len(rows), length), np.float32)
        padded[:, : rows.shape[1]] = rows
        padded[:, rows.shape[1] :] = rows[:, :1]
        spectrum = np.fft.rfft(padded, norm="forward")[:, : POINTS // 2]
        bins = np.arange(spectrum.shape[1], dtype=np.float32)
        turn = np.outer((starts - LEAD_IN * per_us).astype(np.float32), bins * (2 * np.pi / length))
        self._spectrum = spectrum * (np.cos(turn) + 1j * np.sin(turn)) * POINTS
        self._mhz = bins * (per_us / length)
        self.step = length / per_us / POINTS
        self.times = np.arange(POINTS) * self.step - LEAD_IN
        self.subcarrier_mhz = subcarrier_mhz
        self._smooth()

    def less_echo(self, size: float, delay: float) -> "Profile":
        """The same line without an echo of this relative size, `delay` µs late."""
        other = object.__new__(Profile)
        other._spectrum = self._spectrum / (1 + size * np.exp(-2j * np.pi * self._mhz * delay))
        other._mhz, other.step, other.times = self._mhz, self.step, self.times
        other.subcarrier_mhz = self.subcarrier_mhz
        other._smooth()
        return other

    def _smooth(self) -> None:
        smooth = np.fft.irfft(self._spectrum * sine_squared(self._mhz, _LUMA_NULL_MHZ), POINTS)
        porch = smooth[:, self.span(*_PORCH)].mean(axis=1, keepdims=True)
        self._spectrum[:, :1] -= porch * POINTS
        self.luma = middle(smooth - porch)
        self._sums = np.concatenate([[0.0], np.cumsum(self.luma, dtype=float)])

    @cached_property
    def rows(self) -> Floats:
        return np.fft.irfft(self._spectrum, POINTS)

    @cached_property
    def sharp(self) -> Floats:
        """The whole band. Subcarrier does not survive, as its phase changes from frame to frame."""
        return middle(self.rows)

    @cached_property
    def activity(self) -> Floats:
        """The size of whatever is not steady luminance: chroma, data, noise."""
        return middle(np.abs(self.rows - self.luma))

    @cached_property
    def noise(self) -> float:
        """RMS, from the calmest stretch of the line."""
        blocks = self.activity[: self.index(62.5) // 16 * 16].reshape(-1, 16).mean(axis=1)
        return 1.8 * float(np.sort(blocks)[2])

    @cached_property
    def envelope(self) -> Floats:
        """Peak-to-peak subcarrier."""
        band = sine_squared(self._mhz - self.subcarrier_mhz, 0.9).astype(np.float32)
        analytic: Complexes = np.fft.ifft(self._spectrum * band, POINTS)
        return 4 * middle(np.abs(analytic))

    def index(self, time: float) -> int:
        return min(max(round((time + LEAD_IN) / self.step), 0), POINTS - 1)

    def span(self, start: float, end: float) -> slice:
        first = self.index(start)
        return slice(first, max(self.index(end), first) + 1)

    def level(self, start: float, end: float) -> float:
        span = self.span(start, end)
        return float(float(self._sums[span.stop] - self._sums[span.start]) / (span.stop - span.start))
