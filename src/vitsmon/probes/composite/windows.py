"""Takes many short stretches out of a long block of samples, touching nothing else."""

import numpy as np

from vitsmon.schemas.arrays import Array, Floats, Ints


def gather(samples: Array, firsts: Ints, length: int) -> Array:
    """`length` samples from each of `firsts`. One that would leave the block is moved back inside it."""
    view = np.lib.stride_tricks.sliding_window_view(samples, length)
    return view[np.clip(firsts, 0, len(view) - 1)]


def decimate(samples: Array, factor: int) -> Floats:
    """The mean of each `factor` samples, worked out in pieces to keep memory small."""
    groups = samples[: len(samples) // factor * factor].reshape(-1, factor)
    means = np.empty(len(groups), np.float32)
    weights = np.full(factor, 1 / factor, np.float32)
    for first in range(0, len(groups), 1 << 14):
        piece = slice(first, first + (1 << 14))
        np.matmul(groups[piece].astype(np.float32), weights, out=means[piece])
    return means
