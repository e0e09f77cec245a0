"""K for the T pulse, and the acceptance-test ratings K1 to K4 (BT.1439 Annex 4 §2.3, §3)."""

import math

import numpy as np

from vitsmon.analytics.composite.bar import bar_height, has_bar
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, largest
from vitsmon.analytics.composite.pulse import pulses_2t
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.composite.waveform import average_waveform
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import Element, Layout
from vitsmon.signals.peaks import vertex
from vitsmon.signals.recognition.profile import middle
from vitsmon.signals.shapes import gate

NAMES = ("k_t", "k1", "k2", "k3", "k4")

_TERMS = np.arange(-13, 14)
_HALF_WINDOW = 24
"""In T."""
_BAND = (np.arange(96) + 0.5) / 192
"""Frequencies up to the cut-off 1/2T, in units of 1/T."""
_NOMINAL = np.sinc(2 * _BAND) / (1 - (2 * _BAND) ** 2)
"""The spectrum of a sine-squared pulse of duration T and height 1."""


def t_pulses(layout: Layout) -> list[Element]:
    short = [each for each in layout.of_kind("pulse") if each.level > 0 and each not in pulses_2t(layout)]
    return short if has_bar(layout) else []


def measure_t_pulse(bench: Bench, line: Line) -> None:
    element, sheet = t_pulses(line.layout)[0], bench.sheet
    t = (element.end - element.start) / 2
    if line.mean_per_us * t < 1.9:
        raise UnavailableError(f"the T pulse needs at least {1.9 / t:.1f} MS/s")
    wave = average_waveform(line, element.centre, _HALF_WINDOW * t, bench.noise)
    bar = bar_height(bench, line).scaled(element.level)
    times = wave.times / t
    window = gate(times, 4 - _HALF_WINDOW, _HALF_WINDOW - 4, 8)
    shape = (wave.values - middle(wave.values[np.abs(times) > 12])) / bar.value * window
    spectrum = np.exp(-2j * np.pi * np.outer(_BAND, times)) @ shape * (times[1] - times[0])

    def filtered(values: Floats, at: Floats) -> Floats:
        return np.asarray((np.exp(2j * np.pi * np.outer(at, _BAND)) @ values).real / len(_BAND))

    near = np.linspace(-2, 2, 161)
    sigma = math.sqrt(
        float(bench.noise.density(0.5 / t * _BAND[::8]).mean()) / (line.mean_per_us * t * wave.frames)
    )
    sigma = math.hypot(sigma, bench.noise.rounding) / bar.value
    peak = Estimate(vertex(filtered(spectrum, near))[1], math.hypot(sigma, bar.sigma / bar.value))
    if not peak.value > 5 * sigma:
        raise UnavailableError("the T pulse is lost in the noise")
    ratio = Estimate(float(_NOMINAL.mean()), 0.0).over(peak)
    Estimate(25 * abs(ratio.value - 1), 25 * ratio.sigma).put(sheet, "k_t", 0.1)
    index, main = vertex(filtered(spectrum / _NOMINAL, near))
    series = filtered(spectrum / _NOMINAL, _TERMS + near[0] + index * (near[1] - near[0])) / main
    for name, rating in acceptance_ratings(series, 1.35 * sigma / main).items():
        rating.scaled(100).put(sheet, name, 0.15)


def acceptance_ratings(b: Floats, sigma: float) -> dict[str, Estimate]:
    """From the filtered impulse response at `_TERMS`, with B₀ = 1 and each term's standard error."""
    c = np.convolve(b, (0.5, 1, 0.5), "same")
    c0, distance = float(c[_TERMS == 0][0]), np.abs(_TERMS)
    echoes = (distance >= 2) & (distance < _TERMS[-1])
    weighted = np.abs(c / c0) * np.minimum(distance, 8) / 8
    near = b[distance <= 8]
    total, spread = float(near.sum()), 4.5 * sigma
    # Noise alone adds to a sum of sizes, so take its power out of each term first.
    sizes = np.sqrt(np.maximum(near**2 - sigma**2, 0))
    return {
        "k1": largest(float(weighted[echoes].max()), 1.1 * sigma, 10),
        "k2": Estimate(abs(total / c0 - 1) / 4, spread / 4),
        "k3": Estimate(abs(total - 1) / 6, spread / 6),
        "k4": Estimate(max(float(sizes.sum()) - 1, 0) / 20, 5 * sigma / 20),
    }
