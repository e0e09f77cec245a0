"""Chroma-luma gain and delay from a modulated sine-squared pulse (BT.1439 Part 2 §3.4.2)."""

import math

import numpy as np

from vitsmon.analytics.composite.bar import blanking_span
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, usual_rows
from vitsmon.analytics.composite.sections import clipped_error, fit_rows
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.testline import Element, Layout
from vitsmon.signals.peaks import vertex
from vitsmon.signals.recognition.profile import middle
from vitsmon.signals.shapes import sine_squared

_DELAYS = np.linspace(-0.9, 0.9, 13)
_LEAST_CHROMA = 0.02


def colour_pulses(layout: Layout) -> list[Element]:
    return [each for each in layout.of_kind("chroma-pulse") if each.mhz is None]


def measure_chroma_pulse(bench: Bench, line: Line) -> None:
    gain, delay = gain_and_delay(bench, line, colour_pulses(line.layout)[0])
    gain.scaled(100, -100).put(bench.sheet, "chroma_luma_gain", 0.15)
    delay.scaled(1e3).put(bench.sheet, "chroma_luma_delay", 1.0)


def gain_and_delay(bench: Bench, line: Line, pulse: Element) -> tuple[Estimate, Estimate]:
    """The pulse's modulated part against its luminance: their ratio, and how many µs later it comes.

    Both parts go through the filter that matches their common envelope, so its exact shape cancels.
    """
    mhz, half, per_us = (
        pulse.mhz or bench.video.subcarrier_mhz,
        (pulse.end - pulse.start) / 2,
        line.mean_per_us,
    )
    reach = int((half + _DELAYS[-1]) * per_us)
    excerpts = line.around(np.array([pulse.centre]), reach)
    offsets = np.arange(-reach, reach + 1) / per_us
    blanking = fit_rows(line, [blanking_span(bench, line.layout)], bench.noise)
    rows = excerpts.values[0] - blanking.levels
    filters = sine_squared((offsets[:, None] - _DELAYS).astype(np.float32), half).astype(float)
    phase = 2 * np.pi * mhz * offsets
    luma = rows @ filters
    chroma = 2 * ((rows * np.cos(phase)) @ filters - 1j * ((rows * np.sin(phase)) @ filters))
    sizes = np.concatenate([luma, np.abs(chroma)], axis=1)
    envelope = filters[:, len(_DELAYS) // 2]
    energy, slope_energy = float(envelope @ envelope), float((np.diff(envelope) ** 2).sum()) * per_us**2
    low, high = float(bench.noise.density(0.2)), 2 * float(bench.noise.density(mhz))
    kept = usual_rows(np.abs(sizes - middle(sizes)).max(axis=1), 3 * math.sqrt(energy * max(low, high)), 3.0)
    if excerpts.clipped is not None:
        kept &= ~excerpts.clipped[0][:, np.abs(offsets) < half].any(axis=1)
        if 2 * kept.sum() <= len(kept):
            raise clipped_error(line)
    count, chroma = int(kept.sum()), chroma[kept]
    turned = (chroma * np.exp(-1j * np.angle(chroma.sum(axis=1)))[:, None]).sum(axis=0) / count
    luma_at, luma_peak = vertex(luma[kept].sum(axis=0) / count)
    chroma_at, chroma_peak = vertex(np.abs(turned))
    if not chroma_peak > _LEAST_CHROMA * luma_peak + 4 * math.sqrt(energy * high) or not luma_peak > 0:
        raise UnavailableError(f"the modulated pulse of line {line.number} has no subcarrier")
    if not 0.5 < chroma_at < len(_DELAYS) - 1.5:
        raise UnavailableError("chroma and luminance are more than 800 ns apart")
    luma_variance = energy * low + float(envelope.sum()) ** 2 * float(blanking.level_variance[0])
    rounding = bench.noise.rounding * float(envelope.sum())
    gain = Estimate(chroma_peak, math.sqrt(energy * high / count)).over(
        Estimate(luma_peak, math.hypot(math.sqrt(luma_variance / count), rounding))
    )
    timing_variance = (low / luma_peak**2 + high / chroma_peak**2) * energy**2 / slope_energy / count
    return gain, Estimate((chroma_at - luma_at) * (_DELAYS[1] - _DELAYS[0]), 1.1 * math.sqrt(timing_variance))
