"""Finds where a converter of fewer than 16 bits clips, from the 16-bit words that it fills."""

import numpy as np

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import Digitiser

_WIDEST_BITS = 14
_HITS = 8  # a peak of noise may land on a rail by chance, but not this often
_LEAST_SPAN = 32  # silence shows nothing about the converter
_PADDING_SAMPLES = 1 << 14


class Rails:
    """Codes stand at the top of the word, over zero bits, or at its bottom.

    At the bottom they look just like a weak 16-bit signal until they pile up at a power of two
    and never pass it. So a limit is set only then, and is withdrawn if a later code passes it.
    """

    def __init__(self, digitiser: Digitiser) -> None:
        self.digitiser = digitiser
        self._word = digitiser
        self._used_bits = 0
        self._lowest, self._highest = 1 << 16, -(1 << 16)
        self._floor: int | None = None
        self._ceiling: int | None = None

    def watch(self, samples: Array) -> None:
        if not samples.size:
            return
        if not self._used_bits & 1:
            self._used_bits |= int(np.bitwise_or.reduce(samples[:_PADDING_SAMPLES], axis=None))
        if self._lowest >= -(1 << _WIDEST_BITS - 1) and self._highest < 1 << _WIDEST_BITS:
            self._watch_extremes(samples)
        else:
            self._floor = self._ceiling = None
        step = min(self._used_bits & -self._used_bits, 256) or 1
        top = (self._word.clip_high or 0) + 1 - step
        low = self._word.clip_low if self._floor is None else self._floor
        high = top if self._ceiling is None else self._ceiling
        if (low, high) != (self.digitiser.clip_low, self.digitiser.clip_high):
            self.digitiser = self._word.model_copy(update={"clip_low": low, "clip_high": float(high)})

    def _watch_extremes(self, samples: Array) -> None:
        low, high = int(samples.min()), int(samples.max())
        if low < self._lowest:
            self._lowest, self._floor = low, None
        if high > self._highest:
            self._highest, self._ceiling = high, None
        if high - low < _LEAST_SPAN:
            return
        if self._ceiling is None and high == self._highest and _is_rail(high + 1) and _piles(samples, high):
            self._ceiling = high
        unsigned = low == 0 and self._highest < 1 << 12
        at_floor = low == self._lowest and (unsigned or _is_rail(-low))
        if self._floor is None and at_floor and _piles(samples, low):
            self._floor = low


def _is_rail(size: int) -> bool:
    return 128 <= size <= 1 << _WIDEST_BITS and size.bit_count() == 1


def _piles(samples: Array, code: int) -> bool:
    return bool(np.count_nonzero(samples == code) >= _HITS)
