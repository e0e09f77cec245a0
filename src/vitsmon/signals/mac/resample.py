"""Reads rows of a digitiser's samples at any places on the MAC clock, by way of their spectra.

D-MAC fills the whole band of a 20.25 MS/s digitiser, which a short interpolation kernel would cut into.
Frequencies here are in cycles per clock period.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from vitsmon.schemas.arrays import Array, Complexes, Floats
from vitsmon.signals.mac.frame import NYQUIST_ROLL_OFF
from vitsmon.signals.recognition.profile import fast_length

TAPER = 8
"""Clock periods at each end of a row that cannot be read."""

_PASS, _STOP = 0.55, 0.6  # flat over the widest MAC channel, 11.1 MHz


def nyquist(frequencies: Floats, roll_off: float = NYQUIST_ROLL_OFF) -> Floats:
    """The raised-cosine gain for the MAC clock."""
    return np.asarray(np.sin(np.pi / 2 * np.clip((0.5 - frequencies) / roll_off + 0.5, 0, 1)) ** 2)


@dataclass(frozen=True)
class Rows:
    """Band-limited waveforms, in the digitiser's codes."""

    spectra: Complexes
    frequencies: Floats
    means: Floats
    origins: Floats
    """Clock periods from each row's first sample to sample number 0."""

    @classmethod
    def of(cls, samples: Array, origins: Floats, clock: float) -> Self:
        """`origins` are in the digitiser's samples, of which a clock period has `clock`."""
        width = samples.shape[1]
        padded = np.zeros((len(samples), fast_length(width)), np.float32)
        values = padded[:, :width]
        values[...] = samples
        means = values.mean(axis=1)
        values -= means[:, None]
        edge = round(TAPER * clock)
        taper = np.sin(np.pi / 2 * (np.arange(edge, dtype=np.float32) + 0.5) / edge) ** 2
        values[:, :edge] *= taper
        values[:, -edge:] *= taper[::-1]
        frequencies = np.fft.rfftfreq(padded.shape[1], 1 / clock)
        gain = 2 * np.sin(np.pi / 2 * np.clip((_STOP - frequencies) / (_STOP - _PASS), 0, 1)) ** 2
        gain[[0, -1]] /= 2
        kept = np.count_nonzero(gain)
        spectra = np.fft.rfft(padded, norm="forward")[:, :kept] * gain[:kept].astype(np.float32)
        return cls(spectra, frequencies[:kept], means, origins / clock)

    def __len__(self) -> int:
        return len(self.spectra)

    def __getitem__(self, rows: Array | slice) -> Self:
        return replace(self, spectra=self.spectra[rows], means=self.means[rows], origins=self.origins[rows])

    def late_by(self, periods: Floats | float) -> Self:
        """The same rows, known now to come this much later than was thought."""
        return replace(self, origins=self.origins + periods)

    def half_nyquist(self) -> Self:
        """After the receiver's half of HD-MAC's Nyquist filter."""
        return replace(self, spectra=self.spectra * np.sqrt(nyquist(self.frequencies)).astype(np.float32))

    def at(self, first: float, step: float, count: int, offsets: Floats | None = None) -> Floats:
        """Each row at `count` evenly spaced sample numbers; with `offsets`, shaped (rows, offsets, count)."""
        middle = float(self.origins.mean())
        turns = np.outer((self.origins - middle).astype(np.float32), self.frequencies.astype(np.float32))
        spectra = self.spectra * _phasors(turns)
        starts = middle + first + (np.zeros(1) if offsets is None else offsets)
        bins = len(self.frequencies)
        if bins * count * (1 + len(self) / 200) > 3 * len(self) * (bins + count):  # their measured costs
            values = self._by_chirp(spectra, starts, step, count)
        else:
            values = self._by_matrix(spectra, starts, step, count)
        values += self.means[:, None, None]
        return values[:, 0] if offsets is None else values

    def _by_matrix(self, spectra: Complexes, starts: Floats, step: float, count: int) -> Floats:
        basis = _phasors(-np.outer(starts[:, None] + step * np.arange(count), self.frequencies))
        values = spectra.view(np.float32) @ basis.view(np.float32).T
        return values.reshape(len(spectra), len(starts), count)

    def _by_chirp(self, spectra: Complexes, starts: Floats, step: float, count: int) -> Floats:
        """Bluestein's form of the same sum, which is quicker for a few long rows."""
        bins = len(self.frequencies)
        size = fast_length(bins + count)
        chirp = _phasors(self.frequencies[1] * step / 2 * np.arange(1 - bins, count) ** 2)
        weights = _phasors(np.outer(starts, self.frequencies)) * chirp[bins - 1 :: -1]
        product = np.fft.fft(spectra[:, None] * weights, size, norm="ortho") * np.fft.fft(chirp.conj(), size)
        values = np.fft.ifft(product, norm="ortho")[..., bins - 1 : bins - 1 + count] * chirp[bins - 1 :]
        return np.ascontiguousarray(values.real, np.float32)


def _phasors(turns: Floats) -> Complexes:
    # Single-precision sines are several times quicker, and exact enough once whole turns are gone.
    angles = (turns - np.rint(turns)).astype(np.float32, copy=False) * np.float32(2 * np.pi)
    phasors = np.empty(angles.shape, np.complex64)
    phasors.real, phasors.imag = np.cos(angles), np.sin(angles)
    return phasors
