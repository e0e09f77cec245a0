"""The least-squares filters that give a stretch's level and its sine wave."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vitsmon.schemas.arrays import Bools, Floats

_TAPER = 0.4
_BESIDE = 0.45
"""Cycles over half a span: how far to each side of a frequency its window listens."""
_RIDGE = 1e-9 * np.eye(3)


@dataclass(frozen=True)
class Kernels:
    """For several spans, each centred in `2 * reach + 1` samples."""

    reach: int
    filters: Floats
    """(spans, 3, samples): level, cosine and sine."""
    inside: Bools
    noise_mhz: Floats
    """(5, spans): where the filters take in noise, which matters at the edge of the video band."""
    noise_gains: Floats
    """(2, 5, spans): the variance of a level, and of a phasor's parts, for unit noise at each of those."""


@lru_cache(maxsize=512)
def kernels_for(half_lengths: tuple[float, ...], frequencies: tuple[float, ...], per_us: float) -> Kernels:
    """Half lengths in µs and frequencies in cycles per sample. Rounded, many stations share them."""
    halves, mhz = np.array(half_lengths), np.array(frequencies) * per_us
    reach = int(halves.max() * per_us)
    offsets = np.arange(-reach, reach + 1) / per_us
    inward = np.clip((halves[:, None] - np.abs(offsets)) / np.minimum(halves, _TAPER)[:, None], 0, 1)
    phase = 2 * np.pi * mhz[:, None] * offsets
    basis = np.stack([np.ones(phase.shape), np.cos(phase), np.sin(phase)], axis=1)
    weighted = basis * (inward * inward * (3 - 2 * inward))[:, None]
    filters = np.linalg.inv(weighted @ basis.mT + _RIDGE) @ weighted
    level, cosine, sine = np.vecdot(filters, filters).T
    beside = _BESIDE / halves
    gains = [np.outer((0, 0, 0, 2 / 3, 1 / 3), level), np.outer((0.25, 0.5, 0.25, 0, 0), (cosine + sine) / 2)]
    noise_mhz = np.abs([mhz - beside, mhz, mhz + beside, 0 * mhz, beside])
    return Kernels(reach, filters.astype(np.float32), inward[:, None] > 0, noise_mhz, np.array(gains))
