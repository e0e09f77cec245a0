"""Takes a narrow band out of a long block of I/Q with one matrix product."""

import numpy as np

from vitsmon.schemas.arrays import Array, Complexes
from vitsmon.signals.off_air.filters import rotation, taper

_CHUNK = 1 << 15


def narrowband(samples: Array, zero: complex, cycles: float, step: int, blocks: int) -> Complexes:
    """What lies around `cycles` per sample, one value for each `step` samples and not yet brought to 0 Hz.

    Value i is centred on the `blocks` steps from step i. The band is half as wide as the new rate allows.
    """
    index = np.arange(step * blocks) - (step * blocks - 1) / 2
    weights = np.sinc(0.8 * index / step) * taper(len(index))
    kernel = weights / weights.sum() * rotation(-cycles * index)
    # I and Q are interleaved, so each tap becomes a 2 × 2 matrix.
    taps = np.stack([kernel, 1j * kernel], axis=1).reshape(blocks, 2 * step).T
    matrix = np.ascontiguousarray(taps, np.complex64).view(np.float32)
    groups = samples[: len(samples) // step * step].reshape(-1, 2 * step)
    band = np.full(max(len(groups) - blocks + 1, 0), -zero * kernel.sum(), np.complex64)
    size = max(_CHUNK // step, 1)
    for first in range(0, len(band), size):
        piece = band[first : first + size]
        parts = (groups[first : first + len(piece) + blocks - 1].astype(np.float32) @ matrix).view(
            np.complex64
        )
        for block in range(blocks):
            piece += parts[block : block + len(piece), block]
    return band
