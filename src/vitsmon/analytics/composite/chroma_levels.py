"""Chroma non-linearity and intermodulation, from element G (BT.1439 Part 2 §3.3.1.2, §3.3.1.4)."""

import math

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, largest, without_noise
from vitsmon.analytics.composite.sections import SHORTEST, Span, fit_sections
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.testline import Element, Layout

NONLINEAR = ("chroma_nonlinear_gain", "chroma_nonlinear_phase")

_MARGIN = 0.8
_LEAST_CHROMA = 0.004


def element_g(layout: Layout) -> list[Element]:
    """The first run of touching subcarrier sections on a pedestal that goes on after them."""
    run: list[Element] = []
    for section in sorted(layout.of_kind("subcarrier"), key=lambda each: each.start):
        if run and section.start > run[-1].end + 0.2:
            break
        run.append(section)
    return run if run and _pedestal(layout, run) else []


def measure_element_g(bench: Bench, line: Line) -> None:
    run = element_g(line.layout)
    spans = [bench.span(each.start, each.end, _MARGIN) for each in run]
    plain = _plain_pedestal(bench, line.layout, run)
    sections = fit_sections(line, [*spans, plain] if plain else spans, bench.noise, phases=len(run) == 3)
    if not sections.has_wave(len(run) - 1, _LEAST_CHROMA * bench.sync):
        raise UnavailableError(f"line {line.number} has no subcarrier")
    with bench.sheet.attempt("chroma_luma_intermod"):
        if not plain:
            raise UnavailableError(f"line {line.number} has too little plain pedestal after its chroma")
        shift = sections.level(len(run) - 1).minus(sections.level(len(run)))
        shift.over(bench.white()).scaled(100).put(bench.sheet, "chroma_luma_intermod", 0.05)
    with bench.sheet.attempt(*NONLINEAR):
        if len(run) != 3:
            raise UnavailableError(f"line {line.number} carries a chroma bar, not the three-level signal")
        sections.require_unclipped(slice(3))
        if not sections.has_wave(slice(3), _LEAST_CHROMA * bench.sync):
            raise UnavailableError(f"the smallest section of line {line.number} is lost in the noise")
        phasors, sigmas = sections.phasors[:3], sections.phasor_sigmas[:3]
        gains = [
            Estimate(abs(z), sigma).scaled(1 / e.level)
            for z, sigma, e in zip(phasors, sigmas, run, strict=True)
        ]
        errors = [gains[outer].over(gains[1]).scaled(100, -100) for outer in (0, 2)]
        worst = max(largest(abs(error.value), error.sigma, 1.8) for error in errors)
        Estimate(worst.value, 1.15 * errors[0].sigma).put(bench.sheet, NONLINEAR[0], 0.1)
        bench.sheet.curves[NONLINEAR[0]] = [error.value for error in errors]
        bench.sheet.curves[NONLINEAR[1]] = np.angle(phasors / phasors[2], deg=True).tolist()
        phase_sigmas = np.degrees(sections.quadrature_sigmas[:3] / np.abs(phasors))
        phases = without_noise(np.angle(phasors / phasors[2], deg=True), phase_sigmas)
        spread = Estimate(float(np.ptp(phases)), 1.15 * math.hypot(phase_sigmas[0], phase_sigmas[1]))
        spread.put(bench.sheet, NONLINEAR[1], 0.06)


def _pedestal(layout: Layout, run: list[Element]) -> Element | None:
    under = (
        each for each in layout.of_kind("level") if each.start < run[0].start and each.end > run[-1].end + 0.8
    )
    return next(under, None)


def _plain_pedestal(bench: Bench, layout: Layout, run: list[Element]) -> Span | None:
    pedestal = _pedestal(layout, run)
    assert pedestal is not None
    start = run[-1].end
    end = min([pedestal.end, *(each.start for each in layout.elements if each.start > start + 0.2)])
    margin = min(1.0, 0.25 * (end - start))
    span = bench.span(start, end, margin)
    return span if span.end - span.start >= SHORTEST and margin > 0.3 else None
