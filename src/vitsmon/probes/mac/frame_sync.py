"""Finds the frame sync word by its waveform, whatever the gain, offset and polarity."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vitsmon.schemas.arrays import Array, Floats
from vitsmon.signals.mac import duobinary
from vitsmon.signals.mac.frame import D2, FRAME_SYNC, Burst, D
from vitsmon.signals.recognition.profile import fast_length

# A true word correlates at 0.95 at a bit error ratio of 10⁻²; a frame of random data stays below 0.7.
_LEAST_MATCH = 0.75
_SEGMENTS_AT_ONCE = 32


@dataclass(frozen=True)
class FrameSync:
    burst: Burst
    odd: bool
    origin: float
    """Where in the samples line 625 has its sample number 0."""


class FrameSyncFinder:
    def __init__(self, clock: float) -> None:
        self._clock = clock
        self._words = {(burst, odd): self._waveform(burst, odd) for burst in (D2, D) for odd in (False, True)}
        self._longest = max(map(len, self._words.values()))
        self._size = fast_length(8 * self._longest)
        self._filters = {
            key: np.fft.rfft(word, self._size).conj().astype(np.complex64)
            for key, word in self._words.items()
        }

    def search(self, samples: Array, start: int, stop: int) -> Iterator[FrameSync]:
        """Words that begin between these two samples, roughly in order of time."""
        hop = self._size - self._longest
        for first in range(start, min(stop, len(samples)), _SEGMENTS_AT_ONCE * hop):
            piece = _centred(samples[first : first + _SEGMENTS_AT_ONCE * hop + self._longest])
            padded = np.pad(piece, (0, _SEGMENTS_AT_ONCE * hop + self._longest - len(piece)))
            spectra = np.fft.rfft(sliding_window_view(padded, self._size)[::hop], norm="ortho")
            for (burst, odd), matched in self._filters.items():
                strength = np.abs(np.fft.irfft(spectra * matched, norm="ortho")[:, :hop])
                # Only each segment's strongest place is worth normalising.
                places = strength.argmax(axis=1) + hop * np.arange(_SEGMENTS_AT_ONCE)
                matches = _matches(padded, places, self._words[burst, odd])
                for place in places[matches >= _LEAST_MATCH]:
                    origin = first + place - burst.place(burst.payload) * self._clock
                    if found := self.near(samples, FrameSync(burst, odd, origin), self._clock):
                        yield found

    def near(self, samples: Array, expected: FrameSync, reach: float) -> FrameSync | None:
        """The word within `reach` samples of where it is expected, to a fraction of a sample."""
        word = self._words[expected.burst, expected.odd]
        lead = expected.burst.place(expected.burst.payload) * self._clock
        first = max(int(expected.origin + lead - reach) - 1, 0)
        piece = _centred(samples[first : max(int(expected.origin + lead + reach) + len(word) + 3, 0)])
        if len(piece) < len(word) + 2:
            return None
        strength = np.abs(np.correlate(piece, word))
        peak = int(strength.argmax())
        if peak in (0, len(strength) - 1) or _matches(piece, np.array([peak]), word)[0] < _LEAST_MATCH:
            return None
        before, top, after = strength[peak - 1 : peak + 2].tolist()
        fraction = (after - before) / (2 * (2 * top - before - after))
        return FrameSync(expected.burst, expected.odd, first + peak + fraction - lead)

    def _waveform(self, burst: Burst, odd: bool) -> Floats:
        symbols = duobinary.encode(FRAME_SYNC if odd else ~FRAME_SYNC)
        bit = self._clock * burst.step
        times = np.arange(int((len(symbols) - 1) * bit) + 1) / bit
        word = np.sinc(times[:, None] - np.arange(len(symbols))) @ symbols
        word -= word.mean()
        return np.asarray(word / np.linalg.norm(word), np.float32)


def _centred(samples: Array) -> Floats:
    values = samples.astype(np.float32)
    return values - values.mean() if len(values) else values


def _matches(values: Floats, places: Array, word: Floats) -> Floats:
    windows = sliding_window_view(values, len(word))[places]
    spread = windows.std(axis=1) * np.sqrt(len(word))
    return np.asarray(np.abs((windows - windows.mean(axis=1, keepdims=True)) @ word) / (spread + 1e-20))
