"""Measures every line's sync edges, back porch and burst with a few matrix products."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vitsmon.probes.composite.windows import Samples, gather
from vitsmon.schemas.arrays import Array, Bools, Complexes, Floats
from vitsmon.signals.porch import BURST_BANDS, BURST_CENTRE, PORCH_HALF_LENGTH, porch_weights
from vitsmon.signals.shapes import sine_squared
from vitsmon.signals.systems import SYNC_WIDTH

_BEFORE, _AFTER = 1.1, 9.7
_SEARCH = 0.75
_SMOOTHING = 0.28
"""Half the length of the filter on the edges, which nulls a pilot or subcarrier."""
_SECAM_LEAD_IN = (9.2, 0.45)
_CHUNK = 512


@dataclass(frozen=True)
class Edges:
    """Each array is (fields, lines). Positions are in samples, and levels in codes with sync down."""

    leading: Floats
    trailing: Floats
    found: Bools
    porch: Floats
    bursts: Complexes
    """One more axis for `BURST_BANDS`; each is the phasor at `burst_positions`."""
    burst_positions: Floats
    lead_in: Complexes
    """The subcarrier's phasor after the burst's place, where only SECAM has any."""


def measure_edges(samples: Samples, rate: float, polarity: int, predicted: Floats, depth: Floats) -> Edges:
    kernel, offsets, origin = _kernel(rate)
    firsts = np.rint(predicted).astype(np.intp).ravel() - origin
    outputs = np.empty((kernel.shape[1], len(firsts)), np.float32)
    points, shape = len(offsets), predicted.shape
    # Each group of filters sees only a short part of the row.
    groups = [slice(points), slice(points, 2 * points), slice(2 * points, None)]
    parts = [_used_part(kernel[:, group]) for group in groups]
    for first in range(0, len(firsts), _CHUNK):
        rows = gather(samples, firsts[first : first + _CHUNK], len(kernel)).astype(np.float32)
        for group, part in zip(groups, parts, strict=True):
            np.matmul(kernel[part, group].T, rows[:, part].T, out=outputs[group, first : first + _CHUNK])
    outputs *= polarity
    porch = outputs[2 * points]
    threshold = porch - np.repeat(depth.astype(np.float32) / 2, shape[1])
    fall, falls = _first_crossing(outputs[:points] - threshold)
    rise, rises = _first_crossing(outputs[points : 2 * points][::-1] - threshold)
    stride = offsets[1] - offsets[0]
    centres = (firsts + origin).astype(float)
    inside = (firsts >= 0) & (firsts + len(kernel) <= len(samples))
    waves = outputs[2 * points + 1 :]
    return Edges(
        leading=(centres + offsets[0] + stride * fall).reshape(shape),
        trailing=(centres + round(SYNC_WIDTH * rate / 1e6) + offsets[-1] - stride * rise).reshape(shape),
        found=(falls & rises & inside).reshape(shape),
        porch=porch.reshape(shape),
        bursts=(waves[0:4:2] + 1j * waves[1:4:2]).T.reshape(*shape, 2),
        burst_positions=(centres + round(BURST_CENTRE * rate / 1e6)).reshape(shape),
        lead_in=(waves[4] + 1j * waves[5]).reshape(shape),
    )


def _used_part(filters: Floats) -> slice:
    used = np.flatnonzero((np.abs(filters) > 1e-12).any(axis=1))
    return slice(used[0], used[-1] + 1)


def _first_crossing(heights: Floats) -> tuple[Floats, Bools]:
    """Where each column first goes below zero, coming from the porch into the pulse."""
    outside = np.ones(heights.shape[1], bool)
    index = np.zeros(heights.shape[1], np.uint8)
    for row in heights:  # far quicker than argmax down so few rows
        outside &= row >= 0
        index += outside
    found = (index > 0) & ~outside
    index = np.where(found, index, 1)
    columns = np.arange(heights.shape[1])
    above, below = heights[index - 1, columns], heights[index, columns]
    return index - 1 + above / np.where(found, above - below, np.inf), found


@lru_cache(maxsize=4)
def _kernel(rate: float) -> tuple[Floats, Array, int]:
    per_us = rate / 1e6
    origin = int(_BEFORE * per_us)
    index = np.arange(origin + int(_AFTER * per_us)) - origin
    stride = max(round(0.1 * per_us), 1)
    reach = int(_SEARCH * per_us / stride)
    offsets = stride * np.arange(-reach, reach + 1)

    def window(centre: float, half_length: float) -> Floats:
        weights = sine_squared((index - centre) / per_us, half_length)
        return np.asarray(weights / weights.sum())

    columns = [
        window(edge + at, _SMOOTHING) for edge in (0, round(SYNC_WIDTH * per_us)) for at in offsets.tolist()
    ]
    centre, porch = round(BURST_CENTRE * per_us), porch_weights(rate)
    columns.append(np.zeros(len(index)))
    columns[-1][origin + centre - len(porch) // 2 :][: len(porch)] = porch
    tones = [(centre, PORCH_HALF_LENGTH, hertz) for hertz in BURST_BANDS]
    for at, half_length, hertz in (*tones, (round(_SECAM_LEAD_IN[0] * per_us), _SECAM_LEAD_IN[1], 4.33e6)):
        weights = window(at, half_length)
        tone = np.exp(-2j * np.pi * hertz / rate * (index - at))
        tone = 2 * weights * (tone - weights @ tone)
        columns += [tone.real, tone.imag]
    return np.ascontiguousarray(np.array(columns, np.float32).T), offsets, origin
