"""The 2T pulse and its K ratings (BT.1439 Annex 4 §2)."""

import math
from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.composite.bar import bar_height, has_bar
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, largest
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.composite.waveform import average_waveform
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import Element, Layout
from vitsmon.signals.peaks import vertex
from vitsmon.signals.recognition.profile import middle

MASK_TIMES = (2, 4, 8, 11)
"""In T from the peak."""
MASK_HEIGHTS = (4, 2, 1, 1)
"""In K."""

_CURVE_TIMES = np.array([t / 4 for t in range(-44, 45) if abs(t) >= 8])
_CURVE_SCALE = 100 / np.interp(np.abs(_CURVE_TIMES), MASK_TIMES, MASK_HEIGHTS)
_SHORTEST_2T = 0.3
"""µs at the foot; a shorter pulse is a T pulse."""


@dataclass(frozen=True)
class Pulse:
    intervals: Floats
    """Time from the peak, in T."""
    shape: Floats
    """Baseline 0, peak 1."""
    height: Estimate
    sigma: float
    """Of each point of `shape`."""
    nyquist_interval: float


def pulses_2t(layout: Layout) -> list[Element]:
    return [
        each for each in layout.of_kind("pulse") if each.level > 0 and each.end - each.start > _SHORTEST_2T
    ]


def has_pulse_and_bar(layout: Layout) -> bool:
    return bool(pulses_2t(layout)) and has_bar(layout)


def pulse_response(bench: Bench, line: Line) -> Pulse:
    element = pulses_2t(line.layout)[0]
    interval = (element.end - element.start) / 4
    wave = average_waveform(line, element.centre, 12 * interval, bench.noise)
    near = np.flatnonzero(np.abs(wave.times) < 2 * interval)
    index, top = vertex(wave.values[near])
    step = wave.times[1] - wave.times[0]
    intervals = (wave.times - wave.times[near[0]] - index * step) / interval
    baseline = _baseline(wave.values[np.abs(intervals) > 4], wave.sigma)
    height = top - baseline
    if not height > 5 * wave.sigma:
        raise UnavailableError(f"the 2T pulse of line {line.number} is lost in the noise")
    estimate = Estimate(height / element.level, 1.05 * wave.sigma / element.level)
    return Pulse(intervals, (wave.values - baseline) / height, estimate, wave.sigma / height, interval)


def k_rating(pulse: Pulse) -> Estimate:
    distance = np.abs(pulse.intervals)
    inside = (distance >= MASK_TIMES[0]) & (distance <= MASK_TIMES[-1])
    found = float((np.abs(pulse.shape) / np.interp(distance, MASK_TIMES, MASK_HEIGHTS))[inside].max())
    return largest(found, 1.03 * pulse.sigma, candidates=12).scaled(100)


def measure_k_2t(bench: Bench, line: Line) -> Pulse:
    pulse = pulse_response(bench, line)
    # A slow digitiser cuts or folds the top of the pulse's spectrum, which rings.
    samples_per_t = line.mean_per_us * pulse.nyquist_interval
    k_rating(pulse).put(bench.sheet, "k_2t", 0.2 if samples_per_t > 1.7 else 0.45)
    bench.sheet.curves["k_2t"] = (
        np.interp(_CURVE_TIMES, pulse.intervals, pulse.shape) * _CURVE_SCALE
    ).tolist()
    return pulse


def measure_pulse_and_bar(bench: Bench, line: Line) -> None:
    ratio = measure_k_2t(bench, line).height.over(bar_height(bench, line))
    ratio.scaled(100).put(bench.sheet, "pulse_bar_ratio", 0.3)
    k = Estimate(25 * math.fabs(1 / ratio.value - 1), 25 * ratio.sigma / ratio.value**2)
    k.put(bench.sheet, "k_pulse_bar", 0.08)


def _baseline(values: Floats, sigma: float) -> float:
    """The level around the pulse, which an echo must not pull."""
    level = float(middle(values))
    return float(values[np.abs(values - level) <= 2.5 * sigma + np.abs(values - level).min()].mean())
