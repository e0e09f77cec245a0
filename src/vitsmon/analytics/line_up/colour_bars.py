"""Luminance, chroma and phase of each colour bar against its nominal value."""

import math

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.sections import SHORTEST, Sections, Span, fit_rows, fit_sections
from vitsmon.analytics.composite.sync import BURST_SPAN
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.line_up.reference_white import reference_white
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.catalogue.line_up import BAR_COLOURS
from vitsmon.schemas.testline import Layout
from vitsmon.signals.bars import Bars, standard_bars
from vitsmon.signals.fullfield import COLOUR_BARS

COLOURED = BAR_COLOURS[1:-1]
CHROMA_NAMES = tuple(f"bars_{colour}_{part}" for part in ("chroma", "phase") for colour in COLOURED)
NAMES = (*(f"bars_{colour}_luma" for colour in BAR_COLOURS), *CHROMA_NAMES)

_MARGIN = 1.2
_BURST, _BLANKING, _FIRST_BAR = range(3)


def is_colour_bars(layout: Layout) -> bool:
    return layout.name == COLOUR_BARS and len(layout.of_kind("level")) == len(BAR_COLOURS) - 1


def measure_colour_bars(bench: Bench, line: Line) -> None:
    sheet, white, levels = bench.sheet, reference_white(bench), line.layout.of_kind("level")
    porch = bench.span(8.3, 8.9) if bench.video.system.burst else bench.span(*BURST_SPAN)
    spans = [bench.span(*BURST_SPAN), porch, *(bench.span(each.start, each.end, _MARGIN) for each in levels)]
    black = bench.span(levels[-1].end + 0.8, min(levels[-1].end + 5, bench.video.raster.period - 2.1))
    if black.end - black.start >= SHORTEST:
        spans.append(black)
    else:
        sheet.withhold("these bars have no black one", "bars_black_luma")
    sections = fit_sections(line, spans, bench.noise)
    lumas = (sections.levels[_FIRST_BAR:] - sections.levels[_BLANKING]) / white.value
    bars = _nearest(lumas.tolist(), bench.video.raster.lines)
    sheet.notes.append(f"The colour bars are compared with the values of {bars} bars.")
    for index, colour in enumerate(BAR_COLOURS[: len(lumas)], _FIRST_BAR):
        with sheet.attempt(f"bars_{colour}_luma"):
            luma = sections.level(index).minus(sections.level(_BLANKING)).over(white)
            # SECAM's subcarrier is at no fixed frequency, so a little of it stays in each level.
            error = 0.1 if bench.video.system.burst else 0.4
            luma.scaled(100, -100 * bars.value(colour)[0]).put(sheet, f"bars_{colour}_luma", error)
    with sheet.attempt(*CHROMA_NAMES):
        _measure_chroma(bench, sections, spans, bars, white)


def _nearest(lumas: list[float], lines: int) -> Bars:
    """By luminance alone, and whatever the gain, as chroma is what is most often wrong."""

    def misfit(bars: Bars) -> float:
        nominal = np.array([bars.value(colour)[0] for colour in BAR_COLOURS[: len(lumas)]])
        gain = max(float(nominal @ lumas / (nominal @ nominal)), 1e-3)
        return float(np.abs(lumas - gain * nominal).mean()) + 0.05 * abs(math.log(gain))

    return min(
        (bars for setup in ((0.075, 0.0) if lines == 525 else (0.0,)) for bars in standard_bars(setup)),
        key=misfit,
    )


def _measure_chroma(bench: Bench, sections: Sections, spans: list[Span], bars: Bars, white: Estimate) -> None:
    system = bench.video.system
    if system.burst is None:
        raise UnavailableError("SECAM carries colour as frequency, not as amplitude and phase")
    if not sections.has_wave(_BURST, 0.02 * bench.sync):
        raise UnavailableError("the signal has no colour burst")
    coloured = slice(_FIRST_BAR + 1, _FIRST_BAR + 1 + len(COLOURED))
    phasors = fit_rows(sections.line, spans, bench.noise).phasors[sections.kept]
    against_burst = phasors[:, coloured] * np.exp(-1j * np.angle(phasors[:, _BURST, None]))
    nominal = np.array([bars.value(colour)[1] for colour in COLOURED])
    nominal_turn = np.exp(1j * (math.radians(135 if system.alternating else 180) - np.angle(nominal)))
    errors = against_burst * nominal_turn
    mean = errors.mean(axis=0)
    if system.alternating:
        mirrored = against_burst.conj() * nominal_turn
        inverted = np.abs(mirrored.sum(axis=1)) > np.abs(errors.sum(axis=1))
        senses = [rows for rows in (errors[~inverted], mirrored[inverted]) if len(rows)]
        mean = np.sum([rows.mean(axis=0) for rows in senses], axis=0)
    for n, colour in enumerate(COLOURED):
        with bench.sheet.attempt(f"bars_{colour}_chroma", f"bars_{colour}_phase"):
            index = coloured.start + n
            amplitude = sections.amplitude(index)
            amplitude.over(white).scaled(100 / abs(nominal[n]), -100).put(
                bench.sheet, f"bars_{colour}_chroma", 0.15
            )
            if not sections.has_wave(index, 0.01 * bench.sync):
                raise UnavailableError(f"the {colour} bar has no chroma")
            pair = [index, _BURST]
            sigma = math.hypot(*(sections.phasor_sigmas[pair] / sections.amplitudes[pair]))
            phase = Estimate(float(np.angle(mean[n])), sigma).scaled(180 / math.pi)
            phase.put(bench.sheet, f"bars_{colour}_phase", 0.15)
