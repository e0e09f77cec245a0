"""The instrument views of a composite snapshot."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from vitsmon.analytics.composite import multiburst, pulse, teletext
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.drawing import curve_view, eye_view, rough_white, trace
from vitsmon.analytics.composite.readings import measure_all
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.line_up.views import LINE_UP_VIEWS
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Array, Floats
from vitsmon.schemas.composite import FIELD_SYNC, LEAD_IN
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.view import View
from vitsmon.signals.recognition.profile import fast_length
from vitsmon.signals.shapes import sine_squared

_SHOWN_MHZ = 50


def views(snapshot: Snapshot) -> list[View]:
    return bench_views(measure_all(snapshot))


def bench_views(bench: Bench) -> list[View]:
    found = [_line_view(bench, line) for line in bench.video.lines]
    for draw in (
        _pulse_views,
        _tread_views,
        _multiburst_view,
        _vectorscope,
        _noise_view,
        _eye_view,
        *LINE_UP_VIEWS,
    ):
        with suppress(UnavailableError):
            found += draw(bench)
    return found


def _first_row(line: Line) -> tuple[Floats, Floats]:
    """Times and codes above the back porch. One frame, as averaging would cancel the subcarrier."""
    row, factor = line.rows[0], max(round(_SHOWN_MHZ / line.mean_per_us), 1)
    length = fast_length(len(row))
    values = factor * np.fft.irfft(np.fft.rfft(row - row[0], length), factor * length)[: factor * len(row)]
    times = (np.arange(len(values)) / factor - line.starts[0]) / line.per_us[0]
    porch = (28.5, 31.0) if line.layout.name == FIELD_SYNC else (5.2, 8.8)
    return times, values - values[(times > porch[0]) & (times < porch[1])].mean()


def _line_view(bench: Bench, line: Line) -> View:
    times, values = _first_row(line)
    volts = bench.video.digitiser.volts_per_code
    return View(
        id=f"line-{line.number}",
        title=f"Line {line.number}: {line.layout.name}",
        x_label="µs",
        y_label="mV" if volts else "% of white",
        traces=[
            trace(line.layout.name, times, values * (1e3 * volts if volts else 100 / rough_white(bench)))
        ],
    )


def _pulse_views(bench: Bench) -> Iterator[View]:
    response = bench.on_best_line(pulse.pulses_2t, pulse.pulse_response, "a 2T pulse")
    k = pulse.k_rating(response).value
    shown = max(k, 1.0)
    traces = [trace("2T response", response.intervals, 100 * response.shape)]
    for side in (-1, 1):
        for sign in (-1, 1):
            times, heights = side * np.array(pulse.MASK_TIMES), sign * shown * np.array(pulse.MASK_HEIGHTS)
            traces.append(trace(f"K = {shown:.2g} % mask", times[::side], heights[::side], "mask"))
    yield View(
        id="pulse",
        title=f"2T pulse: K = {k:.2f} %",
        x_label=f"T ({1e3 * response.nyquist_interval:.0f} ns)",
        y_label="% of the pulse",
        traces=traces,
        y_range=(-6 * shown, 12 * shown),
    )
    # A sine-squared 2T pulse has next to no energy above 0.9 / 2T, so the response stops short of that.
    mhz = np.linspace(0.05, 0.42 / response.nyquist_interval, 120)
    times = response.intervals * response.nyquist_interval
    turns = np.exp(-2j * np.pi * np.outer(mhz, times))
    window = 1 - sine_squared(np.minimum(12 - np.abs(response.intervals), 4).clip(0), 4)
    channel = turns @ (response.shape * window) / (turns @ sine_squared(response.intervals, 2))
    delay = -np.gradient(np.unwrap(np.angle(channel)), mhz) / (2 * np.pi) * 1e3
    for name, title, unit, curve, least in (
        ("response", "Frequency response", "dB", 20 * np.log10(np.abs(channel / channel[0]) + 1e-9), 1.0),
        ("group-delay", "Group delay", "ns", delay - delay[0], 20.0),
    ):
        yield curve_view(name, f"{title}, from the 2T pulse", "MHz", unit, trace(title, mhz, curve), least)


def _tread_views(bench: Bench) -> Iterator[View]:
    for name, title, unit in (
        ("diff_gain", "Differential gain", "%"),
        ("diff_phase", "Differential phase", "°"),
    ):
        if curve := bench.sheet.profiles.get(name):
            points = trace(title, np.arange(len(curve)), np.array(curve), "line-points")
            yield curve_view(name.replace("_", "-"), title, "tread (0 is blanking)", unit, points, 1.0)


def _multiburst_view(bench: Bench) -> Iterator[View]:
    for line in bench.video.carrying(multiburst.has_multiburst):
        pairs = zip(
            multiburst.NAMES, sorted(line.layout.of_kind("packet"), key=lambda e: e.start), strict=False
        )
        readings = bench.sheet.readings
        points = np.array([(packet.mhz, readings[name].value) for name, packet in pairs if name in readings])
        if len(points):
            yield curve_view(
                "multiburst",
                "Multiburst",
                "MHz",
                "dB",
                trace("Packets", points[:, 0], points[:, 1], "line-points"),
                1.0,
            )
        return


def _vectorscope(bench: Bench) -> Iterator[View]:
    video = bench.video
    if "sch_phase" not in bench.sheet.readings and video.detail.subcarrier_error is None:
        return
    traces = []
    for line in video.carrying(lambda layout: layout.of_kind("subcarrier")):
        times = (np.arange(line.rows.shape[1]) - line.starts[0]) / line.per_us[0]
        taps = np.hanning(int(1.2 * line.mean_per_us) | 1)
        mixed = (line.rows[0] - line.rows[0, 0]) * np.exp(-2j * np.pi * video.subcarrier_mhz * times)
        chroma = np.convolve(mixed, 2 * taps / taps.sum(), "same")
        burst = np.angle(chroma[int((6.7 + LEAD_IN) * line.mean_per_us)])
        turn = np.radians(135 if video.system.alternating else 180) - burst
        if video.system.alternating and _v_is_inverted(line, chroma * np.exp(-1j * burst)):
            chroma, turn = chroma.conj(), np.radians(135) + burst
        path = (100 / rough_white(bench) * chroma * np.exp(1j * turn))[(times > 5) & (times < 61.5)]
        path = path[:: max(int(line.mean_per_us / 8), 1)]
        traces.append(trace(f"Line {line.number}", path.real, path.imag))
    circle = 50 * np.exp(2j * np.pi * np.arange(121) / 120)
    if traces:
        traces.append(trace("50 % of white", circle.real, circle.imag, "mask"))
        yield View(
            id="vectorscope",
            title="Vectorscope",
            x_label="B−Y, %",
            y_label="R−Y, %",
            traces=traces,
            square=True,
        )


def _v_is_inverted(line: Line, against_burst: Array) -> bool:
    """One PAL line cannot show which way its burst swings; take the way nearer to nominal."""
    section = max(line.layout.of_kind("subcarrier"), key=lambda each: each.level)
    seen = against_burst[int((section.centre + LEAD_IN) * line.mean_per_us)]
    nominal = np.exp(1j * np.radians(section.degrees - 135))
    return bool((seen * nominal).real > (seen * nominal.conjugate()).real)


def _noise_view(bench: Bench) -> Iterator[View]:
    noise = bench.noise
    if noise.unfit is None and noise.power.any():
        shown = (noise.mhz > 0) & (noise.mhz < 7)
        density = noise.power[shown] / (noise.mhz[1] * 100) / rough_white(bench) ** 2
        curve = trace("Noise", noise.mhz[shown], 10 * np.log10(density + 1e-15))
        yield View(
            id="noise-spectrum", title="Noise spectrum", x_label="MHz", y_label="dB in 10 kHz", traces=[curve]
        )


def _eye_view(bench: Bench) -> Iterator[View]:
    yield eye_view(bench, teletext.eye_traces(bench.video), "eye", "Teletext eye")
