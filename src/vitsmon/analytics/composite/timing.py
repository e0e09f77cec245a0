"""Line and subcarrier frequency and line jitter, from the probe's fit to every line's sync and burst."""

import math

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.sheet import UnavailableError

NAMES = ("line_frequency", "subcarrier_frequency", "line_jitter")


def measure_timing(bench: Bench) -> None:
    video, sheet = bench.video, bench.sheet
    detail, digitiser = video.detail, video.digitiser
    if digitiser.time_base_corrected:
        raise UnavailableError("the capture is time-base corrected, so the signal's own timing is lost")
    line_hz = digitiser.rate / detail.period
    fitted = 3 * (detail.jitter + detail.edge_noise / 10) / (video.levels.size * detail.period)
    relative = digitiser.clock_ppm * 1e-6 + fitted
    sheet.put("line_frequency", line_hz, line_hz * relative)
    nanoseconds = 1e9 / digitiser.rate
    sheet.put(
        "line_jitter", detail.jitter * nanoseconds, math.hypot(5 * detail.edge_noise * nanoseconds, 3.0)
    )
    if detail.subcarrier_error is None:
        raise UnavailableError("the signal has no colour burst that keeps its phase from line to line")
    hertz = detail.subcarrier_cycles * line_hz
    sheet.put("subcarrier_frequency", hertz, hertz * relative + 3.5 * detail.subcarrier_error * line_hz)
