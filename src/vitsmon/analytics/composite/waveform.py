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
    index, times = line.around(np.array([centre]), length // 2)
    index = index[:, 0, :length]
    rows = line.rows.take(index, mode="clip").astype(float)
    rows -= rows.sum(axis=1, keepdims=True) / length
    # The FFT sees a loop, so take out the step between the two ends and put it back afterwards.
    rise = (rows[:, -1:] - rows[:, :1]) / (length - 1)
    late = (times - centre) * per_us
    spectra = np.fft.rfft(rows - rise * (np.arange(length) + late))
    spectra *= np.exp(-2j * np.pi / length * late * np.arange(spectra.shape[1]))
    spectra[:, 0] = 0
    position: Floats = np.arange(float(length)) - length // 2
    inside = np.abs(position) <= half_length * per_us
    aligned = (np.fft.irfft(spectra, length) + rise * position)[:, inside]
    aligned -= aligned.sum(axis=1, keepdims=True) / aligned.shape[1]
    distances = np.abs(aligned - middle(aligned)).max(axis=1)
    kept = usual_rows(distances, 2 * noise.variance**0.5, 2.0)
    if line.clipped is not None:
        kept &= ~line.clipped.take(index[:, inside], mode="clip").any(axis=1)
        if 2 * kept.sum() <= len(kept):
            raise clipped_error(line)
    count = int(kept.sum())
    factor = int(1 / (_FINE_STEP * per_us)) + 1
    position = np.arange(length * factor) / factor - length // 2
    values = np.fft.irfft(spectra[kept].sum(axis=0) * (factor / count), length * factor)
    values += float(rise[kept].sum()) / count * position
    offsets = position / per_us
    wanted = np.abs(offsets) <= half_length
    scatter = (aligned[kept] - aligned[kept].sum(axis=0) / count).ravel()
    variance = max(noise.variance, float(scatter @ scatter) / (aligned.shape[1] * max(count - 1, 1)))
    return Waveform(offsets[wanted], values[wanted], (variance / count + noise.rounding**2) ** 0.5, count)


def vertex(values: Floats) -> tuple[float, float]:
    """Index and height of the peak, by a parabola through the highest value and its neighbours."""
    best = min(max(int(values.argmax()), 1), len(values) - 2)
    before, at, after = values[best - 1 : best + 2].tolist()
    bend = before - 2 * at + after
    offset = min(max((before - after) / (2 * bend), -1.0), 1.0) if bend < 0 else 0.0
    return best + offset, at - (before - after) * offset / 4
