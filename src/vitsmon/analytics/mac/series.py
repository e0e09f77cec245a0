"""Series with one value for each line: smoothing them, and parting them from the noise of their estimates."""

import numpy as np

from vitsmon.schemas.arrays import Array, Floats


def smoothed(values: Array, length: int) -> Array:
    """A centred running mean of an odd `length`, shortened at the ends."""
    sums = np.concatenate([np.zeros(1, values.dtype), np.cumsum(values)])
    places = np.arange(len(values))
    first, last = np.maximum(places - length // 2, 0), np.minimum(places + length // 2 + 1, len(values))
    return np.asarray((sums[last] - sums[first]) / (last - first))


def followed(halves: Floats, length: int) -> Floats:
    """The mean of two estimates for each line: smoothed, but for as much as they agree on."""
    mean = halves.mean(axis=1, dtype=np.float64)
    slow = smoothed(mean, length)
    noise = np.var(halves[:, 0] - halves[:, 1]) / 4
    return np.asarray(slow + (mean - slow) * max(1 - 1.5 * noise / (np.var(mean - slow) + 1e-30), 0))


def above_noise(halves: Floats) -> tuple[Floats, float]:
    """Those frequencies of two estimates' mean that their disagreement cannot explain; and its RMS error."""
    count = len(halves)
    mirrored = np.concatenate([halves, halves[::-1]])  # no step where the ends meet
    spectrum = np.fft.rfft(mirrored.mean(axis=1))
    noise = float(np.var(halves[:, 0] - halves[:, 1]) / 4)
    kept = np.abs(spectrum) ** 2 > (2 * np.log(count) + 8) * 2 * count * noise
    error = np.sqrt(noise * (np.count_nonzero(kept) + np.log(count) + 4) / count)
    return np.fft.irfft(spectrum * kept)[:count], float(error)


def detrended(values: Floats) -> Floats:
    """Less the best straight line along the first axis."""
    places = np.linspace(-1, 1, len(values))
    centred = values - values.mean(axis=0)
    return np.asarray(centred - np.multiply.outer(places, places @ centred / (places @ places)))
