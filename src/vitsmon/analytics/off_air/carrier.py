"""The vision carrier's levels and phase, and the sound carrier against it (BT.470 Table 3)."""

import math

import numpy as np

from vitsmon.analytics.composite.bar import blanking_span, has_bar
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, usual_rows
from vitsmon.analytics.composite.sections import Span, fit_rows
from vitsmon.analytics.composite.staircase import has_staircase
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.off_air.received import Received
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Complexes, Floats
from vitsmon.schemas.composite import FIELD_SYNC
from vitsmon.signals.recognition.profile import middle

LEVELS = ("rf_blanking_level", "rf_white_level", "rf_sync_level")
OVERLOAD = "the radio is overloaded: turn its gain down"

_TIP, _PORCH = (1.2, 3.5), (6.15, 7.9)
_LEVEL_ERROR = 0.1
_PHASE_REACH = 0.4
_PHASE_BAND = 0.45
"""The noise bandwidth of one phase, as a share of the Nyquist slope, against the video's noise there."""
_BEFORE_THE_STAIRS = 1.8
_SLOPE_FOR_ICPM = 0.6e6
_ROWS_FOR_SCATTER = 6


def measure_levels(bench: Bench, received: Received) -> Estimate:
    """Returns the peak carrier, in codes. Without a bar, only white is lost, unless white is the peak."""
    sheet, video = bench.sheet, bench.video
    lines = [line for line in video.lines if line.layout.name != FIELD_SYNC]
    if not lines:
        raise UnavailableError("the snapshot has no line with a line sync")

    def on_the_bar(_: Bench, line: Line) -> tuple[Estimate, Estimate]:
        bar = line.layout.of_kind("bar")[0]
        if bar.level != 1:
            raise UnavailableError(f"the bar of line {line.number} is not at white")
        spans = blanking_span(bench, line.layout), bench.span(bar.centre - 1, bar.centre + 1)
        return _carrier(bench, received, [line], spans[0]), _carrier(bench, received, [line], spans[1])

    def put(name: str, level: Estimate, peak: Estimate) -> None:
        level.over(peak).scaled(100).put(sheet, name, _LEVEL_ERROR)

    if not video.detail.inverted:
        blanking, white = bench.on_best_line(has_bar, on_the_bar, "a bar")
        put("rf_blanking_level", blanking, white)
        put("rf_sync_level", _carrier(bench, received, lines, bench.span(*_TIP), in_phase=True), white)
        sheet.put("rf_white_level", 100.0, 0.0)
        return white
    sheet.withhold("with negative modulation the sync tip is the reference", "rf_sync_level")
    tip = _carrier(bench, received, lines, bench.span(*_TIP))
    put("rf_blanking_level", _carrier(bench, received, lines, bench.span(*_PORCH)), tip)
    with sheet.attempt("rf_white_level"):
        put("rf_white_level", bench.on_best_line(has_bar, on_the_bar, "a bar")[1], tip)
    return tip


def measure_icpm(bench: Bench, received: Received) -> None:
    """Every line with the same staircase counts, as phase noise averages out only from line to line."""
    if received.receiver.slope < _SLOPE_FOR_ICPM:
        raise UnavailableError("the carrier is too near the edge of the radio's band to have both sidebands")
    lines = list(bench.video.carrying(has_staircase))
    if not lines:
        raise UnavailableError("no test line carries a staircase")
    steps = [[tread.level for tread in line.layout.of_kind("tread")] for line in lines]
    phasors = np.concatenate(
        [
            _on_treads(bench, received, line)
            for line, each in zip(lines, steps, strict=True)
            if each == steps[0]
        ]
    )
    if not len(phasors):
        raise UnavailableError(OVERLOAD)
    turned = phasors * np.sign(phasors[:, :1]).conj()
    turned = turned[usual_rows(np.abs(turned - middle(turned)).max(axis=1), bench.noise.variance**0.5, 4.0)]
    mean, count = turned.mean(axis=0), len(turned)
    noise = float(bench.noise.density(0.3)) * _PHASE_BAND * received.receiver.slope / 1e6 / bench.video.per_us
    if (np.abs(mean) ** 2 < 25 * noise).any() or (mean.real <= 0).any():
        raise UnavailableError("too little carrier is left at white to have a phase")
    variances = noise / np.abs(mean) ** 2 + noise / abs(mean[0]) ** 2
    if count < _ROWS_FOR_SCATTER:
        # A phase that wanders at random does a third as much over the staircase as over the line.
        variances += float(np.mean(received.rows.porch_turns**2)) / 3
    if count > 1:
        variances = np.maximum(variances, np.angle(turned / mean).var(axis=0, ddof=1))
    degrees = np.degrees(np.angle(mean))
    worst = int(np.abs(degrees).argmax())
    bench.sheet.profiles["carrier_phase"] = degrees.tolist()
    estimate = Estimate(float(degrees[worst]), 1.1 * math.degrees(math.sqrt(variances.max() / count)))
    estimate.put(bench.sheet, "icpm", 0.05 + 0.03 * abs(estimate.value))


def measure_frequencies(bench: Bench, received: Received) -> None:
    detail, clock = received.detail, received.digitiser.clock_ppm * 1e-6
    offset = received.receiver.offset
    Estimate(offset, detail.carrier_error).put(bench.sheet, "rf_carrier_offset", 0.1 + clock * abs(offset))
    if detail.sound:
        sigma = math.hypot(detail.sound.spacing_error, detail.carrier_error)
        spacing = Estimate(detail.sound.spacing, sigma)
        spacing.put(bench.sheet, "rf_sound_spacing", 1 + clock * spacing.value)


def measure_sound_ratio(bench: Bench, received: Received, peak: Estimate) -> None:
    sound, receiver = received.detail.sound, received.receiver
    if sound and sound.amplitude:
        if sound.spacing > receiver.radio_flat:
            raise UnavailableError(
                "the sound carrier is too near the edge of the radio's band to trust its gain"
            )
        Estimate(sound.amplitude, sound.amplitude_error).over(peak).decibels().put(
            bench.sheet, "rf_sound_ratio", 0.1
        )


def _carrier(
    bench: Bench, received: Received, lines: list[Line], span: Span, in_phase: bool = False
) -> Estimate:
    """Its size in codes. The video holds the part in phase with blanking; ICPM turns the rest away."""
    fits = [fit_rows(line, [span], bench.noise) for line in lines]
    clipped = np.concatenate([each.clipped[:, 0] for each in fits])
    if 4 * clipped.sum() > len(clipped):
        raise UnavailableError(OVERLOAD)
    levels = np.concatenate([each.levels[:, 0] for each in fits])[~clipped]
    levels = -levels if bench.video.detail.inverted else levels
    variance = float(fits[0].level_variance[0])
    levels = levels[usual_rows(np.abs(levels - middle(levels)), 2 * variance**0.5, 6.0)]
    level = Estimate(float(levels.mean()), math.sqrt(max(variance, float(levels.var())) / len(levels)))
    centre = np.array([(span.start + span.end) / 2])
    phasor = complex(np.concatenate([_phasors(bench, received, line, centre) for line in lines]).mean())
    if in_phase or phasor.real < 10 * level.sigma:
        return level
    return level.scaled(abs(phasor) / phasor.real)


def _on_treads(bench: Bench, received: Received, line: Line) -> Complexes:
    """The carrier at blanking and on each tread, for the rows that are not clipped there."""
    treads = line.layout.of_kind("tread")
    times = np.array([treads[0].start - _BEFORE_THE_STAIRS, *(tread.centre for tread in treads)])
    phasors = _phasors(bench, received, line, times)
    clipped = line.around(times, round(line.mean_per_us)).clipped
    if clipped is None:
        return phasors
    return phasors[~clipped.any(axis=(0, 2))]


def _phasors(bench: Bench, received: Received, line: Line, times: Floats) -> Complexes:
    """(rows, times)."""
    rows, factor = (
        np.flatnonzero(bench.video.numbers == line.number)[: len(line.rows)],
        received.reception.upsampling,
    )
    places = (line.starts + received.rows.shifts[rows])[:, None] + line.per_us[:, None] * times
    reach = round(_PHASE_REACH * line.mean_per_us / factor)
    columns = np.rint(places / factor).astype(np.intp) + received.detail.margin
    columns = np.clip(
        columns[..., None] + np.arange(-reach, reach + 1), 0, received.rows.carrier.shape[1] - 1
    )
    return np.asarray(received.rows.carrier[rows[:, None, None], columns].mean(axis=2))
