"""The instrument views of full-field signals."""

from collections.abc import Iterator

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.drawing import curve_view, eye_view, trace
from vitsmon.analytics.line_up import field_time, long_time, response
from vitsmon.analytics.line_up.readings import eye_pattern_traces
from vitsmon.schemas.view import View


def _field_bar(bench: Bench) -> Iterator[View]:
    top = 100 * field_time.field_bar(bench)[0]
    points = trace("Field bar", np.arange(len(top)) / bench.video.raster.line_hz * 1e3, top)
    yield curve_view("field-time", "Top of the field bar", "ms", "%", points, 1.0)


def _bounce(bench: Bench) -> Iterator[View]:
    bounce = long_time.latest_bounce(bench)
    points = trace("Blanking", bounce.seconds, bounce.departure)
    yield curve_view("long-time", "Blanking after a bounce", "s", "% of white", points, 1.0)


def _sinc(bench: Bench) -> Iterator[View]:
    found = bench.on_best_line(
        response.has_sinc, lambda b, line: response.sinc_response(b, line, np.arange(0.3, 7, 0.05)), "sin x/x"
    )
    gain, delay = (np.array([each.value for each in part]) for part in (found.gain, found.delay))
    delay -= np.interp(1.0, found.mhz, delay)
    yield curve_view(
        "sinc-response", "Response, from sin x/x", "MHz", "dB", trace("Gain", found.mhz, gain), 1.0
    )
    yield curve_view(
        "sinc-delay", "Group delay, from sin x/x", "MHz", "ns", trace("Delay", found.mhz, delay), 20.0
    )


def _multipulse(bench: Bench) -> Iterator[View]:
    pulses = bench.on_best_line(
        response.modulated_pulses, lambda _, line: response.modulated_pulses(line.layout), ""
    )
    for part, unit, least in (("gain", "dB", 1.0), ("delay", "ns", 20.0)):
        readings = (
            (each.mhz, bench.sheet.readings.get(f"multipulse_{part}_{n}")) for n, each in enumerate(pulses, 1)
        )
        points = np.array([(mhz, reading.value) for mhz, reading in readings if reading])
        if len(points):
            curve = trace(part, points[:, 0], points[:, 1], "line-points")
            yield curve_view(f"multipulse-{part}", f"Multipulse {part}", "MHz", unit, curve, least)


def _eye(bench: Bench) -> Iterator[View]:
    yield eye_view(bench, eye_pattern_traces(bench), "eye-pattern", "Eye test pattern")


LINE_UP_VIEWS = (_field_bar, _bounce, _sinc, _multipulse, _eye)
