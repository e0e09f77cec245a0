"""A block of I/Q that looks like video to the composite lock, and is demodulated only where that looks."""

import math

import numpy as np

from vitsmon.probes.off_air.narrowband import narrowband
from vitsmon.schemas.arrays import Array, Floats, Ints
from vitsmon.signals.off_air.filters import taper
from vitsmon.signals.off_air.receiver import MARGIN, Receiver
from vitsmon.signals.recognition.profile import fast_length

_SHORT_WINDOW = 30e-6
_CHUNK = 1 << 15
_ENVELOPE_RATE = 2.5e6
_FM_PIECE = 3500


def iq_rows(samples: Array, firsts: Ints, length: int) -> Array:
    """(…, length, 2) codes of a contiguous block, from each of `firsts`. Beyond it, its ends stand in."""
    last = len(samples) - length
    inside = np.minimum(np.maximum(firsts, 0), last)
    rows = np.ndarray(
        (last + 1, length, 2), samples.dtype, samples, 0, (samples.strides[0], *samples.strides)
    )
    rows = rows[inside]
    if (outside := inside != firsts).any():
        rows[outside] = samples.take(firsts[outside][:, None] + np.arange(length), axis=0, mode="clip")
    return np.asarray(rows)


class Demodulated:
    """Positions count video samples. It ends a margin early, so that every row has its margin."""

    def __init__(self, samples: Array, receiver: Receiver) -> None:
        self._samples, self._receiver = samples, receiver
        self._factor = receiver.reception.upsampling
        self.margin = math.ceil(MARGIN * receiver.rate)

    def __len__(self) -> int:
        return self._factor * max(len(self._samples) - self.margin - 2, 0)

    def evidence(self, firsts: Ints, width: int) -> Array:
        """The I/Q behind these rows of video."""
        return iq_rows(self._samples, firsts // self._factor - self.margin, self._span(width, self.margin))

    def take(self, firsts: Ints, length: int) -> Floats:
        gentle = length < _SHORT_WINDOW * self._receiver.rate * self._factor
        return self._take(firsts.ravel(), length, gentle).reshape(*firsts.shape, length)

    def means(self, factor: int) -> Floats:
        """Good enough to find sync by, and no better."""
        count, receiver = len(self) // factor, self._receiver
        if receiver.reception.modulation == "fm":
            piece = _FM_PIECE * self._factor // factor * factor
            weights = np.full(factor, 1 / factor, np.float32)
            batches = np.array_split(np.arange(0, len(self), piece), len(self) // (64 * piece) + 1)
            means = [self._take(each, piece, True).reshape(-1, factor) @ weights for each in batches]
            return np.concatenate(means)[:count]
        step, blocks = max(round(receiver.rate / _ENVELOPE_RATE), 1), 3
        cycles = receiver.reception.carrier / receiver.rate
        envelope = np.abs(narrowband(self._samples, receiver.zero, cycles, step, blocks))
        centres = (np.arange(count) * factor + (factor - 1) / 2) / self._factor
        nearest = np.rint((centres - (step * blocks - 1) / 2) / step).astype(np.intp)
        return np.asarray(envelope.take(nearest, mode="clip"))

    def _span(self, length: int, margin: int) -> int:
        return length // self._factor + 2 + 2 * margin

    def _take(self, firsts: Ints, length: int, gentle: bool) -> Floats:
        receiver, factor = self._receiver, self._factor
        margin = receiver.short_margin if gentle else self.margin
        span = fast_length(self._span(length, margin))
        margin += (span - self._span(length, margin)) // 2
        weights = taper(span).astype(np.complex64)
        out = np.empty((len(firsts), length), np.float32)
        size = max(_CHUNK // span, 8)
        for first in range(0, len(firsts), size):
            whole, part = np.divmod(firsts[first : first + size], factor)
            rows = receiver.tuned(iq_rows(self._samples, whole - margin, span))
            if receiver.reception.modulation == "am":
                rows *= np.exp(-1j * np.angle(rows @ weights))[:, None]
            video = receiver.video(rows, margin, gentle)[:, factor * margin :]
            for shift in range(factor):
                chosen = part == shift if factor > 1 else slice(None)
                out[first : first + size][chosen] = video[chosen, shift : shift + length]
        return out
