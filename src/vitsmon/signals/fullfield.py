"""The full-field lines that the meter recognises in the picture, as data.

Levels follow BT.1439 Annex 1 and the usual studio generators. No standard fixes their timing.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from vitsmon.schemas.testline import Element, Signal
from vitsmon.signals.bars import COLOURS, standard_bars
from vitsmon.signals.systems import RASTERS
from vitsmon.signals.testlines import element, packets, pulse, staircase, three_levels

COLOUR_BARS = "colour-bars"
EYE_PATTERN = "eye-pattern"
EYE_PATTERN_MHZ = 364 * 4.5 / 286
T_PULSE = "t-pulse-and-bar"
SINC = "sin-x-over-x"

ACTIVE = {625: (10.5, 62.5), 525: (9.5, 62.0)}
_MULTIPULSE_MHZ = {625: (1.0, 2.0, 4.0, 4.8, 5.8), 525: (1.25, 2.0, 3.0, 3.58, 4.1)}
_SINC_MHZ = {625: 6.0, 525: 4.75}


@cache
def full_field_signals(lines: int) -> tuple[Signal, ...]:
    return tuple(
        Signal.model_validate(
            {"name": name, "lines": lines, "elements": elements, "needs_chroma": needs_chroma}
        )
        for name, elements, needs_chroma in _table(lines)
    )


def _table(lines: int) -> Iterator[tuple[str, Sequence[Element], bool]]:
    start, end = ACTIVE[lines]
    t = RASTERS[lines].nyquist_interval
    # Eight equal bars, seven, or seven and a narrow black one. Black is too near blanking to look for.
    for bars in standard_bars(0.075 if lines == 525 else 0.0)[:2]:
        for width in ((end - start) / 8, 7.15, (end - start) / 7):
            line = bars.line(list(COLOURS)[:7], start, width)
            yield COLOUR_BARS, [each.model_copy(update={"slack": 2.0}) for each in line], False
    chroma = element("subcarrier", start, end - 0.5, 0.4, degrees=180, slack=2.5)
    for name, steps in (("staircase-5", 5), ("staircase-10", 10)):
        treads = staircase(np.linspace(start, end, steps + 2)[1:].round(2).tolist(), 1.0)
        treads = [each.model_copy(update={"slack": 2.3}) for each in treads]
        yield f"modulated-{name}", [*treads, chroma], True
        yield name, treads, False
    ramp = element("ramp", start + 4, end, slack=2.3)
    yield "modulated-ramp", [ramp, chroma], True
    yield "ramp", [ramp], False
    levels = (0.2, 0.6, 1.0) if lines == 625 else (0.2, 0.4, 0.8)
    sections = [each.model_copy(update={"slack": 4.0}) for each in three_levels((17, 29, 41, 53), levels, 90)]
    yield "modulated-pedestal", [element("level", start, end, 0.5), *sections], True
    bar = [element("blanking", 30, 32, 0), element("bar", 36, 61, slack=4.0)]
    yield "pulse-and-bar", [pulse("pulse", 24, 2 * t, slack=6.0), *bar], False
    yield T_PULSE, [pulse("pulse", 24, t, slack=6.0), *bar], False
    yield "multipulse-100", multipulse(_MULTIPULSE_MHZ[lines], t), False
    yield "multipulse-70", multipulse(_MULTIPULSE_MHZ[lines], t, 0.1, 0.7), False
    yield "colour-multipulse", multipulse(np.linspace(2.38, 4.78, 9).round(2).tolist(), t), False
    yield "special-multipulse-1", multipulse((1.0, 1.5, 2.0, 2.5, 3.0), t), False
    yield "special-multipulse-2", multipulse((3.5, 4.0, 4.5, 5.0, 5.5, 6.0), t), False
    starts, mhz = (18.2, 28.2, 35.2, 41.2, 47.2, 53.2), (0.5, 1.25, 2, 3, 3.58, 4.2)
    bursts = packets(starts, (26.2, 33.8, 40.2, 46.2, 52.2, 58.2), mhz, 1.0)
    yield "multiburst-100", [element("flag", start, 16), element("level", 16, end, 0.5), *bursts], False
    yield SINC, _sin_x_over_x(start, end, _SINC_MHZ[lines]), False


def multipulse(
    frequencies: Sequence[float], t: float, base: float = 0.0, level: float = 1.0
) -> list[Element]:
    """A bar, a 2T pulse and modulated pulses: 25T below 2 MHz, else 12.5T (625 lines: 32T and 16T)."""
    elements = [element("bar", 11, 16, base + level), pulse("pulse", 18.5, 2 * t, level=level)]
    elements.append(element("blanking", 19.6, 21.2, base))
    if base:
        elements = [element("flag", 11, 16, base + level), element("level", 16, 62, base), *elements[1:]]
    widths = [3.125 if mhz < 2 else 1.5625 for mhz in frequencies]
    gap = (39.5 - 2 * sum(widths)) / len(widths)
    centre = 22.0 - gap / 2
    for mhz, width in zip(frequencies, widths, strict=True):
        elements.append(pulse("chroma-pulse", round(centre + gap + width, 2), width, level=level, mhz=mhz))
        centre += gap + 2 * width
    return elements


def _sin_x_over_x(start: float, end: float, mhz: float) -> list[Element]:
    middle = (start + end) / 2
    return [
        element("level", start, middle, 0.24, slack=3.0),
        element("level", middle, end, 0.76, slack=3.0),
        pulse("sinc", (start + middle) / 2, 8.0, level=0.66, mhz=mhz, slack=3.0),
        pulse("sinc", (middle + end) / 2, 8.0, level=-0.66, mhz=mhz, slack=3.0),
    ]
