"""The waveform of a list of elements: its luminance, and its chroma as a complex envelope."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from vitsmon.schemas.arrays import Complexes, Floats
from vitsmon.schemas.testline import FLAT_KINDS, Element

LUMA_EDGE = 0.4
CHROMA_EDGE = 0.8


def step(t: Floats, duration: float) -> Floats:
    """0 to 1 around t = 0, as the integral of a sine-squared pulse that lasts `duration`."""
    x = np.clip(t / duration + 0.5, 0, 1)
    return np.asarray(x - np.sin(2 * np.pi * x) / (2 * np.pi))


def gate(t: Floats, start: float, end: float, edge: float) -> Floats:
    return step(t - start, edge) - step(t - end, edge)


def sine_squared(t: Floats, half_amplitude_width: float) -> Floats:
    """A pulse of height 1 at t = 0."""
    return np.asarray(np.cos(np.pi / 2 * np.minimum(np.abs(t / half_amplitude_width), 1)) ** 2)


def sinc_pulse(t: Floats, mhz: float, half_length: float) -> Floats:
    """sin x/x, whose spectrum is flat up to `mhz`, tapered to nothing at `half_length`."""
    return np.asarray(np.sinc(2 * mhz * t) * sine_squared(t, half_length))


def render(elements: Iterable[Element], t: Floats, edge: float = LUMA_EDGE) -> tuple[Floats, Complexes]:
    """Luminance and chroma (U + jV, peak) at the times `t` in µs, with white as 1."""
    luma = np.zeros(t.shape)
    chroma = np.zeros(t.shape, complex)
    for each in elements:
        half = (each.end - each.start) / 2
        phasor = each.level / 2 * np.exp(1j * np.radians(each.degrees))
        if each.kind in FLAT_KINDS:
            luma += each.level * gate(t, each.start, each.end, edge)
        elif each.kind == "ramp":
            luma += each.level * np.clip((t - each.start) / (2 * half), 0, 1) * (1 - step(t - each.end, edge))
        elif each.kind == "pulse":
            luma += each.level * sine_squared(t - each.centre, half)
        elif each.kind == "sinc" and each.mhz:
            luma += each.level * sinc_pulse(t - each.centre, each.mhz, half)
        elif each.kind == "chroma-pulse":
            envelope = sine_squared(t - each.centre, half)
            luma += each.level / 2 * envelope
            if each.mhz:
                luma += each.level / 2 * envelope * np.cos(2 * np.pi * each.mhz * (t - each.centre))
            else:
                chroma += phasor * envelope
        elif each.kind == "subcarrier":
            chroma += phasor * gate(t, each.start, each.end, CHROMA_EDGE)
        elif each.kind == "packet" and each.mhz:
            wave = np.sin(2 * np.pi * each.mhz * (t - each.start))
            luma += each.level / 2 * wave * gate(t, each.start, each.end, edge)
    return luma, chroma


def stretches(
    elements: Iterable[Element], first: float, last: float
) -> Iterator[tuple[float, float, list[Element]]]:
    """The parts of a line between one edge and the next, clear of both, and the elements on each."""
    elements = [each for each in elements if each.kind != "blanking"]
    edges = sorted({first, last, *(time for each in elements for time in (each.start, each.end))})
    for start, end in pairwise(edges):
        if end - start > 1.8:
            yield (
                start + 0.7,
                end - 0.7,
                [each for each in elements if each.start < (start + end) / 2 < each.end],
            )
