"""Notices a stream of 16-bit words that has slipped by a byte, as when its writer died mid-sample."""

import numpy as np

from vitsmon.schemas.arrays import Array

_SAMPLES = 1 << 13
_CLEAR_RATIO = 4.0


class WordAlignment:
    """Video is smooth, and is so only when its bytes are paired rightly."""

    def __init__(self) -> None:
        self._was_right = False

    def slipped(self, samples: Array) -> bool:
        if len(samples) < _SAMPLES:
            return False
        words = samples[:_SAMPLES]
        shifted = words.view(np.uint8)[1:-1].view(words.dtype)
        as_read, as_shifted = _roughness(words), _roughness(shifted)
        self._was_right |= as_shifted > _CLEAR_RATIO * as_read
        # A stream that was never right is in another format. And 8-bit codes at the top of
        # their words look smoother when shifted, but then span no more than one byte.
        return self._was_right and as_read > _CLEAR_RATIO * as_shifted and np.ptp(shifted.astype(int)) > 255


def _roughness(words: Array) -> float:
    return float(np.abs(np.diff(words.astype(np.float32))).mean())
