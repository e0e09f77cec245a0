"""Composes PAL, NTSC and SECAM frames at any sample rate, with the faults that act on chroma alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from vitsmon.schemas.arrays import Complexes, Floats
from vitsmon.schemas.composite import TELETEXT
from vitsmon.schemas.testline import Element, Layout
from vitsmon.signals import shapes, teletext
from vitsmon.signals.faults import Faults
from vitsmon.signals.fullfield import EYE_PATTERN, EYE_PATTERN_MHZ
from vitsmon.signals.pictures import EYE_REFERENCE, Picture
from vitsmon.signals.systems import SYNC_WIDTH, Raster, System

SEQUENCE_FRAMES = 4
"""Every system's subcarrier repeats within this."""

_LEAD = 1.0
_TABLE_STEP = 0.002
_TABLE_TIMES = np.arange(-_LEAD - 2, 66, _TABLE_STEP)
_SYNC_EDGE = 0.45
_EYE_BITS, _EYE_LEVEL = 288, 0.68
_SECAM_CARRIERS = (282, 272)
_SECAM_DEVIATIONS = (-0.28 * 1.902 / 0.8773, 0.23 * 1.505 / 0.4921)


@dataclass(frozen=True)
class Programme:
    picture: Picture
    test_lines: Mapping[int, Layout] = field(default_factory=dict)
    colour: bool = True
    bounces_to: Picture | None = None
    """A second picture, which takes turns with the first."""


def compose(system: System, programme: Programme, faults: Faults, frames: range, per_frame: float) -> Floats:
    """Volts for these frames, where a frame lasts `per_frame` samples and sample 0 starts line 1."""
    raster = system.raster
    per_line = per_frame / raster.lines
    first, last = (round(frame * per_frame) for frame in (frames.start, frames.stop))
    volts = np.zeros(last - first, np.float32)
    for count in range(frames.start * raster.lines, frames.stop * raster.lines + 1):
        # Lines meet in the front porch, so that no edge is split between two of them.
        begin, end = (int(np.ceil((n - _LEAD / raster.period) * per_line)) for n in (count, count + 1))
        begin, end = max(begin, first), min(end, last)
        t = (np.arange(begin, end) / per_line - count) * raster.period
        volts[begin - first : end - first] = _line(system, programme, faults, count, t)
    return volts


def _line(system: System, programme: Programme, faults: Faults, count: int, t: Floats) -> Floats:
    raster = system.raster
    index = count % raster.lines
    layout, height = programme.test_lines.get(index + 1), _height(raster, index + 1)
    if layout is None and height is not None:
        layout = programme.picture.line(index, height)
    luma_table, chroma_table = _tables(layout.elements if layout else (), 4 * raster.nyquist_interval)
    luma = _look_up(luma_table, t)
    if layout and layout.name in (TELETEXT, EYE_PATTERN, EYE_REFERENCE):
        luma = _data(layout.name, count % (SEQUENCE_FRAMES * raster.lines), t)
    widths = (_pulse_width(raster, index + 1), _pulse_width(raster, index + 1.5))
    volts = raster.white * luma - raster.sync * _look_up(_sync_table(widths, raster.period), t)
    if not programme.colour or widths[0] != SYNC_WIDTH:
        return volts
    late = t - faults.chroma_delay / 1e3
    chroma = chroma_table[_table_index(late)]
    if system.burst is None and height is not None:
        wave = _secam(count, chroma, late, raster)
    else:
        swing = -1 if system.alternating and count % 2 else 1
        if system.burst:
            burst = np.exp(0.75j * np.pi) if system.alternating else -1
            chroma = chroma + burst * raster.sync / raster.white / 2 * shapes.gate(late, *system.burst, 0.6)
        phase = 2 * np.pi * system.subcarrier_cycles * (count + late / raster.period)
        phase = phase % (2 * np.pi) + np.radians(faults.diff_phase) * luma
        wave = chroma.real * np.sin(phase) + swing * chroma.imag * np.cos(phase)
    return volts + raster.white * (1 + faults.chroma_gain / 100) * (1 + faults.diff_gain / 100 * luma) * wave


def _data(name: str, count: int, t: Floats) -> Floats:
    if name == TELETEXT:
        bits = np.random.default_rng(count).integers(0, 2, teletext.BITS)
        bits[: len(teletext.PREAMBLE)] = teletext.PREAMBLE
        return teletext.ONE_LEVEL * teletext.data_waveform(bits, t)
    bits = (
        np.random.default_rng(0).integers(0, 2, _EYE_BITS)
        if name == EYE_PATTERN
        else np.arange(_EYE_BITS) % 2
    )
    # Every other line is inverted, so that two of them overlaid make an eye.
    return _EYE_LEVEL * teletext.data_waveform(bits ^ (count % 2), t, 11.0, EYE_PATTERN_MHZ)


def _secam(count: int, chroma: Complexes, t: Floats, raster: Raster) -> Floats:
    """The two frequency-modulated carriers in turn, at a steady level and without pre-emphasis."""
    blue = count % 2
    mhz = _SECAM_CARRIERS[blue] / raster.period + _SECAM_DEVIATIONS[blue] * (
        chroma.real if blue else chroma.imag
    )
    phase = 2 * np.pi * np.cumsum(mhz * np.diff(t, prepend=0)) + np.pi * (count % 3 == 2)
    return np.asarray(0.14 * np.cos(phase) * shapes.gate(t, 5.6, 62, shapes.CHROMA_EDGE))


def _height(raster: Raster, line: int) -> float | None:
    for half in (0, 1):
        top, bottom = raster.blanked_until[half] + 2, raster.first_line(half) + raster.field_lines - 1
        if top <= line <= bottom:
            return (line - top) / (bottom + 1 - top)
    return None


def _pulse_width(raster: Raster, position: float) -> float:
    """Of the sync pulse that starts at this whole or half line."""
    count = raster.broad_pulses
    for last in raster.last_broad:
        after = round(2 * (position - last) + 2 * count - 1) % (2 * raster.lines)
        if after < 3 * count:
            return raster.period / 2 - SYNC_WIDTH if count <= after < 2 * count else SYNC_WIDTH / 2
    return 0.0 if position % 1 else SYNC_WIDTH


@lru_cache(maxsize=16)
def _sync_table(widths: tuple[float, float], period: float) -> Floats:
    first = shapes.gate(_TABLE_TIMES, 0, widths[0], _SYNC_EDGE)
    return first + shapes.gate(_TABLE_TIMES, period / 2, period / 2 + widths[1], _SYNC_EDGE)


@lru_cache(maxsize=32)
def _tables(elements: tuple[Element, ...], edge: float) -> tuple[Floats, Complexes]:
    return shapes.render(elements, _TABLE_TIMES, edge)


def _table_index(t: Floats) -> np.typing.NDArray[np.intp]:
    return np.asarray(((t - _TABLE_TIMES[0]) / _TABLE_STEP + 0.5).astype(np.intp))


def _look_up(table: Floats, t: Floats) -> Floats:
    position = (t - _TABLE_TIMES[0]) / _TABLE_STEP
    index = position.astype(np.intp)
    below = table[index]
    return np.asarray(below + (table[index + 1] - below) * (position - index))
