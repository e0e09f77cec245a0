"""The vertical interval reference signal (47 CFR 73.699)."""

import math

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.sections import fit_sections
from vitsmon.analytics.composite.sync import BURST_SPAN
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.testline import Layout

NAMES = ("virs_chroma_gain", "virs_phase", "black_level")

_MARGIN = 1.5
_BURST, _BLANKING, _CHROMA, _LUMA, _BLACK = range(5)


def is_virs(layout: Layout) -> bool:
    return all(layout.of_kind(kind) for kind in ("subcarrier", "luma-reference", "black-reference"))


def measure_virs(bench: Bench, line: Line) -> None:
    layout, sheet = line.layout, bench.sheet
    chroma, luma, black = (
        layout.of_kind(kind)[0] for kind in ("subcarrier", "luma-reference", "black-reference")
    )
    first = min(each.start for each in layout.elements)
    spans = [bench.span(*BURST_SPAN), bench.span(8.7, max(first - 1.0, 9.2))]
    spans += [bench.span(each.start, each.end, _MARGIN) for each in (chroma, luma, black)]
    sections = fit_sections(line, spans, bench.noise)
    blanking = sections.level(_BLANKING)
    white = sections.level(_LUMA).minus(blanking).scaled(1 / luma.level)
    if not white.value > 5 * white.sigma:
        raise UnavailableError(f"the luminance reference of line {line.number} is lost in the noise")
    sections.level(_BLACK).minus(blanking).over(white).scaled(100).put(sheet, "black_level", 0.03)
    gain = sections.amplitude(_CHROMA).over(white).scaled(200 / chroma.level, -100)
    gain.put(sheet, "virs_chroma_gain", 0.1)
    if not all(sections.has_wave(index, 0.01 * bench.sync) for index in (_BURST, _CHROMA)):
        raise UnavailableError(f"line {line.number} has no burst or no chroma reference")
    pair = [_CHROMA, _BURST]
    sigma = math.hypot(*(sections.phasor_sigmas[pair] / sections.amplitudes[pair]))
    phase = float(np.angle(sections.phasors[_CHROMA] / sections.phasors[_BURST]))
    Estimate(phase, sigma).scaled(180 / math.pi).put(sheet, "virs_phase", 0.1)
