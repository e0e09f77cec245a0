"""Hum and low-frequency noise, from the level taken on every line (BT.1439 Part 2 §3.2.2, §3.2.3)."""

import math
from functools import lru_cache

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.composite import NO_LEVEL
from vitsmon.signals.peaks import vertex
from vitsmon.signals.porch import porch_weights

_MAINS = np.outer((50.0, 60.0), np.linspace(0.99, 1.01, 9))
_HARMONICS = np.arange(1, 5)
_GROUP = 12
_SHORTEST = 0.03
_CYCLE = np.exp(2j * np.pi * np.outer(np.arange(96) / 96, _HARMONICS))
_LOWEST_HZ = 500.0
_TAPS = np.arange(-47, 48)
_BURST_LEAKAGE = 1e-4
"""RMS, of white: what the burst may leave in a line's level. SECAM's carriers leave five times that."""


def measure_hum(bench: Bench) -> None:
    white, video = bench.white(), bench.video
    fields, lines = video.levels.shape
    groups = np.sort(video.levels[:, : lines // _GROUP * _GROUP].reshape(fields, -1, _GROUP), axis=2)
    counts = video.field_starts[:, None] / video.detail.period + _GROUP * np.arange(groups.shape[1])
    whole = groups[:, :, 0] != NO_LEVEL
    times = counts[whole] / video.raster.line_hz
    if len(times) < 24 or times[-1] - times[0] < _SHORTEST:
        raise UnavailableError("hum needs 30 ms of unbroken signal")
    levels = groups[whole][:, 2:-2].mean(axis=1) * video.detail.level_step
    levels -= levels.mean()
    hertz = _mains_frequency(times, levels)
    phase = 2 * np.pi * hertz * np.outer(_HARMONICS, times)
    basis = np.concatenate([np.cos(phase), np.sin(phase), np.ones((1, len(times)))])
    inverse = np.linalg.inv(basis @ basis.T + 1e-9 * np.eye(len(basis)))
    fit = inverse @ (basis @ levels)
    residual = levels - fit @ basis
    variance = float(residual @ residual) / (len(times) - len(basis)) * float(inverse.diagonal()[:-1].mean())
    phasors = fit[:4] - 1j * fit[4:8]
    real = np.sqrt(np.maximum(1 - 4 * variance / (np.abs(phasors) ** 2 + 1e-30), 0))
    wave = (_CYCLE @ (phasors * real / np.sinc(hertz * _HARMONICS * _GROUP / video.raster.line_hz))).real
    size = Estimate(float(np.ptp(wave)), math.hypot(3 * math.sqrt(variance), bench.noise.rounding))
    size.over(white).scaled(100).put(bench.sheet, "hum", 0.02 + 0.5 * size.value / white.value)


def _mains_frequency(times: Floats, levels: Floats) -> float:
    phase = (2 * np.pi * np.outer(_MAINS, times)).astype(np.float32)
    turns = np.cos(phase) + 1j * np.sin(phase)
    wave = levels.astype(np.float32)
    power = (np.abs(turns @ wave) ** 2 + np.abs((turns * turns) @ wave) ** 2).reshape(_MAINS.shape)
    family = int(power.max(axis=1).argmax())
    return float(_MAINS[family, 0] + vertex(power[family])[0] * (_MAINS[family, 1] - _MAINS[family, 0]))


def measure_low_frequency_noise(bench: Bench) -> None:
    white, video, noise = bench.white(), bench.video, bench.noise
    steps = video.levels[(video.levels[:, 1:-8] != NO_LEVEL).all(axis=1), 1:-8]
    if not len(steps) or steps.shape[1] <= len(_TAPS):
        raise UnavailableError("no field has a level for every line")
    high_pass, step = _high_pass(video.raster.line_hz), video.detail.level_step
    # Sampling once a line folds wideband noise into this band; its spectrum says how much.
    response = _porch_response(round(video.per_us, 1), len(noise.power))
    folded = float(response @ noise.power) + step**2 / 12 + noise.rounding**2
    leakage = _BURST_LEAKAGE * white.value * (1 if video.system.burst else 5)
    floor = folded * float(high_pass @ high_pass) + leakage**2
    least = floor * (1.6 + 3 / math.sqrt(noise.rows))
    series = steps.ravel() * step
    variance = float(series @ series) / len(series)
    if variance >= least:  # filtering could only make it smaller
        edge = int(_TAPS[-1])
        series = np.convolve(series, high_pass, "same").reshape(steps.shape)[:, edge:-edge].ravel()
        variance = float(series @ series) / len(series)
    if variance < least:
        bound = 20 * math.log10(white.value / (6.6 * math.sqrt(floor)))
        raise UnavailableError(f"none stands out of the wideband noise (over {bound:.0f} dB)")
    size = _peak_to_peak(series, variance, floor)
    error = 0.5 + 9 * math.sqrt(floor / variance)
    white.over(Estimate(size, 0.0)).decibels().put(bench.sheet, "snr_low_frequency", error)


def _peak_to_peak(series: Floats, variance: float, floor: float) -> float:
    """Less the floor's share, which adds to a tone's peaks but only to the power of other noise."""
    spare = len(series) // 2000
    low, high = np.partition(series, (spare, -spare - 1))[[spare, -spare - 1]]
    squares = series * series
    kurtosis = (float(squares @ squares) / len(series) - 3 * variance**2) / (variance - floor) ** 2
    tone_like = min(max(kurtosis / -1.5, 0.0), 1.0)
    as_tone = max(high - low - 5 * math.sqrt(floor), 2 * math.sqrt(variance - floor))
    return float(tone_like * as_tone + (1 - tone_like) * (high - low) * math.sqrt(1 - floor / variance))


@lru_cache(maxsize=2)
def _high_pass(line_hz: float) -> Floats:
    low_pass = np.sinc(2 * _LOWEST_HZ / line_hz * _TAPS) * np.blackman(len(_TAPS))
    return np.asarray((_TAPS == 0) - low_pass / low_pass.sum())


@lru_cache(maxsize=32)
def _porch_response(per_us: float, bins: int) -> Floats:
    return np.abs(np.fft.rfft(porch_weights(per_us * 1e6), 2 * (bins - 1))) ** 2
