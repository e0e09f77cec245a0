"""Series with one value for each line: smoothing them, and parting them from the noise of their estimates."""

import math

import numpy as np

from vitsmon.schemas.arrays import Array, Bools, Floats
from vitsmon.signals.recognition.profile import fast_length


def smoothed(values: Array, length: int) -> Array:
    """A centred running mean of an odd `length`, shortened at the ends."""
    sums = np.concatenate([np.zeros(1, values.dtype), np.cumsum(values)])
    places = np.arange(len(values))
    first, last = np.maximum(places - length // 2, 0), np.minimum(places + length // 2 + 1, len(values))
    return np.asarray((sums[last] - sums[first]) / (last - first))


def above_noise(halves: Floats) -> tuple[Floats, float]:
    """The mean of two estimates for each line, less what their disagreement explains; and its RMS error.

    It is a Wiener filter. Frequencies at which nothing stands out of the noise are dropped.
    """
    count, mean = len(halves), halves.mean(axis=1, dtype=np.float64)
    centre = mean.mean()
    mirrored = np.concatenate([mean, mean[::-1]]) - centre  # no step where the ends meet
    size = 2 * fast_length(count)
    spectrum = np.fft.rfft(np.pad(mirrored, (size // 2 - count,) * 2, "wrap"))
    noise = float(np.var(halves[:, 0] - halves[:, 1])) / 4 + 1e-30
    powers = np.abs(spectrum) ** 2 / (size * noise)
    lines = powers > 2 * np.log(count) + 8
    bands = smoothed(np.minimum(powers, 2 * np.log(count) + 8), 63)
    gains = np.where(lines, 1, (bands > 2.2) * (1 - 1 / np.maximum(bands, 1)))
    values = np.fft.irfft(spectrum * gains)[size // 2 - count :][:count] + centre
    return values, math.sqrt(noise * (gains.sum() + math.log(count) + 4) / count)


def bridged(values: Floats, known: Bools) -> Floats:
    """Each column with straight lines across the rows that are not known."""
    places = np.arange(len(values))
    return np.stack([np.interp(places, places[known], each) for each in values[known].T], axis=1)


def detrended(values: Floats) -> Floats:
    """Each column less a straight line. The ends weigh less, or a few slow cycles would tilt it."""
    places = np.linspace(-1, 1, len(values))
    weights = places * np.cos(np.pi / 2 * places) ** 2
    return np.asarray(values - np.outer(places, weights @ values / (weights @ places)))
