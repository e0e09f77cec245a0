"""Demodulates short rows of I/Q. The probe does so to lock, and the collector to measure.

AM video is the in-phase carrier in the radio's codes, after a Nyquist slope; FM video is in Hz. The filters
have no delay, so a time in the video is the same time in the I/Q.
"""

import math
from functools import lru_cache

import numpy as np

from vitsmon.schemas.arrays import Array, Complexes, Floats
from vitsmon.schemas.capture import Digitiser
from vitsmon.schemas.off_air import Reception
from vitsmon.signals.off_air.emphasis import pre_emphasis
from vitsmon.signals.off_air.filters import RADIO_FLAT, RADIO_PASSED, as_complex, falling, fft, ifft, rotation
from vitsmon.signals.off_air.standards import BANDWIDTHS, VESTIGE
from vitsmon.signals.recognition.profile import fast_length

MARGIN = 14e-6
"""Seconds on each side of a row: for the sound trap to settle, and to hold the next line's back porch."""

NARROWEST_SLOPE = 0.3e6
SIDEBANDS = 0.3e6
"""What a short stretch of a sine wave takes up on each side of its frequency."""

_LOWEST_VIDEO_RATE = 13e6
_SOUND_REACH = 100e3
_GENTLE_TRAP = 0.9e6
_GENTLE_MARGIN, _DE_EMPHASIS_MARGIN = 2.4e-6, 7e-6


def upsampling(rate: float) -> int:
    return math.ceil(_LOWEST_VIDEO_RATE / rate)


class Receiver:
    def __init__(self, digitiser: Digitiser, reception: Reception) -> None:
        self.reception = reception
        self.rate = digitiser.rate
        self.zero = (digitiser.zero_code or 0.0) * (1 + 1j) + complex(*reception.dc)
        fm = reception.modulation == "fm"
        self.offset = 0.0 if fm else -reception.carrier if reception.mirrored else reception.carrier
        """Of the carrier from the tuned frequency, on the air."""
        self.radio_flat = RADIO_FLAT * self.rate - self.offset
        self.radio_passed = RADIO_PASSED * self.rate - self.offset
        """The highest video frequencies that the radio takes in faithfully, and at all."""
        self.slope = min(VESTIGE, RADIO_PASSED * self.rate - abs(self.offset))
        """The Nyquist slope reaches this far on each side of the carrier."""
        self.short_margin = max(
            math.ceil((_DE_EMPHASIS_MARGIN if reception.emphasis else _GENTLE_MARGIN) * self.rate), 8
        )
        """Samples enough for the gentler trap that does for sync and burst."""
        self._responses: dict[tuple[int, bool], Array] = {}

    @property
    def image_is_on_the_sound(self) -> bool:
        """Tuned half way between vision and sound, each would pass for the other's image."""
        return any(abs(sound + 2 * self.offset) < _SOUND_REACH for sound in BANDWIDTHS)

    def clean(self, codes: Array) -> Complexes:
        """Without the radio's own DC offset and image."""
        rows = as_complex(codes, self.zero)
        if image := complex(*self.reception.image):
            rows -= rows.conj() * np.complex64(image)
        return rows

    def tuned(self, codes: Array) -> Complexes:
        """Rows with the carrier at 0 Hz and the upper sideband above it. Each has a phase of its own."""
        rows = self.clean(codes)
        if self.reception.carrier:
            rows *= _oscillator(-self.reception.carrier / self.rate, rows.shape[-1])
        return np.conjugate(rows, out=rows) if self.reception.mirrored else rows

    def video(self, rows: Complexes, margin: int, gentle: bool = False) -> Floats:
        """From tuned rows; for AM, turned so that the carrier is real. Only the margins are unsettled."""
        if self.reception.modulation == "fm":
            return self._discriminate(rows, margin, gentle)
        spectrum = self._spectrum(rows, margin)
        length = spectrum.shape[-1]
        spectrum *= self._response(length, gentle)
        # The real part, taken in the spectrum: each lower sideband joins its upper one.
        both = min(math.ceil(self.slope / self.rate * length), length // 2)
        top = min(math.ceil(self._edges(gentle)[1] / self.rate * length), length - both)
        folded = spectrum[..., :top]
        folded[..., 1:both] += spectrum[..., :-both:-1].conj()
        folded[..., 0] *= 2
        return self._waveform(folded, length, rows.shape[-1])

    def carrier(self, rows: Complexes, margin: int) -> Complexes:
        """The band in which both sidebands are sent, where the carrier's phase means what it says."""
        spectrum = self._spectrum(rows, margin)
        hertz = np.abs(np.fft.fftfreq(spectrum.shape[-1], 1 / self.rate))
        spectrum *= (np.cos(np.pi / 2 * np.minimum(hertz / self.slope, 1)) ** 2).astype(np.float32)
        return ifft(spectrum)[..., : rows.shape[-1]]

    def _discriminate(self, rows: Complexes, margin: int, gentle: bool) -> Floats:
        turns = np.angle(rows[..., 1:] * rows[..., :-1].conj())
        mean = turns.mean(axis=-1, keepdims=True)
        length = fast_length(rows.shape[-1])
        spectrum = np.fft.rfft(_faded(turns - mean, margin), length, norm="ortho")
        spectrum[..., 0] += mean[..., 0] * length**0.5
        spectrum *= self._response(length, gentle)
        return self._waveform(spectrum, length, rows.shape[-1])

    def _response(self, length: int, gentle: bool) -> Array:
        if (length, gentle) not in self._responses:
            if self.reception.modulation == "am":
                hertz = self.frequencies(length)
                response: Array = 0.5 + 0.5 * np.sin(np.pi / 2 * np.clip(hertz / self.slope, -1, 1))
            else:
                hertz = np.fft.rfftfreq(length, 1 / self.rate)
                # A turn is the mean frequency between two samples, so it droops and is half a sample early.
                response = np.exp(-1j * np.pi * hertz / self.rate) / np.sinc(hertz / self.rate)
                response *= self.rate / (2 * np.pi)
                if self.reception.emphasis:
                    response /= pre_emphasis(hertz, self.reception.emphasis)
            trap = falling(hertz, *self._edges(gentle))
            self._responses[length, gentle] = (response * trap).astype(np.complex64)
        return self._responses[length, gentle]

    def _spectrum(self, rows: Complexes, margin: int) -> Complexes:
        return fft(_faded(rows, margin), fast_length(rows.shape[-1]))

    def frequencies(self, length: int) -> Floats:
        """Of each bin, from the carrier. A carrier off centre has more than half the band on one side."""
        return (np.fft.fftfreq(length, 1 / self.rate) + self.offset + self.rate / 2) % self.rate - (
            self.rate / 2 + self.offset
        )

    def _edges(self, gentle: bool) -> tuple[float, float]:
        stop = min(self.reception.stop, self.rate / 2 - self.offset)
        start = min(self.reception.bandwidth, self.radio_passed, stop - 0.15e6)
        if gentle:
            start = min(start, max(stop - _GENTLE_TRAP, self.slope))
        return start, stop

    def _waveform(self, spectrum: Complexes, length: int, wanted: int) -> Floats:
        factor = self.reception.upsampling
        if factor > 1:
            spectrum *= factor**0.5
        return np.fft.irfft(spectrum, factor * length, norm="ortho")[..., : factor * wanted]


def _faded(rows: Array, margin: int) -> Array:
    """A sound carrier that stopped dead at the end of a row would splash into the video."""
    return np.asarray(rows * _fade(rows.shape[-1], margin // 2, rows.dtype.str))


@lru_cache(maxsize=16)
def _fade(length: int, ramp: int, dtype: str) -> Array:
    inward = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return falling(inward, ramp, 0).astype(dtype)


@lru_cache(maxsize=16)
def _oscillator(cycles: float, length: int) -> Complexes:
    return rotation(cycles * np.arange(length))
