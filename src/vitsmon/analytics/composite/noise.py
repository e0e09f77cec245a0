"""The noise spectrum, from quiet lines or else from frame-to-frame differences."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from vitsmon.analytics.composite.estimates import usual_rows
from vitsmon.analytics.composite.video import Line, Video
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.composite import FIELD_SYNC, LEAD_IN, QUIET
from vitsmon.signals.recognition.profile import fast_length, middle
from vitsmon.signals.shapes import sine_squared, stretches

_ACTIVE = (11.0, 62.0)
_SYNC_TIP = (0.8, 4.0)
_BAND = 0.5
"""MHz; the spectrum is averaged over bands this wide for working out uncertainties."""


@dataclass(frozen=True)
class Noise:
    mhz: Floats
    power: Floats
    """In each bin, in codes squared."""
    duration: float
    """The independent µs behind it."""
    rows: int
    quantum: float
    unfit: str | None
    """Why this is good only for uncertainties, and not for S/N."""
    quiet_rows: Floats | None = None
    """The quiet lines themselves, less their mean."""

    @cached_property
    def variance(self) -> float:
        return max(float(self.power.sum()), self.quantum**2 / 12)

    @cached_property
    def _bands(self) -> Floats:
        size = max(round(_BAND / self.mhz[1]), 1)
        means = self.power[: len(self.power) // size * size].reshape(-1, size).mean(axis=1)
        return np.asarray(np.maximum(means * len(self.power), self.quantum**2 / 12 + 1e-24))

    def density(self, mhz: Floats | float) -> Floats:
        """The variance that each sample would have if noise were everywhere as strong as it is here."""
        return self._bands.take(np.asarray(mhz / _BAND, np.intp), mode="clip")

    @cached_property
    def rounding(self) -> float:
        """The error of a steady level that too little noise fails to dither, and no averaging removes."""
        if not self.quantum:
            return 0.0
        dither = max(float(self.power.sum()) / self.quantum**2 - 1 / 12, 0.0)
        return self.quantum / math.sqrt(12) * math.exp(-2 * math.pi**2 * dither)


def measure_noise(video: Video) -> Noise:
    quiet = video.named(QUIET)
    if quiet:
        span = _span(video, *_ACTIVE)
        rows = np.concatenate([line.rows[:, span] for line in quiet])
        rows -= rows.mean(axis=1, keepdims=True)
        clipped = sum(int(line.clipped[:, span].sum()) for line in quiet if line.clipped is not None)
        unfit = "the noise is clipped by the digitiser" if clipped > 0.002 * rows.size else None
        return _spectrum(video, rows, _hann(rows.shape[1]), unfit, independence=1.0, quiet=True)
    windows = [(line, _plain_parts(video, line)) for line in video.carrying(bool) if len(line.rows) > 1]
    line, window = max(windows, key=lambda pair: pair[1].sum(), default=(video.every_row, np.zeros(1)))
    if window.sum() > 2 * video.per_us:
        differences = np.diff(line.rows, axis=0) / math.sqrt(2)
        return _spectrum(video, differences, window, None, independence=2 / 3, quiet=False)
    tips = np.concatenate([each.rows[:, _span(video, *_SYNC_TIP)] for each in video.lines])
    unfit = "there is no quiet line, and no plain test line in two frames to compare"
    if broad := video.named(FIELD_SYNC):
        tips = broad[0].rows[:, _span(video, 9.0, 25.0)]
    return _spectrum(video, tips, _hann(tips.shape[1]), unfit, independence=1.0, quiet=False)


_hann = lru_cache(maxsize=32)(np.hanning)


def _span(video: Video, start: float, end: float) -> slice:
    return slice(int((start + LEAD_IN) * video.per_us), int((end + LEAD_IN) * video.per_us))


def _plain_parts(video: Video, line: Line) -> Floats:
    """A window over the parts of a line that are the same in every frame, wherever its samples fall."""
    times = np.arange(line.rows.shape[1]) / video.per_us - LEAD_IN
    window = np.zeros(len(times))
    for start, end, over in stretches(line.layout.elements, *_ACTIVE):
        plain = not any(
            each.kind in ("subcarrier", "packet", "chroma-pulse", "pulse", "sinc") for each in over
        )
        span = _span(video, start, end)
        if plain and end - start > 1.5 and (line.clipped is None or not line.clipped[:, span].any()):
            inward = np.minimum(times[span] - start, end - times[span])
            window[span] = 1 - sine_squared(np.maximum(inward, 0), 0.7)
    return window


def _spectrum(
    video: Video, rows: Floats, window: Floats, unfit: str | None, independence: float, quiet: bool
) -> Noise:
    window = window.astype(np.float32)
    ramp = np.arange(len(window), dtype=np.float32)
    ramp -= ramp @ window / window.sum()
    basis = np.array([window, ramp * window])
    # Level and slope are hum and tilt, which lie below the band.
    tapered = rows * window - (rows @ basis.T / np.array([window.sum(), ramp @ basis[1]], np.float32)) @ basis
    length = fast_length(len(window))
    spectra = np.fft.rfft(tapered, length, norm="ortho")  # the default scaling would drop to double precision
    energy = float(window @ window)
    powers = np.abs(spectra) ** 2
    totals = powers.sum(axis=1) * (2 / energy)
    keep = usual_rows(totals, 0.02 * video.quantum**2, 2.0)
    if quiet:
        undisturbed = np.abs(rows).max(axis=1) <= impulse_threshold(float(middle(totals)), video.quantum)
        keep = keep & undisturbed if (keep & undisturbed).any() else keep
    count = int(keep.sum())
    duration = count * independence * energy**2 / float(window**2 @ window**2) / video.per_us
    mhz = np.arange(powers.shape[1]) * (video.per_us / length)
    power = (keep.astype(np.float32) @ powers).astype(float) * (2 / (energy * count))
    return Noise(mhz, power, duration, count, video.quantum, unfit, rows if quiet else None)


def impulse_threshold(variance: float, quantum: float) -> float:
    """Gaussian noise passes this about once in 10¹⁰ samples."""
    return 6.5 * math.sqrt(variance) + 1.5 * quantum
