"""Sync and burst, from the start of every row: their sizes, the sync's width and the SC/H phase."""

import math
from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.sections import RowFits, fit_rows, fit_sections
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.schemas.composite import FIELD_SYNC, TELETEXT
from vitsmon.signals.recognition.profile import middle
from vitsmon.signals.systems import SYNC_WIDTH

_TIP, _PORCH, _BURST = range(3)
BURST_SPAN = (6.15, 7.4)
_EDGE_REACH = 0.55
_MIN_BURST = 0.02


@dataclass(frozen=True)
class LineStarts:
    fits: RowFits
    usable: Bools


def fit_line_starts(bench: Bench) -> LineStarts:
    video = bench.video
    earliest = {
        line.number: min((e.start for e in line.layout.elements), default=12.0) for line in video.lines
    }
    earliest |= {line.number: 10.0 for line in video.named(TELETEXT)}
    for line in (*video.named(FIELD_SYNC), *(each for each in video.lines if each.in_picture)):
        del earliest[line.number]
    if not earliest:
        raise UnavailableError("the snapshot has no line with a line sync")
    # Blanking is read after the burst, which a curved amplifier would rectify into it.
    roomy = [number for number, start in earliest.items() if start > 10.5]
    porch = (video.system.burst or (0.0, 7.9))[1] + 0.45
    spans = [bench.span(1.0, 3.7), bench.span(porch, 9.9 if roomy else porch + 0.5), bench.span(*BURST_SPAN)]
    usable = (video.numbers[:, None] == np.array(roomy or list(earliest))).any(axis=1)
    fits = fit_rows(video.every_row, spans, bench.noise)
    bench.sync = abs(float(middle((fits.levels[:, _PORCH] - fits.levels[:, _TIP])[usable])))
    return LineStarts(fits, usable)


def sync_amplitude(bench: Bench, starts: LineStarts) -> Estimate:
    if broad := bench.video.named(FIELD_SYNC):
        half = bench.video.raster.period / 2
        spans = [bench.span(20.0, half - SYNC_WIDTH, 0.8), bench.span(half - SYNC_WIDTH, half, 0.8)]
        sections = fit_sections(broad[0], spans, bench.noise)
        return sections.level(1).minus(sections.level(0))
    fits, rows = starts.fits, starts.usable
    if 4 * fits.clipped[rows, _TIP].sum() > rows.sum():
        raise UnavailableError("the sync tip is clipped by the digitiser")
    depths = (fits.levels[:, _PORCH] - fits.levels[:, _TIP])[rows]
    mean = _mean(depths, float(fits.level_variance[_TIP] + fits.level_variance[_PORCH]))
    return Estimate(mean.value, math.hypot(mean.sigma, math.sqrt(2) * bench.noise.rounding))


def burst_amplitude(bench: Bench, starts: LineStarts) -> Estimate:
    """Peak to peak."""
    sizes = np.abs(starts.fits.phasors[_with_burst(bench, starts), _BURST])
    variance = float(starts.fits.phasor_variance[_BURST])
    mean = _mean(sizes, variance)
    return Estimate(
        2 * math.sqrt(max(mean.value**2 - variance, 0)), 2 * math.hypot(mean.sigma, bench.noise.rounding)
    )


def measure_sch_phase(bench: Bench, starts: LineStarts) -> None:
    video = bench.video
    rows = _with_burst(bench, starts)
    numbers = video.numbers[rows].astype(int)
    # The phase of a sine at the sync edge of line 1, doubled because ±180° is the same SC/H phase.
    turns = 0.25 - (numbers - 1) * video.detail.subcarrier_cycles
    if video.system.alternating:
        turns = turns - np.where(numbers % 2, 135, 225) / 360
    doubled = np.exp(2j * (np.angle(starts.fits.phasors[rows, _BURST]) + 2 * np.pi * turns))
    mean = complex(doubled.sum()) / len(doubled)
    if abs(mean) < 0.7:
        raise UnavailableError("the subcarrier is not locked to the line sync")
    sigma = math.degrees(math.sqrt(2 * max(1 - abs(mean), 0) / len(doubled))) / 2
    from_timing = (
        360 * video.subcarrier_mhz * video.detail.edge_noise / video.per_us / math.sqrt(len(doubled))
    )
    sigma = math.hypot(sigma, from_timing / 2)
    Estimate(math.degrees(np.angle(mean)) / 2, sigma).put(bench.sheet, "sch_phase", 2.0)


def measure_sync_width(bench: Bench, starts: LineStarts) -> None:
    """From the area under each edge, which needs no interpolation and errs alike at both."""
    if bench.video.named(FIELD_SYNC):
        raise UnavailableError("the sync pulses carry a pilot or sound")
    if bench.measured_sync is None or not bench.measured_sync.value > 0:
        raise UnavailableError(bench.sheet.reasons.get("sync_amplitude_error", "the sync has no clear edges"))
    line, rows, depth = bench.video.every_row, starts.usable, bench.measured_sync.value
    reach = int(_EDGE_REACH * line.mean_per_us)
    edges = line.around(np.array([0.0, SYNC_WIDTH]), reach)
    half_way = starts.fits.levels[:, _TIP] + depth / 2
    outside = (edges.values.sum(axis=2, dtype=float) - (2 * reach + 1) * half_way).sum(axis=0) / depth
    widths = edges.times[1] - edges.times[0] - outside / line.per_us
    _mean(widths[rows], 1e-7).put(
        bench.sheet, "sync_width", 0.005 + 0.02 * abs(float(widths[rows][0]) - SYNC_WIDTH)
    )


def _with_burst(bench: Bench, starts: LineStarts) -> Bools:
    if bench.video.system.burst is None:
        raise UnavailableError("SECAM has no colour burst")
    fits = starts.fits
    sizes = np.abs(fits.phasors[:, _BURST])
    usual = float(middle(sizes[starts.usable]))
    if usual < _MIN_BURST * bench.sync + 2 * math.sqrt(fits.phasor_variance[_BURST]):
        raise UnavailableError("the signal has no colour burst")
    rows = starts.usable & (sizes > 0.4 * usual)
    if 4 * fits.clipped[rows, _BURST].sum() > rows.sum():
        raise UnavailableError("the burst is clipped by the digitiser")
    return np.asarray(rows)


def _mean(values: Floats, variance: float) -> Estimate:
    """Leaves out the rows that a dropout has hit."""
    distances = np.abs(values - middle(values))
    values = values[distances <= 6 * middle(distances) + 2 * math.sqrt(variance)]
    mean = float(values.sum()) / len(values)
    scatter = float((values - mean) @ (values - mean)) / len(values)
    return Estimate(mean, math.sqrt(max(variance, scatter) / len(values)))
