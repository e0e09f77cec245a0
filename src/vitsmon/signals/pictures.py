"""What the generator can put on the picture lines: the full-field patterns, as a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from vitsmon.schemas.testline import Element, Layout
from vitsmon.signals.bars import COLOURS, Bars, patch
from vitsmon.signals.fullfield import ACTIVE, COLOUR_BARS, EYE_PATTERN, full_field_signals
from vitsmon.signals.systems import System
from vitsmon.signals.testlines import TEST_LINES, element, pulse

EYE_REFERENCE = "eye-reference"
BOUNCE = "bounce"
BOUNCE_LEVELS = (0.1, 0.9)


@dataclass(frozen=True)
class Picture:
    """Bands from the top down, each with the height at which it ends and lines that take turns in it."""

    bands: tuple[tuple[float, tuple[Layout, ...]], ...]

    def line(self, number: int, height: float) -> Layout:
        lines = next(lines for bottom, lines in self.bands if height < bottom)
        return lines[number % len(lines)]

    def at_level(self, level: float, system: System) -> "Picture":
        """Four flat lines after each of the pattern's own, to set the picture level (BT.1439 Annex 1)."""
        flat = _flat(system, level)
        return Picture(
            tuple((b, tuple(x for line in lines for x in (line, *[flat] * 4))) for b, lines in self.bands)
        )


def _layout(elements: Sequence[Element], name: str = "picture") -> Layout:
    return Layout(name=name, elements=tuple(elements))


def _whole(*lines: Layout) -> Picture:
    return Picture(((1.0, lines),))


def _flat(system: System, level: float) -> Layout:
    return _layout([element("level", *ACTIVE[system.raster.lines], level)])


def flat_field(system: System, level: float) -> Picture:
    return _whole(_flat(system, level))


@cache
def pictures(system: System) -> dict[str, Picture]:
    raster, setup = system.raster, system.setup
    start, end = ACTIVE[raster.lines]
    black, white, t = _flat(system, 0.0), _flat(system, 1.0), raster.nyquist_interval
    signals = [
        each for each in (*TEST_LINES, *full_field_signals(raster.lines)) if each.lines == raster.lines
    ]
    lines = {each.name: each for each in reversed(signals) if each.name != COLOUR_BARS}

    def bars(kind: Bars, colours: Sequence[str] = tuple(COLOURS)) -> Layout:
        return _layout(kind.line(colours, start, (end - start) / len(colours)))

    def patches(*parts: tuple[float, float, complex]) -> Layout:
        """Each is its share of the line, its luminance and its chroma."""
        edges = start + (end - start) * np.cumsum([0, *(part[0] for part in parts)])
        return _layout(
            [
                e
                for n, (_, *value) in enumerate(parts)
                for e in patch(edges[n], edges[n + 1], value[0].real, value[1])
            ]
        )

    grey = Bars(0.75, 0.75, setup)
    eia = bars(grey, list(COLOURS)[:7])
    reverse_blue = bars(grey, ("blue", "black", "magenta", "black", "cyan", "black", "white"))
    minus_i, q = (0.2 * np.exp(1j * np.radians(degrees)) for degrees in (303, 33))
    pluge = [(1 / 21, setup + step, 0j) for step in (-0.04, 0, 0.04)]
    iyqb = patches(
        (5 / 28, setup, minus_i),
        (5 / 28, 1, 0),
        (5 / 28, setup, q),
        (5 / 28, setup, 0),
        *pluge,
        (1 / 7, setup, 0),
    )
    field_bar = _layout([element("bar", start + 13, end - 13)])
    ramp, ramp_chroma = lines["modulated-ramp"].elements
    modulated_bar = [pulse("chroma-pulse", 14, 12.5 * t), pulse("pulse", 19, 2 * t), element("bar", 23, 41)]
    inverted = [pulse("pulse", 18, 2 * t), element("bar", 26, 58), pulse("pulse", 42, 2 * t, level=-1.0)]
    table: dict[str, Picture | Layout] = {
        "bars": bars(Bars(1.0, 0.75, setup)),
        "bars-100": bars(Bars(1.0, 1.0, setup)),
        "eia-bars": eia,
        "smpte-bars": Picture(((0.67, (eia,)), (0.75, (reverse_blue,)), (1.0, (iyqb,)))),
        "reverse-blue-bars": reverse_blue,
        "iyqb": iyqb,
        "red-field": patches((1, *grey.value("red"))),
        **{f"pedestal-{level}": _flat(system, level / 100) for level in (0, 10, 25, 50, 100)},
        "field-square-wave": Picture(((0.25, (black,)), (0.75, (white,)), (1.0, (black,)))),
        "window": Picture(((0.25, (black,)), (0.75, (field_bar,)), (1.0, (black,)))),
        "field-bar": field_bar,
        BOUNCE: _flat(system, BOUNCE_LEVELS[0]),
        "inverted-pulse-and-bar": _layout(inverted),
        "modulated-bar": _layout([*modulated_bar, *patch(44, 61, 0.5, -0.5)]),
        "modulated-ramp-80": _layout([ramp.model_copy(update={"level": 0.8}), ramp_chroma]),
        "special-multipulse": _whole(lines["special-multipulse-1"], lines["special-multipulse-2"]),
        "vicr": patches((0.05, 0, 0), (0.45, 0.5, -0.5), (0.24, 1, 0), (0.24, 0.075, 0)),
        EYE_PATTERN: Layout(name=EYE_PATTERN),
        EYE_REFERENCE: Layout(name=EYE_REFERENCE),
        **lines,
    }
    return {name: each if isinstance(each, Picture) else _whole(each) for name, each in table.items()}
