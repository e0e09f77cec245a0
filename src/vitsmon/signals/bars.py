"""Colour bars (ITU-R BT.471): their nominal values, and their lines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vitsmon.schemas.testline import Element
from vitsmon.signals.testlines import element

COLOURS = {
    "white": (1, 1, 1),
    "yellow": (1, 1, 0),
    "cyan": (0, 1, 1),
    "green": (0, 1, 0),
    "magenta": (1, 0, 1),
    "red": (1, 0, 0),
    "blue": (0, 0, 1),
    "black": (0, 0, 0),
}


@dataclass(frozen=True)
class Bars:
    """The amplitudes of the white bar and of the colours' primaries, before set-up is added."""

    white: float
    primaries: float
    setup: float

    def __str__(self) -> str:
        black, colour = f"{100 * self.setup:g}", 100 * (self.setup + (1 - self.setup) * self.primaries)
        return f"{100 * self.value('white')[0]:.0f}/{black}/{colour:.0f}/{black}"

    def value(self, colour: str) -> tuple[float, complex]:
        """Luminance and chroma (U + jV, peak), with peak white as 1 (BT.470 Table 2)."""
        size = self.white if colour == "white" else self.primaries
        red, green, blue = (size * part for part in COLOURS[colour])
        luma = 0.299 * red + 0.587 * green + 0.114 * blue
        chroma = complex(0.4921 * (blue - luma), 0.8773 * (red - luma))
        return self.setup + (1 - self.setup) * luma, (1 - self.setup) * chroma

    def line(self, colours: Sequence[str], start: float, width: float) -> tuple[Element, ...]:
        patches = (
            patch(start + n * width, start + (n + 1) * width, *self.value(c)) for n, c in enumerate(colours)
        )
        return tuple(each for elements in patches for each in elements)


def patch(start: float, end: float, luma: float, chroma: complex = 0) -> list[Element]:
    start, end = round(start, 3), round(end, 3)
    elements = [element("level", start, end, luma)]
    if abs(chroma) > 1e-6:
        elements.append(
            element("subcarrier", start, end, 2 * abs(chroma), degrees=np.angle(chroma, deg=True))
        )
    return elements


def standard_bars(setup: float) -> list[Bars]:
    """EBU and SMPTE bars, the full-amplitude ones, and EIA bars with their grey."""
    return [Bars(1.0, 0.75, setup), Bars(1.0, 1.0, setup), Bars(0.75, 0.75, setup)]
