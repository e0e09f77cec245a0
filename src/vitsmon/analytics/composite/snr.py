"""Random, periodic and impulsive noise against the bar (BT.1439 Part 2 §3.2)."""

import math

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.noise import impulse_threshold
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.analytics.weighting import unified_weighting
from vitsmon.signals.recognition.profile import middle

BAND_MHZ = 5.0

_BEYOND_ANY_LIMIT = 80.0
"""dB. A digitiser whose own rounding is this far down may stand in for noise that it cannot resolve."""
_TONE_BINS = 3
_FLOOR_BINS = 24


def measure_random_noise(bench: Bench) -> None:
    white, noise = bench.white(), bench.noise
    if noise.unfit:
        raise UnavailableError(noise.unfit)
    band = noise.mhz <= BAND_MHZ
    mhz, power = noise.mhz[band], noise.power[band]
    if noise.power.sum() < max(noise.quantum**2 / 14, (1e-7 * white.value) ** 2):
        step = noise.quantum or 1e-6 * white.value
        power = np.full(len(power), step**2 / 12 / len(noise.power))
        bound = 20 * math.log10(white.value / math.sqrt(power.sum()))
        if bound < _BEYOND_ANY_LIMIT:
            raise UnavailableError(
                f"the noise is too small for this digitiser to resolve (over {bound:.0f} dB)"
            )
    for name, weighted in (("snr_unweighted", power), ("snr_weighted", power * unified_weighting(mhz * 1e6))):
        total = float(weighted.sum())
        if not total > 0:
            raise UnavailableError("there is no noise in the video band to measure")
        bandwidth = total**2 / float(weighted @ weighted) * mhz[1]
        rms = Estimate(math.sqrt(total), math.sqrt(total / (4 * bandwidth * noise.duration)))
        white.over(rms).decibels().put(bench.sheet, name, 0.12)


def measure_periodic_noise(bench: Bench) -> None:
    white, noise = bench.white(), bench.noise
    if noise.unfit:
        raise UnavailableError(noise.unfit)
    count = int(BAND_MHZ / noise.mhz[1]) // _FLOOR_BINS * _FLOOR_BINS + _FLOOR_BINS
    power = noise.power[:count]
    if noise.quiet_rows is None or len(power) < count:
        raise UnavailableError("there is no quiet line")
    floors = middle(power.reshape(-1, _FLOOR_BINS).T)
    floors = np.maximum(floors, np.maximum(np.roll(floors, 1), np.append(floors[1:], 0)) / 2)
    floor = np.repeat(floors, _FLOOR_BINS) + (noise.quantum**2 / 12 + (1e-5 * white.value) ** 2) / len(
        noise.power
    )
    threshold = 1 + 7 / math.sqrt(noise.rows) + 24 / noise.rows
    excess = np.where((power > threshold * floor) & (noise.mhz[:count] <= BAND_MHZ), power - floor, 0)
    peak = int(excess.argmax())
    if not excess[peak]:
        bound = 20 * math.log10(white.value / math.sqrt(16 * threshold * floor.max()))
        raise UnavailableError(f"no tone stands out of the noise (over {bound:.0f} dB)")
    around = slice(max(peak - _TONE_BINS, 0), peak + _TONE_BINS + 1)
    tone = max(float((power - floor)[around].sum()), float(excess[peak]))
    sigma = math.sqrt(8 * 2 * floor[peak] / noise.rows)
    white.over(Estimate(math.sqrt(8 * tone), sigma)).decibels().put(bench.sheet, "snr_periodic", 0.2)
    bench.sheet.notes.append(f"The strongest tone is at {noise.mhz[peak]:.2f} MHz.")


def measure_impulsive_noise(bench: Bench) -> None:
    white, noise = bench.white(), bench.noise
    if noise.quiet_rows is None:
        raise UnavailableError("there is no quiet line")
    sizes = np.abs(noise.quiet_rows)
    row, at = divmod(int(sizes.argmax()), sizes.shape[1])
    threshold = impulse_threshold(noise.variance, noise.quantum) + 0.005 * white.value
    if sizes[row, at] <= threshold:
        bound = 20 * math.log10(white.value / threshold)
        raise UnavailableError(f"no impulse stands out of the noise (over {bound:.0f} dB)")
    values = noise.quiet_rows[row] - middle(noise.quiet_rows[row])
    reach = int(bench.video.per_us)
    values = values[max(at - reach, 0) : at + reach]
    swings = [
        swing for swing in (float(values.max()), float(-values.min())) if swing > 4 * noise.variance**0.5
    ]
    size = Estimate(sum(swings) or float(sizes[row, at]), 1.5 * math.sqrt(noise.variance))
    white.over(size).decibels().put(bench.sheet, "snr_impulsive", 0.7)
