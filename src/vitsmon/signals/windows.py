"""Every run of a given length in an array, without copying."""

import numpy as np

from vitsmon.schemas.arrays import Array


def runs(values: Array, length: int) -> Array:
    """As `sliding_window_view`, whose checks cost more than the small look-ups that we make with it."""
    if not values.flags.c_contiguous:
        return np.lib.stride_tricks.sliding_window_view(values, length)
    return np.ndarray((len(values) - length + 1, length), values.dtype, values.data, 0, values.strides * 2)
