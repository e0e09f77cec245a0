"""What the generator puts on the picture lines."""

from collections.abc import Callable

import numpy as np

from vitsmon.schemas.testline import Element
from vitsmon.signals.systems import System
from vitsmon.signals.testlines import element

Picture = Callable[[int, float], tuple[Element, ...]]
"""The elements of a line, from the frame's number and the line's height (0 at the top, 1 at the bottom)."""

_BAR_COLOURS = ((1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0))


def colour(rgb: tuple[float, ...], setup: float) -> tuple[float, complex]:
    """Luminance and chroma (U + jV, peak) of a colour, with white as 1 (BT.470 Table 2)."""
    red, green, blue = rgb
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    chroma = complex(0.4921 * (blue - luma), 0.8773 * (red - luma))
    return setup + (1 - setup) * luma, (1 - setup) * chroma


def patch(start: float, end: float, luma: float, chroma: complex = 0) -> list[Element]:
    elements = [element("level", start, end, luma)]
    if abs(chroma) > 1e-6:
        elements.append(
            element("subcarrier", start, end, 2 * abs(chroma), degrees=np.angle(chroma, deg=True))
        )
    return elements


def colour_bars(system: System) -> Picture:
    """Eight bars: 100 % white, and colours at 75 %."""
    edges = np.linspace(10.5, 62, 9)
    elements: list[Element] = []
    for n, rgb in enumerate(_BAR_COLOURS):
        scaled = tuple(part * (0.75 if n else 1) for part in rgb)
        elements += patch(edges[n], edges[n + 1], *colour(scaled, system.setup))
    line = tuple(elements)
    return lambda frame, height: line
