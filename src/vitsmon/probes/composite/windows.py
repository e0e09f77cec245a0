"""Takes many short stretches out of a long block of samples, touching nothing else."""

from typing import Protocol

import numpy as np

from vitsmon.schemas.arrays import Array, Floats, Ints
from vitsmon.signals.windows import runs


class LazySignal(Protocol):
    """Video that is worked out only where it is looked at, as it is off air."""

    def __len__(self) -> int: ...

    def take(self, firsts: Ints, length: int) -> Array: ...

    def means(self, factor: int) -> Floats: ...


Samples = Array | LazySignal


def gather(samples: Samples, firsts: Ints, length: int) -> Array:
    """`length` samples from each of `firsts`. One that would leave the block is moved back inside it."""
    firsts = np.minimum(np.maximum(firsts, 0), len(samples) - length)
    if not isinstance(samples, np.ndarray):
        return samples.take(firsts, length)
    return runs(samples, length)[firsts]


def decimate(samples: Samples, factor: int) -> Floats:
    """The mean of each `factor` samples, worked out in pieces to keep memory small."""
    if not isinstance(samples, np.ndarray):
        return samples.means(factor)
    groups = samples[: len(samples) // factor * factor].reshape(-1, factor)
    means = np.empty(len(groups), np.float32)
    weights = np.full(factor, 1 / factor, np.float32)
    for first in range(0, len(groups), 1 << 14):
        piece = slice(first, first + (1 << 14))
        np.matmul(groups[piece].astype(np.float32), weights, out=means[piece])
    return means
