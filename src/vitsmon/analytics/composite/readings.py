"""Runs every composite measurement, each on the best line for it."""

from vitsmon.analytics.composite import (
    bar,
    chroma_levels,
    chroma_pulse,
    low_frequency,
    multiburst,
    pulse,
    snr,
    staircase,
    sync,
    teletext,
    timing,
    virs,
)
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.noise import measure_noise
from vitsmon.analytics.composite.video import Video
from vitsmon.analytics.line_up.readings import measure_line_up
from vitsmon.analytics.sheet import Sheet
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Snapshot

_BAR = ("bar_amplitude", "insertion_gain", "bar_tilt", "line_time_distortion", "baseline_distortion")
_SYNC = ("sync_amplitude", "sync_amplitude_error")
_BURST = ("burst_amplitude", "burst_amplitude_error")

# What is measured, the lines that suit it, how, and what such a line carries.
_ON_TEST_LINES = (
    (
        ("pulse_bar_ratio", "k_pulse_bar"),
        pulse.has_pulse_and_bar,
        pulse.measure_pulse_and_bar,
        "a 2T pulse and bar",
    ),
    (("k_2t",), pulse.pulses_2t, pulse.measure_k_2t, "a 2T pulse"),
    (
        ("chroma_luma_gain", "chroma_luma_delay"),
        chroma_pulse.colour_pulses,
        chroma_pulse.measure_chroma_pulse,
        "a 20T or 12.5T pulse",
    ),
    (multiburst.NAMES, multiburst.has_multiburst, multiburst.measure_multiburst, "a multiburst"),
    (("luma_nonlinearity",), staircase.has_staircase, staircase.measure_nonlinearity, "a staircase"),
    (
        staircase.DIFFERENTIAL,
        staircase.staircase_chroma,
        staircase.measure_differential,
        "a modulated staircase",
    ),
    (
        (*chroma_levels.NONLINEAR, "chroma_luma_intermod"),
        chroma_levels.element_g,
        chroma_levels.measure_element_g,
        "chroma on a pedestal",
    ),
    (virs.NAMES, virs.is_virs, virs.measure_virs, "the VIRS"),
)
_ON_THE_WHOLE = (
    (("snr_unweighted", "snr_weighted"), snr.measure_random_noise),
    (("snr_periodic",), snr.measure_periodic_noise),
    (("snr_impulsive",), snr.measure_impulsive_noise),
    (("snr_low_frequency",), low_frequency.measure_low_frequency_noise),
    (("hum",), low_frequency.measure_hum),
    (timing.NAMES, timing.measure_timing),
    (teletext.NAMES, teletext.measure_teletext),
)


def analyse(snapshot: Snapshot) -> Report:
    bench = measure_all(snapshot)
    return bench.sheet.report(bench.video.system.name, bench.video.frames, bench.video.test_lines)


def measure_all(snapshot: Snapshot) -> Bench:
    video, sheet = Video(snapshot), Sheet("composite")
    bench = Bench(video, measure_noise(video), sheet)
    _measure_levels(bench)
    for names, suits, measure, need in _ON_TEST_LINES:
        if names[0] not in sheet.readings:
            with sheet.attempt(*names):
                bench.on_best_line(suits, measure, need)
    for names, measure_whole in _ON_THE_WHOLE:
        with sheet.attempt(*names):
            measure_whole(bench)
    if video.detail.full_field:
        measure_line_up(bench)
    return bench


def _measure_levels(bench: Bench) -> None:
    sheet, raster = bench.sheet, bench.video.raster
    with sheet.attempt(*_BAR):
        bench.on_best_line(bar.has_bar, bar.measure_bar, "a bar")
        millivolts = bench.millivolts(bench.white())
        millivolts.put(sheet, "bar_amplitude", 0.2)
        millivolts.scaled(1e-3 / raster.white).decibels().put(sheet, "insertion_gain", 0.003)
    with sheet.attempt(*_SYNC, *_BURST, "sch_phase", "sync_width"):
        starts = sync.fit_line_starts(bench)
        for (size, error), measure, method_error in (
            (_SYNC, sync.sync_amplitude, 0.3),
            (_BURST, sync.burst_amplitude, 0.6),
        ):
            with sheet.attempt(size, error):
                codes = measure(bench, starts)
                bench.measured_sync = codes if size in _SYNC else bench.measured_sync
                with sheet.attempt(size):
                    bench.millivolts(codes).put(sheet, size, method_error)
                share = codes.over(bench.white()).scaled(100 * raster.white / raster.sync, -100)
                share.put(sheet, error, method_error / 3)
        with sheet.attempt("sch_phase"):
            sync.measure_sch_phase(bench, starts)
        with sheet.attempt("sync_width"):
            sync.measure_sync_width(bench, starts)
