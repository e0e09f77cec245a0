"""Wideband noise on the ramp of line 623 (J.67 §1.4.2.2, §2.3.1.2 and Annex C)."""

from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.mac.linearity import RAMP_PART
from vitsmon.analytics.mac.spread import decibels_below
from vitsmon.analytics.mac.vision import FINE, Line, between
from vitsmon.analytics.sheet import Sheet
from vitsmon.analytics.weighting import UNIFIED_TIME_CONSTANT, unified_weighting
from vitsmon.schemas.arrays import Floats
from vitsmon.signals.mac.frame import CLOCK

NAMES = ("snr_unweighted", "snr_weighted")

_HIGH_PASS = 200e3
_BAND = 8.4e6
_COMPRESSION = 3 / 2
_HD_TAU = 50e-9
# Table C.1 for a cut-off of 1 MHz: each series arm's µH and pF, and the shunt pF round them.
_ARMS = ((14.38, 497.6), (7.673, 2723), (8.600, 1950))
_SHUNTS = (2139, 2815, 2315, 1297)
_OHMS = 75
_HD_CUT_OFF_MHZ = 10


@dataclass(frozen=True)
class NoiseSpectrum:
    frequencies: Floats
    powers: Floats
    """In each bin, in units of the video level squared."""
    averages: float
    """How many independent values each bin is worth."""


def noise_spectrum(ramp: Line) -> NoiseSpectrum:
    ramp.require_unclipped(*RAMP_PART)
    values = ramp.values[:, between(*RAMP_PART)] * (1 - 2 * ramp.kinds[:, None])
    count, length = values.shape
    x = np.linspace(-1, 1, length)
    curves = np.linalg.qr(np.vander(x, 6))[0]
    window = np.sin(np.pi / 2 * np.minimum((1 - np.abs(x)) / 0.2, 1)) ** 2
    spectra = np.fft.rfft((values - values @ curves @ curves.T) * window)
    powers = np.mean(np.abs(spectra) ** 2, axis=0)
    if len(np.unique(ramp.kinds)) == 2:
        # What turns over with the ramp, such as an echo of its edges, is distortion and not noise.
        common = np.abs(spectra.mean(axis=0)) ** 2
        rest = (powers - common) * count / (count - 1)
        beyond = np.convolve(common - 4 * rest / count, np.ones(15), "same") > 0
        powers = np.where(beyond, rest, powers)
    frequencies = np.fft.rfftfreq(length, 1 / (FINE * CLOCK))
    independent = np.sum(window**2) ** 2 / np.sum(window**4) / length
    return NoiseSpectrum(frequencies, 2 * powers / (length * np.sum(window**2)), count * float(independent))


def put_noise(sheet: Sheet, spectrum: NoiseSpectrum, hd: bool) -> None:
    for name, gains in zip(NAMES, power_gains(spectrum.frequencies, hd), strict=True):
        powers = spectrum.powers * gains
        # The square of a mean of n exponential values is (1 + 1/n) times too large.
        deviation = np.sqrt(np.sum(powers**2) / (spectrum.averages + 1))
        sheet.put(name, *decibels_below(float(powers.sum()), 2 * float(deviation)))


def note_rounding(sheet: Sheet, spectrum: NoiseSpectrum, code: float, clock: float) -> None:
    """Warn where the digitiser's rounding, to steps of `code` video levels, costs 1 dB of S/N or more."""
    rounding = code**2 / 12 * _BAND / (clock * CLOCK / 2)
    if rounding > max(0.2 * spectrum.powers[spectrum.frequencies <= _BAND].sum(), 1e-7):
        sheet.notes.append("The digitiser's own rounding is much of the noise, so the true S/N is higher.")


def power_gains(frequencies: Floats, hd: bool) -> tuple[Floats, Floats]:
    """Of the unweighted and the weighted measurement."""
    if hd:
        high_pass = frequencies**2 / (frequencies**2 + _HIGH_PASS**2)
        weighting = annex_c_low_pass(frequencies) / (1 + (2 * np.pi * frequencies * _HD_TAU) ** 2)
        return high_pass * (frequencies <= CLOCK / 2), high_pass * weighting
    band = 1.0 * ((frequencies >= _HIGH_PASS) & (frequencies <= _BAND))
    return band, band * unified_weighting(frequencies, UNIFIED_TIME_CONSTANT / _COMPRESSION)


def annex_c_low_pass(frequencies: Floats) -> Floats:
    """The power gain of the ladder between its two terminations, worked back from the load."""
    s = 2j * np.pi * frequencies / _HD_CUT_OFF_MHZ
    volts = np.ones_like(s)
    current = volts / _OHMS + volts * s * _SHUNTS[-1] * 1e-12
    for (henries, farads), shunt in zip(_ARMS[::-1], _SHUNTS[-2::-1], strict=True):
        volts = volts + current * s * henries * 1e-6 / (1 + s**2 * henries * farads * 1e-18)
        current = current + volts * s * shunt * 1e-12
    return np.asarray(np.abs(2 / (volts + current * _OHMS)) ** 2)
