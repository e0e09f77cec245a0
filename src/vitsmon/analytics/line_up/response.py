"""Amplitude and group delay against frequency, from the multipulse and from sin x/x."""

import math
from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.chroma_pulse import gain_and_delay
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.composite.waveform import average_waveform
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.catalogue.line_up import PULSES
from vitsmon.schemas.testline import Element, Layout
from vitsmon.signals.shapes import gate

MULTIPULSE = tuple(f"multipulse_{part}_{n}" for part in ("gain", "delay") for n in PULSES)
SINC = (
    *(f"amplitude_response_{mhz}mhz" for mhz in range(1, 6)),
    *(f"group_delay_{mhz}mhz" for mhz in range(2, 6)),
)

_REFERENCE_MHZ = 0.3
_BAND_EDGE = 0.6
"""MHz below the pulse's limit at which its spectrum, seen through our window, stops being flat."""
_HALF_WINDOW = 4.5


def modulated_pulses(layout: Layout) -> list[Element]:
    return [each for each in layout.of_kind("chroma-pulse") if each.mhz][: len(PULSES)]


def measure_multipulse(bench: Bench, line: Line) -> None:
    pulses, sheet = modulated_pulses(line.layout), bench.sheet
    sheet.notes.append(f"The multipulse is at {', '.join(f'{each.mhz:g}' for each in pulses)} MHz.")
    sheet.withhold(f"the multipulse has only {len(pulses)} pulses", *MULTIPULSE)
    for n, pulse in enumerate(pulses, 1):
        names = (f"multipulse_gain_{n}", f"multipulse_delay_{n}")
        try:
            gain, delay = gain_and_delay(bench, line, pulse)
        except UnavailableError as error:
            sheet.withhold(str(error), *names)
        else:
            gain.decibels().put(sheet, names[0], 0.04)
            delay.scaled(1e3).put(sheet, names[1], 2.0)


@dataclass(frozen=True)
class Response:
    mhz: Floats
    gain: list[Estimate]
    """dB against `_REFERENCE_MHZ`."""
    delay: list[Estimate]
    """ns; only differences have a meaning."""


def sinc_response(bench: Bench, line: Line, mhz: Floats) -> Response:
    """The mean of the pulses of both polarities, so that a curved amplifier does not show. `mhz` is cut
    short where the pulses' own spectrum ends."""
    pulses = line.layout.of_kind("sinc")
    mhz = mhz[mhz <= min(each.mhz or 0 for each in pulses) - _BAND_EDGE]
    every = np.concatenate([[_REFERENCE_MHZ], mhz])
    gains, delays, gain_variances, delay_variances = [], [], [], []
    for pulse in pulses:
        wave = average_waveform(line, pulse.centre, _HALF_WINDOW, bench.noise)
        window = gate(wave.times, -0.65 * _HALF_WINDOW, 0.65 * _HALF_WINDOW, 0.7 * _HALF_WINDOW)
        outer = window * (1 - window)
        kernel = window * np.exp(-2j * np.pi * np.outer(every, wave.times))
        values = wave.values - outer @ wave.values / outer.sum()
        spectrum = kernel @ values
        gains.append(np.log(np.abs(spectrum) + 1e-30))
        delays.append((kernel @ (values * wave.times) / spectrum).real)
        oversampling = 1 / (line.mean_per_us * (wave.times[1] - wave.times[0]))
        variance = bench.noise.density(every) * oversampling / (2 * wave.frames * np.abs(spectrum) ** 2)
        gain_variances.append(variance * (window @ window))
        delay_variances.append(variance * (window**2 @ wave.times**2))
    gain, delay = np.mean(gains, axis=0), np.mean(delays, axis=0)
    gain_sigma, delay_sigma = (
        np.sqrt(np.sum(each, axis=0)) / len(pulses) for each in (gain_variances, delay_variances)
    )
    return Response(
        mhz,
        [
            Estimate(g - gain[0], math.hypot(s, gain_sigma[0])).scaled(20 / math.log(10))
            for g, s in zip(gain[1:], gain_sigma[1:], strict=True)
        ],
        [Estimate(d, s).scaled(1e3) for d, s in zip(delay[1:], delay_sigma[1:], strict=True)],
    )


def has_sinc(layout: Layout) -> bool:
    return any((each.mhz or 0) >= 1 + _BAND_EDGE for each in layout.of_kind("sinc"))


def measure_sinc(bench: Bench, line: Line) -> None:
    response = sinc_response(bench, line, np.arange(1.0, 6.0))
    bench.sheet.withhold("that is beyond the band of the sin x/x pulse", *SINC)
    for mhz, gain, delay in zip(response.mhz, response.gain, response.delay, strict=True):
        if gain.sigma > 3:
            bench.sheet.withhold(
                "the response there is lost in the noise", *(n for n in SINC if f"_{mhz:.0f}mhz" in n)
            )
            continue
        gain.put(bench.sheet, f"amplitude_response_{mhz:.0f}mhz", 0.04)
        if mhz > 1:
            delay.minus(response.delay[0]).put(bench.sheet, f"group_delay_{mhz:.0f}mhz", 1.5)
