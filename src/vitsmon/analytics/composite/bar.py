"""The luminance bar: amplitude, tilt, line-time and baseline distortion (BT.1439 Part 2 §3.1, §3.4.1.3)."""

import math

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, largest
from vitsmon.analytics.composite.sections import Span, fit_sections
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import Layout

_INSET = 1.0
_POINT = 0.45
"""Half the µs over which a point on the bar is averaged."""
_BASELINE_DELAY = {625: 0.4, 525: 0.5}
_THOMSON_WIDTH = 1 / 3.3
"""A window that tapers to nothing this far from its middle has the Thomson filter's first null."""
_TOP = 3
"""The first of the points along the bar, after b1, b2 and the baseline."""


def has_bar(layout: Layout) -> bool:
    return any(bar.end - bar.start > 2 * _INSET + 1 for bar in layout.of_kind("bar")[:1])


def blanking_span(bench: Bench, layout: Layout) -> Span:
    """b1, or the back porch on a line that names no such place."""
    named = layout.of_kind("blanking")
    return bench.span(named[0].start, named[0].end) if named else bench.span(6.15, 7.4)


def bar_height(bench: Bench, line: Line) -> Estimate:
    """b2 − b1 of this line, scaled to full white."""
    if bench.bar and line is next(bench.video.carrying(has_bar)):
        return bench.bar
    bar = line.layout.of_kind("bar")[0]
    spans = [blanking_span(bench, line.layout), bench.span(bar.centre - 1, bar.centre + 1)]
    sections = fit_sections(line, spans, bench.noise)
    return _positive(sections.level(1).minus(sections.level(0)).scaled(1 / bar.level))


def measure_bar(bench: Bench, line: Line) -> None:
    bar, sheet = line.layout.of_kind("bar")[0], bench.sheet
    length = bar.end - bar.start - 2 * _INSET
    points = np.linspace(bar.start + _INSET, bar.end - _INSET, int(length / 0.8) + 2)
    spans = [blanking_span(bench, line.layout), bench.span(bar.centre - 1, bar.centre + 1)]
    after = bar.end + _BASELINE_DELAY[bench.video.raster.lines]
    spans.append(bench.span(after - _THOMSON_WIDTH, after + _THOMSON_WIDTH))
    sections = fit_sections(
        line, [*spans, *(bench.span(t - _POINT, t + _POINT) for t in points)], bench.noise
    )
    sections.require_unclipped(slice(_TOP, None))
    b1, b2, b3, b4 = (sections.level(index) for index in (0, 1, _TOP, -1))
    height = _positive(b2.minus(b1))
    bench.bar = height.scaled(1 / bar.level)
    tilt = b4.minus(b3).over(height)
    bench.tilt_per_us = _steady_slope(points, sections.levels[_TOP:], b3.sigma).over(height)
    tilt.scaled(100).put(sheet, "bar_tilt", 0.03)
    departures, sigmas = np.abs(sections.levels[_TOP:] - b2.value), sections.level_sigmas[_TOP:]
    departure = float(departures.max())
    # Where two frames disagree at the worst point, that may be a dropout in one of them.
    sigma = math.hypot(max(float(sigmas.mean()), 0.8 * float(sigmas[departures.argmax()])), b2.sigma)
    largest(departure, sigma, len(points)).over(height).scaled(100).put(sheet, "line_time_distortion", 0.05)
    top = np.interp(np.linspace(points[0], points[-1], 9), points, sections.levels[_TOP:] - b2.value)
    sheet.curves["line_time_distortion"] = (100 / height.value * top).tolist()
    with sheet.attempt("baseline_distortion"):
        if after > bench.video.raster.period - 1.2:
            raise UnavailableError(f"the bar of line {line.number} ends too near the line sync")
        sections.level(2).minus(b1).over(height).scaled(100).put(sheet, "baseline_distortion", 0.25)


def _steady_slope(times: Floats, levels: Floats, sigma: float) -> Estimate:
    """The slope that both halves of the bar share. An echo makes a step in only one of them."""
    half = (len(times) + 1) // 2
    offsets = times[:half] - times[:half].mean()
    leverage = float(offsets @ offsets)
    first, second = float(offsets @ levels[:half]) / leverage, float(offsets @ levels[-half:]) / leverage
    return Estimate(min(first, second, key=abs) if first * second > 0 else 0.0, sigma / math.sqrt(leverage))


def _positive(height: Estimate) -> Estimate:
    if not height.value > 3 * height.sigma:
        raise UnavailableError("the bar is lost in the noise")
    return height
