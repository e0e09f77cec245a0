"""Instrument views of a MAC snapshot."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from vitsmon.analytics.eye import eye_density
from vitsmon.analytics.mac import data, impulse, low_frequency, noise, sweep
from vitsmon.analytics.mac.parts import Parts
from vitsmon.analytics.mac.receiver import Stream
from vitsmon.analytics.mac.series import smoothed
from vitsmon.analytics.mac.vision import PLACES, Vision, between, block_means
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.view import Trace, View
from vitsmon.signals.mac import frame, lines

_LEVEL = "% of the video level"
_MEGAHERTZ = "Frequency, MHz"
_SHOWN = between(225, 1288)  # clear of the data bursts
_CLOCK_NS = 1e9 / frame.CLOCK


def views(snapshot: Snapshot) -> list[View]:
    parts = Parts.of(snapshot)
    found: list[View] = []
    vision = stream = None
    with suppress(UnavailableError):
        vision = Vision(parts)
    polarity = -1 if vision and vision.level < 0 else 1
    with suppress(UnavailableError):
        stream = data.burst_stream(parts)
        found.append(_eye("eye", "Eye of the data burst", stream, polarity))
        found.append(
            _eye("datv-eye", "Eye of the DATV data", data.field_stream(parts, stream.spacing), polarity)
        )
    if vision:
        groups = (
            _response(vision),
            _impulse(vision),
            _noise(vision),
            _low_frequency(parts, vision, stream),
            _lines(vision),
        )
        for group in groups:
            with suppress(UnavailableError):
                found.extend(group)
    return found


def _trace(label: str, x: Array, y: Array) -> Trace:
    return Trace(label=label, x=np.round(x, 4).tolist(), y=np.round(np.asarray(y, np.float64), 3).tolist())


def _sampled(label: str, x: Array, y: Array) -> Trace:
    return _trace(label, x, y).model_copy(update={"style": "line-points"})


def _spanning(values: Array, least: float) -> tuple[float, float]:
    """So that a flat response looks flat."""
    return min(1.15 * float(values.min()), -least), max(1.15 * float(values.max()), least)


def _eye(name: str, title: str, stream: Stream, polarity: int) -> View:
    traces = 100 * polarity * np.concatenate([traces for traces, _ in data.eye_traces(stream)])
    density = eye_density(traces, data.EYE_PHASES, (-160, 160), rows=128)
    return View(
        id=name, title=title, x_label="Bit periods", y_label="% of the level spacing", density=density
    )


def _response(vision: Vision) -> Iterator[View]:
    response = sweep.measure_response(vision)
    megahertz = np.arange(5, 91 if vision.hd else 86) / 10
    points = [response.at(1e6 * each) for each in megahertz]
    gains = 20 * np.log10([point.gain for point in points])
    traces = [_trace("Amplitude", megahertz, gains)]
    yield View(
        id="response",
        title="Amplitude response",
        x_label=_MEGAHERTZ,
        y_label="dB",
        traces=traces,
        y_range=_spanning(gains, 1),
    )
    clear = np.array([point.measurable for point in points])
    if clear.any():
        delays = 1e9 * (np.array([point.delay for point in points])[clear] - response.at(1e6).delay)
        traces = [_trace("Group delay", megahertz[clear], smoothed(delays, 3))]
        yield View(
            id="group-delay",
            title="Group delay against 1 MHz",
            x_label=_MEGAHERTZ,
            y_label="ns",
            traces=traces,
            y_range=_spanning(delays, 20),
        )


def _impulse(vision: Vision) -> Iterator[View]:
    if not vision.hd:
        return
    sampled = impulse.sample_bar(vision, vision.bar())
    traces = [
        _sampled("From the sequence", _CLOCK_NS * impulse.TAPS, 100 * impulse.impulse_response(sampled)[0])
    ]
    even = sampled.values[sampled.kinds == 0]
    taps = impulse.TAPS[impulse.TAPS <= 20]
    pulses = (
        ("Half-amplitude pulse", lines.HALF_PULSES[0], 0.5),
        ("Full-amplitude pulse", lines.BAR_PULSES[0], 1),
    )
    for label, place, size in pulses if len(even) else ():
        pulse = even[:, place + taps].mean(axis=0)
        traces.append(_sampled(label, _CLOCK_NS * taps, 100 * (pulse - np.median(pulse)) / size))
    yield View(
        id="impulse",
        title="Impulse response",
        x_label="Time, ns",
        y_label="% of the pulse sent",
        traces=traces,
    )
    times = _CLOCK_NS * (np.arange(-impulse.STEP_REACH, impulse.STEP_REACH) + 0.5)
    traces = [_sampled("Step", times, 100 * impulse.step_response(sampled)[0])]
    yield View(id="step", title="Step response", x_label="Time, ns", y_label="% of the step", traces=traces)


def _noise(vision: Vision) -> Iterator[View]:
    spectrum = noise.noise_spectrum(vision.ramp())
    shown = (spectrum.frequencies >= 200e3) & (spectrum.frequencies <= frame.CLOCK / 2)
    frequencies, powers = block_means(np.array([spectrum.frequencies[shown], spectrum.powers[shown]]), 2)
    density = 10 * np.log10(powers * 1e6 / spectrum.frequencies[1] + 1e-16)
    traces = [_trace("Noise", frequencies / 1e6, density)]
    yield View(
        id="noise-spectrum",
        title="Noise spectrum, line 623",
        x_label=_MEGAHERTZ,
        y_label="dB in 1 MHz, against the video level",
        traces=traces,
    )


def _low_frequency(parts: Parts, vision: Vision, stream: Stream | None) -> Iterator[View]:
    grey = low_frequency.grey_lines(parts, vision)
    powers = low_frequency.low_frequency_noise(parts, vision, grey, stream).powers
    # In service a bin can come out below zero; nothing smaller than the bins' scatter means anything.
    floor, hertz = max(-3 * float(np.quantile(powers, 0.16)), 0), 25.0 * np.arange(1, len(powers) + 1)
    traces = [_trace("Noise", hertz, 10 * np.log10(np.abs(powers) + floor / 20 + 1e-16))]
    if floor:
        level = 10 * float(np.log10(floor))
        traces.append(Trace(label="Floor of the method", x=[25, hertz[-1]], y=[level, level], style="mask"))
    yield View(
        id="low-frequency-spectrum",
        title="Low-frequency noise",
        x_label="Frequency, Hz",
        y_label="dB in 25 Hz, against the video level",
        traces=traces,
    )


def _lines(vision: Vision) -> Iterator[View]:
    def view(number: int, traces: dict[str, Array]) -> View:
        shown = [_trace(label, PLACES[_SHOWN], 100 * values[_SHOWN]) for label, values in traces.items()]
        return View(
            id=f"line-{number}", title=f"Line {number}", x_label="Sample number", y_label=_LEVEL, traces=shown
        )

    for recognise in (vision.bar, vision.ramp):
        with suppress(UnavailableError):
            line = recognise()
            labels = {kind: ("Even frames", "Odd frames")[kind] for kind in np.unique(line.kinds)}
            yield view(
                line.number,
                {label: line.values[line.kinds == kind].mean(axis=0) for kind, label in labels.items()},
            )
    yield view(lines.REFERENCE_LINE, {"First frame": vision.line(lines.REFERENCE_LINE).values[0]})
    for number in sorted(lines.OPTIONAL_LINES):
        with suppress(UnavailableError):
            yield view(number, {"First frame": vision.optional(number).values[0]})
