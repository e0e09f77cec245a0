"""Gain against frequency, from the multiburst (BT.1439 Part 2 §3.4.3.1)."""

import math

from vitsmon.analytics.composite.bar import blanking_span
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.sections import Span, fit_sections
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.testline import Layout

NAMES = tuple(f"multiburst_{n}" for n in range(1, 7))

_FLAG_MARGIN = 0.9
_PACKET_MARGIN = 0.4
_LEAST = 0.003
"""Of the nominal amplitude; below this a packet is taken to be missing."""


def has_multiburst(layout: Layout) -> bool:
    return bool(layout.of_kind("packet") and layout.of_kind("flag"))


def measure_multiburst(bench: Bench, line: Line) -> None:
    flags = sorted(line.layout.of_kind("flag"), key=lambda each: each.level)
    packets = sorted(line.layout.of_kind("packet"), key=lambda each: each.start)[: len(NAMES)]
    high, low = flags[-1], flags[0] if flags[0].level < flags[-1].level else None
    spans = [
        bench.span(low.start, low.end, _FLAG_MARGIN) if low else blanking_span(bench, line.layout),
        bench.span(high.start, high.end, _FLAG_MARGIN),
        *(Span(each.start + _PACKET_MARGIN, each.end - _PACKET_MARGIN, each.mhz or 0) for each in packets),
    ]
    sections = fit_sections(line, spans, bench.noise)
    flag, nominal = sections.level(1).minus(sections.level(0)), high.level - (low.level if low else 0)
    if not (flag.value > 5 * flag.sigma and nominal > 0):
        raise UnavailableError(f"the flag of line {line.number} is lost in the noise")
    bench.sheet.withhold(f"line {line.number} has only {len(packets)} packets", *NAMES[len(packets) :])
    for index, (name, packet) in enumerate(zip(NAMES, packets, strict=False), 2):
        with bench.sheet.attempt(name):
            implied = flag.scaled(abs(packet.level) / 2 / nominal)
            if 2.05 * spans[index].mhz > line.mean_per_us:
                raise UnavailableError(f"the sample rate is too low for {packet.mhz:g} MHz")
            amplitude = sections.amplitude(index)
            if not sections.has_wave(index, _LEAST * implied.value):
                bound = 20 * math.log10(_LEAST + 5 * amplitude.sigma / implied.value)
                raise UnavailableError(f"the {packet.mhz:g} MHz packet is missing (below {bound:.0f} dB)")
            amplitude.over(implied).decibels().put(bench.sheet, name, 0.02)
