"""Tells the colour system from the bursts, and measures the subcarrier against the line frequency."""

from dataclasses import dataclass

import numpy as np

from vitsmon.probes.composite.edges import Edges
from vitsmon.probes.composite.timebase import TimeBase
from vitsmon.schemas.arrays import Complexes
from vitsmon.signals.porch import BURST_BANDS
from vitsmon.signals.systems import SYSTEMS, Raster, System

_PICTURE = slice(24, -8)
_MIN_BURST = 0.03
"""Peak, of the sync amplitude."""
_MIN_COHERENCE = 0.6
_MIN_LEAD_IN = 0.2


@dataclass(frozen=True)
class Colour:
    system: System
    cycles: float
    """Of subcarrier per line."""
    error: float | None
    """Standard error of `cycles`; None when that is only the nominal figure."""


def identify_colour(
    edges: Edges, time_base: TimeBase, raster: Raster, depth: float, stated: str | None, likely: str | None
) -> Colour:
    whole = time_base.whole[:, _PICTURE]
    if whole.sum() < 100:
        whole, lines = time_base.whole, slice(None)
    else:
        lines = _PICTURE
    amplitudes = np.abs(edges.bursts[:, lines][whole]).mean(axis=0)
    band = int(amplitudes.argmax())
    cycles = BURST_BANDS[band] / raster.line_hz
    offsets = (edges.burst_positions - time_base.starts)[:, lines] / time_base.periods[:, lines]
    turn = (-2 * np.pi * cycles * offsets).astype(np.float32)
    at_sync = edges.bursts[:, lines, band] * (np.cos(turn) + 1j * np.sin(turn)) * whole
    present = amplitudes[band] > _MIN_BURST * depth and abs(_advance(at_sync, 6)) > _MIN_COHERENCE
    secam = bool(
        band == 1
        and amplitudes[band] > max(_MIN_BURST * depth, 2 * amplitudes[0])
        and np.abs(edges.lead_in[:, lines][whole]).mean() > 0.6 * amplitudes[band]
        # One carrier runs through both places, with the same frequency on every other line. Noise does not.
        and abs(_advance((edges.lead_in * edges.bursts[..., 1].conj())[:, lines] * whole, 2)) > _MIN_LEAD_IN
    )
    if raster.lines == 625:
        name = "secam" if secam else "pal-n" if present and band == 0 else "pal"
    else:
        name = "pal-m" if present and abs(_advance(at_sync, 1)) < _MIN_COHERENCE else "ntsc"
    if not (present or secam) and likely in SYSTEMS and SYSTEMS[likely].raster is raster:
        name = likely
    system = SYSTEMS[stated or name]
    if not present or secam or system.burst is None:
        return Colour(system, system.subcarrier_cycles, None)
    if abs(system.subcarrier_cycles - cycles) < 5:  # otherwise a hybrid such as NTSC 4.43
        cycles = system.subcarrier_cycles
    return Colour(system, *_refine(at_sync, cycles))


def _advance(bursts: Complexes, lag: int) -> complex:
    """The mean turn over `lag` lines; its length is 1 if that turn is always the same."""
    products = bursts[:, lag:] * bursts[:, :-lag].conj()
    return complex(products.sum() / (np.abs(products).sum() + 1e-30))


def _refine(bursts: Complexes, cycles: float) -> tuple[float, float | None]:
    """Even lags hide the PAL swing, and each one removes the ambiguity of the next."""
    error = None
    for lag in (2, 16, 128):
        pairs = int(np.count_nonzero(bursts[:, lag:] * bursts[:, :-lag]))
        advance = _advance(bursts, lag) * np.exp(-2j * np.pi * cycles * lag)
        if pairs < 8 or abs(advance) < _MIN_COHERENCE:
            break
        cycles += float(np.angle(advance)) / (2 * np.pi * lag)
        error = float(np.sqrt(max(2 * (1 - abs(advance)), 1e-6) / pairs)) / (2 * np.pi * lag)
    return cycles, error
