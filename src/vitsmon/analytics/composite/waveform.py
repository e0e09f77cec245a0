"""A short part of a line, aligned across frames to a fraction of a sample and averaged."""

from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.composite.estimates import usual_rows
from vitsmon.analytics.composite.noise import Noise
from vitsmon.analytics.composite.sections import clipped_error
from vitsmon.analytics.composite.video import Line
from vitsmon.schemas.arrays import Floats
from vitsmon.signals.recognition.profile import fast_length, middle

_FINE_STEP = 0.008
_GUARD = 0.5


@dataclass(frozen=True)
class Waveform:
    times: Floats
    """µs from the centre that was asked for."""
    values: Floats
    sigma: float
    frames: int


def average_waveform(line: Line, centre: float, half_length: float, noise: Noise) -> Waveform:
    per_us = line.mean_per_us
    length = fast_length(2 * int((half_length + _GUARD) * per_us))
    excerpts = line.around(np.array([centre]), length // 2)
    rows = excerpts.values[0, :, :length].astype(float)
    position = np.arange(length) - length // 2
    # The FFT sees a loop, so take out the step between the two ends and put it back afterwards.
    rise = (rows[:, -1:] - rows[:, :1]) / (length - 1)
    spectra = np.fft.rfft(rows - rise * position)
    turn = ((centre - excerpts.times.T) * (2 * np.pi * per_us / length) * np.arange(spectra.shape[1])).astype(
        "f4"
    )
    spectra *= np.cos(turn) + 1j * np.sin(turn)
    spectra[:, 0] = 0
    reach = int(half_length * per_us)
    inside = slice(length // 2 - reach, length // 2 + reach + 1)
    aligned = np.fft.irfft(spectra, length)[:, inside] + rise * position[inside]
    aligned -= aligned.sum(axis=1, keepdims=True) / aligned.shape[1]
    kept = usual_rows(np.abs(aligned - middle(aligned)).max(axis=1), 2 * noise.variance**0.5, 2.0)
    if excerpts.clipped is not None:
        kept &= ~excerpts.clipped[0, :, inside].any(axis=1)
        if 2 * kept.sum() <= len(kept):
            raise clipped_error(line)
    count = np.count_nonzero(kept)
    shares = kept / count
    factor = int(1 / (_FINE_STEP * per_us)) + 1
    fine_reach, fine_middle = int(half_length * per_us * factor), length // 2 * factor
    fine = np.arange(-fine_reach, fine_reach + 1) / factor
    values = np.fft.irfft(factor * shares @ spectra, length * factor)[fine_middle - fine_reach :][: len(fine)]
    scatter = aligned - shares @ aligned
    variance = float(shares @ np.vecdot(scatter, scatter)) * count / (aligned.shape[1] * max(count - 1, 1))
    sigma = (max(noise.variance, variance) / count + noise.rounding**2) ** 0.5
    return Waveform(fine / per_us, values + float(shares @ rise[:, 0]) * fine, sigma, int(count))
