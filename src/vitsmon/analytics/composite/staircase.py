"""Luminance non-linearity, differential gain and differential phase (BT.1439 Part 2 §3.3.1)."""

from dataclasses import replace

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, without_noise
from vitsmon.analytics.composite.sections import SHORTEST, Sections, fit_sections
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import Element, Layout
from vitsmon.signals.recognition.profile import middle

DIFFERENTIAL = tuple(f"diff_{what}_{part}" for what in ("gain", "phase") for part in ("pos", "neg", "pp"))

_RAMP_TREADS = 10
_RISER_MARGIN = 0.45
_CHROMA_MARGIN = 0.7
_LONGEST_TREAD = 5.0
_LEAST_CHROMA = 0.01
"""Peak, of the sync amplitude."""


def treads_of(layout: Layout) -> list[Element]:
    """A ramp is measured as a staircase of ten treads."""
    for ramp in layout.of_kind("ramp"):
        width, rise = (ramp.end - ramp.start) / _RAMP_TREADS, ramp.level / _RAMP_TREADS
        starts = (ramp.start + n * width for n in range(_RAMP_TREADS))
        return [ramp.moved(start, start + width, level=rise * (n + 1)) for n, start in enumerate(starts)]
    return layout.of_kind("tread")


def has_staircase(layout: Layout) -> bool:
    return len(treads_of(layout)) >= 3


def staircase_chroma(layout: Layout) -> Element | None:
    """The subcarrier that starts at blanking and runs up the staircase."""
    treads = treads_of(layout)
    if len(treads) < 3:
        return None
    over = (
        each
        for each in layout.of_kind("subcarrier")
        if each.start < treads[0].start < treads[2].start < each.end
    )
    return next(over, None)


def measure_nonlinearity(bench: Bench, line: Line) -> None:
    risers, sigma = riser_heights(bench, line)
    bench.sheet.profiles["risers"] = (risers / risers.mean()).tolist()
    spread = Estimate(float(np.ptp(risers)), 1.75 * sigma)
    spread.scaled(100 / risers.max()).put(bench.sheet, "luma_nonlinearity", 0.17)


def riser_heights(bench: Bench, line: Line) -> tuple[Floats, float]:
    """Each riser against its nominal size, in codes per white, and their standard error."""
    treads, chroma = treads_of(line.layout), staircase_chroma(line.layout)
    nominal = np.diff([0, *(each.level for each in treads)])
    if line.layout.of_kind("ramp"):  # its foot is no riser, and its exact place is not known
        treads, nominal = treads[1:], nominal[1:]
    # Each side of a riser is read close to it, clear of an echo of the riser before.
    side = min(_LONGEST_TREAD, *(each.end - each.start - 0.2 for each in treads)) / 2
    if chroma:  # a span must not hold the subcarrier's own start or end
        for room in (treads[0].start - chroma.start, chroma.end - treads[-1].start):
            side = min(side, room - _RISER_MARGIN - _CHROMA_MARGIN) if room > 2 else side
    spans = [
        bench.span(*ends)
        for each in treads
        for ends in (
            (each.start - _RISER_MARGIN - side, each.start - _RISER_MARGIN),
            (each.start + _RISER_MARGIN, each.start + _RISER_MARGIN + side),
        )
    ]
    sections = fit_sections(line, spans, bench.noise)
    sections.require_unclipped()
    before, after = sections.levels[::2], sections.levels[1::2]
    if line.layout.of_kind("ramp"):
        nominal = nominal * (sections.centres[1::2] - sections.centres[::2]) / side
    # The standard differentiates the staircase, which hides tilt; the bar says how much to take out here.
    reach = (side + 2 * _RISER_MARGIN) * ((before + after) / 2 - before[0])
    risers = (after - before - bench.tilt_per_us.value * reach) / nominal
    sigmas = np.hypot(sections.level_sigmas[::2], sections.level_sigmas[1::2]) / np.abs(nominal)
    sigma = float(np.hypot(sigmas.mean(), bench.tilt_per_us.sigma * (reach / nominal).std()))
    if not risers.max() > 4 * sigma:
        raise UnavailableError(f"the staircase of line {line.number} is lost in the noise")
    return without_noise(risers, np.full(len(risers), sigma)), sigma


def fit_treads(bench: Bench, line: Line) -> Sections:
    """The subcarrier at blanking level, and on each tread that has it."""
    treads, chroma = treads_of(line.layout), staircase_chroma(line.layout)
    assert chroma is not None
    edges = [(chroma.start, treads[0].start), *((each.start, each.end) for each in treads)]
    first, last = chroma.start + _CHROMA_MARGIN, chroma.end - _CHROMA_MARGIN
    spans = [
        bench.span(max(start + _RISER_MARGIN, first), min(end - _RISER_MARGIN, last)) for start, end in edges
    ]
    if spans[-1].end - spans[-1].start < 0.8:
        spans.pop()
    halves = []
    if min(end - start for start, end, _ in spans) > 2 * SHORTEST and not line.layout.of_kind("ramp"):
        for start, end, _ in spans:
            halves += [bench.span(start, (start + end) / 2), bench.span((start + end) / 2, end)]
    sections = fit_sections(line, [*spans, *halves], bench.noise, phases=True)
    if not sections.has_wave(0, _LEAST_CHROMA * bench.sync):
        raise UnavailableError(f"the staircase of line {line.number} has no subcarrier")
    sections.require_unclipped()
    whole = slice(len(spans))
    drift = _phase_drift(sections, slice(len(spans), None)) if halves else 0.0
    return replace(
        sections,
        phasors=sections.phasors[whole] * np.exp(-1j * drift * sections.centres[whole]),
        phasor_sigmas=sections.phasor_sigmas[whole],
        quadrature_sigmas=sections.quadrature_sigmas[whole],
        amplitudes=sections.amplitudes[whole],
    )


def _phase_drift(sections: Sections, halves: slice) -> float:
    """Radians per µs, if the phase moves at one rate within every tread.

    That is no differential phase, which moves only at the risers: it is an inserter whose subcarrier is not
    at the frequency of the bursts.
    """
    phasors, centres = sections.phasors[halves], sections.centres[halves]
    rates = np.angle(phasors[1::2] * phasors[::2].conj()) / (centres[1::2] - centres[::2])
    usual = float(middle(rates))
    return usual if np.abs(rates - usual).max() < 0.25 * abs(usual) else 0.0


def differential_curves(sections: Sections) -> dict[str, tuple[Floats, Floats]]:
    """Gain in % and phase in degrees against the first section, each with its standard errors."""
    sizes = np.abs(sections.phasors)
    gain_sigmas = sections.phasor_sigmas / sizes[0]
    phase_sigmas = sections.quadrature_sigmas / np.maximum(sizes, sections.quadrature_sigmas)
    gain = without_noise(sizes / sizes[0], gain_sigmas)
    phase = without_noise(np.angle(sections.phasors / sections.phasors[0]), phase_sigmas)
    return {
        "diff_gain": (100 * (gain / gain[0] - 1), 100 * gain_sigmas),
        "diff_phase": (np.degrees(phase - phase[0]), np.degrees(phase_sigmas)),
    }


def measure_differential(bench: Bench, line: Line) -> None:
    sections = fit_treads(bench, line)
    for name, (curve, sigmas) in differential_curves(sections).items():
        if name == "diff_phase" and not sections.has_wave(slice(None), _LEAST_CHROMA * bench.sync):
            reason = f"the subcarrier vanishes on a tread of line {line.number}"
            bench.sheet.withhold(reason, *(each for each in DIFFERENTIAL if each.startswith(name)))
            continue
        bench.sheet.profiles[name] = curve.tolist()
        sigma = 1.55 * float(sigmas.max())
        rise, fall = float(curve.max()), float(-curve.min())
        for part, value in (("pos", rise), ("neg", fall), ("pp", rise + fall)):
            Estimate(value + 0.0, sigma).put(bench.sheet, f"{name}_{part}", 0.04)
