"""Finds the vision carrier in the spectrum, and the side on which its full sideband lies."""

import numpy as np

from vitsmon.schemas.arrays import Array, Complexes, Floats
from vitsmon.schemas.errors import NoSignalError
from vitsmon.signals.off_air.filters import as_complex, falling, fft, ifft, taper
from vitsmon.signals.off_air.standards import VESTIGE

_EXCERPT = 2e-3
_EXCERPTS = 3
_SEARCH = 1e6
"""Wider than the 250 kHz that users are promised, so that a sideband is not taken for the carrier."""
_DC_BINS = 2
_SIDEBAND = (1.5e6, 2.2e6)


class Spectrum:
    def __init__(self, samples: Array, zero: complex, rate: float) -> None:
        length = 1 << int(np.log2(min(2 * _EXCERPT * rate, len(samples))))
        firsts = np.linspace(0, len(samples) - length, _EXCERPTS + 2).astype(int)[1:-1]
        excerpts = as_complex(np.stack([samples[first : first + length] for first in firsts]), zero)
        self._spectra: Complexes = fft(excerpts * (taper(length) * length**0.5))
        self._power: Floats = (np.abs(self._spectra).astype(float) ** 2).mean(axis=0)
        self._hertz = np.fft.fftfreq(length, 1 / rate)
        self._rate = rate

    def find_carrier(self, near: float) -> tuple[float, complex]:
        """Its frequency, and a first guess at the radio's own DC offset."""
        peak = self._strongest(near, _SEARCH, with_dc=True)
        if abs(self._hertz[peak]) <= _DC_BINS * self._hertz[1]:
            # A carrier at 0 Hz has sidebands in pairs. A line without its twin is the carrier itself.
            other = self._strongest(near, _SEARCH)
            twin = self._power.take(np.arange(-other - 1, -other + 2), mode="wrap").max()
            if abs(self._hertz[other]) > VESTIGE and abs(near) < VESTIGE:
                twin = max(twin, 1e-3 * self._power[peak])
            if self._power[other] > 8 * twin:
                peak = other
        at_dc = abs(self._hertz[peak]) <= _DC_BINS * self._hertz[1]
        rival = self._strongest(float(self._hertz[peak]), VESTIGE)
        if not self._power[peak] > max(100 * float(np.median(self._power[::16])), self._power[rival] / 2):
            raise NoSignalError(f"no vision carrier within 250 kHz of {_place(near)}{self.hint(near)}")
        before, at, after = np.sqrt(self._power.take([peak - 1, peak, peak + 1], mode="wrap"))
        hertz = self._hertz[peak] + self._hertz[1] * 2 * (after - before) / (before + 2 * at + after)
        clear = abs(hertz) > 2 * _DC_BINS * self._hertz[1] and not at_dc
        return float(hertz), complex(self._spectra[:, 0].mean()) if clear else 0j

    def hint(self, near: float) -> str:
        peak = self._strongest(0.0, self._rate)
        if abs(self._hertz[peak] - near) < _SEARCH or self._power[peak] < 1e3 * np.median(self._power[::16]):
            return ""
        return f"; the strongest carrier is elsewhere, so try --carrier={self._hertz[peak] / 1e6:.2f}M"

    def is_mirrored(self, carrier: float) -> bool | None:
        """Whether the picture's edges reach further below the carrier than above; None if they do not differ.

        Only what keeps step with those edges counts, which leaves out noise and the channel next door.
        """
        reach = 1 << int(np.ceil(np.log2(_SIDEBAND[1] / self._hertz[1])))
        if self._rate < 2 * _SIDEBAND[1]:
            return None
        bins = np.fft.ifftshift(np.arange(-reach, reach))
        hertz = bins * self._hertz[1]
        spectra = self._spectra.take(bins + round(carrier / self._hertz[1]), axis=1, mode="wrap")
        low = ifft(spectra * falling(np.abs(hertz), 0.6e6, 0.9e6).astype(np.float32))
        slope = np.gradient(np.abs(low), axis=1)
        size = np.abs(slope)
        steepest = (size >= np.roll(size, 1, axis=1)) & (size > np.roll(size, -1, axis=1))
        edges = fft(np.where(steepest, slope * size / size.max(), 0) * np.sign(low))
        products = spectra * edges.conj()
        sides = [products[:, (s * hertz > _SIDEBAND[0]) & (s * hertz < _SIDEBAND[1])] for s in (1, -1)]
        upper, lower = (abs(side.sum()) for side in sides)
        upper_chance, lower_chance = (2 * float(np.linalg.norm(side)) for side in sides)
        if lower > 2 * upper + lower_chance:
            return True
        return False if upper > 2 * lower + upper_chance else None

    def _strongest(self, near: float, reach: float, with_dc: bool = False) -> int:
        allowed = np.abs(self._hertz - near) <= reach
        if not with_dc:
            allowed[: _DC_BINS + 1] = allowed[-_DC_BINS:] = False
        return int(np.where(allowed, self._power, -1).argmax())


def _place(hertz: float) -> str:
    return f"{hertz / 1e6:+g} MHz" if hertz else "the tuned frequency"
