"""Puts generated video on a carrier, as a software radio would receive it."""

from typing import Literal

import numpy as np
from pydantic import Field

from vitsmon.schemas.arrays import Array, Complexes, Floats
from vitsmon.schemas.capture import Hertz
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.off_air import StandardName
from vitsmon.schemas.userfiles import UserModel
from vitsmon.signals.faults import filtered
from vitsmon.signals.off_air.emphasis import pre_emphasis
from vitsmon.signals.off_air.filters import RADIO_FLAT, falling, fft, ifft, rotation
from vitsmon.signals.off_air.standards import STANDARDS, USUAL_STANDARD, VESTIGE
from vitsmon.signals.systems import SYSTEMS, Raster

_TYPES = {"cu8": "u1", "cs8": "i1", "cs16": "<i2"}
_LOWEST_SIDEBAND = -1.25e6
_SOUND_CLEARANCE = 0.1e6


class Transmission(UserModel):
    modulation: Literal["am", "fm"] = "am"
    standard: StandardName | None = Field(None, description="AM; the usual one for the video if left out")
    carrier: Hertz = Field(0.0, ge=-50e6, le=50e6, description="Hz from the tuned frequency")
    icpm: float = Field(0.0, ge=-45, le=45, description="AM: degrees by which the carrier leads at white")
    sound_ratio: float | None = Field(None, ge=-200, le=0, description="AM: dB against the peak carrier")
    deviation: Hertz = Field(8e6, gt=0, le=50e6, description="FM: Hz for 1 V peak to peak")
    level: float = Field(-6.0, ge=-80, le=12, description="Peak carrier, in dB against full scale")


_USUAL = Transmission()


def modulate(
    volts: Floats,
    system: str,
    rate: float,
    transmission: Transmission = _USUAL,
    start: int = 0,
    radio_rate: float | None = None,
) -> Complexes:
    """I/Q with a full scale of 1, from video that repeats, such as four frames.

    `start` counts the I/Q samples that came before, so that the carriers run on from block to block.
    `radio_rate` is that of the result, for a radio narrower than the video's own `rate`.
    """
    if system not in SYSTEMS:
        raise VitsmonError(f"only composite video can be put on a carrier, not {system}")
    count = round(len(volts) * (radio_rate or rate) / rate)
    radio_rate = rate * count / len(volts)
    if count > len(volts):
        raise VitsmonError("the radio's rate must not be above the video's")
    if abs(transmission.carrier) > RADIO_FLAT * radio_rate:
        reach = RADIO_FLAT * radio_rate / 1e6
        raise VitsmonError(f"at this rate the carrier must be within {reach:g} MHz of the tuned frequency")

    def radio(hertz: Floats) -> Floats:
        return falling(np.abs(hertz + transmission.carrier) / radio_rate, RADIO_FLAT + 0.03, 0.5)

    raster = SYSTEMS[system].raster
    seconds = (start + np.arange(count)) / radio_rate
    hertz = np.fft.fftfreq(len(volts), 1 / rate).astype(np.float32)
    if transmission.modulation == "fm":
        signal = _frequency_modulated(volts, raster, rate, transmission.deviation)
        if count < len(volts):
            signal = _resampled(fft(signal) * radio(hertz), count)
    else:
        standard = STANDARDS[transmission.standard or USUAL_STANDARD[system]]
        above_sync = (volts.astype(np.float32) + raster.sync) / (raster.sync + raster.white)
        signal = standard.sync + (standard.white - standard.sync) * above_sync + 0j
        if transmission.icpm:
            luminance = filtered(volts / raster.white, rate, lambda f: falling(f, 1.5e6, 2.8e6))
            signal *= rotation(transmission.icpm / 360 * luminance)
        channel = falling(hertz, -VESTIGE, _LOWEST_SIDEBAND)
        channel *= falling(hertz, standard.bandwidth, standard.sound - _SOUND_CLEARANCE)
        signal = _resampled(fft(signal) * (channel * radio(hertz)), count)
        ratio = standard.sound_ratio if transmission.sound_ratio is None else transmission.sound_ratio
        sound = 10 ** (ratio / 20) * float(radio(np.array(standard.sound)))
        signal += sound * rotation(standard.sound * seconds)
    signal *= 10 ** (transmission.level / 20) * rotation(transmission.carrier * seconds)
    return signal


def to_iq_codes(iq: Complexes, format: str) -> Array:
    """(n, 2) codes of an ideal radio."""
    pairs = np.ascontiguousarray(iq, np.complex64).view(np.float32).reshape(-1, 2)
    if format == "cf32":
        return pairs.astype("<f4")
    limits = np.iinfo(_TYPES[format])
    codes: Floats = np.rint(pairs * 2 ** (limits.bits - 1) + (0 if limits.min else limits.max / 2))
    return codes.clip(limits.min, limits.max).astype(_TYPES[format])


def _frequency_modulated(volts: Floats, raster: Raster, rate: float, deviation: float) -> Complexes:
    """AC-coupled, as links are, which also brings the phase back to where it began."""

    def integral(hertz: Floats) -> Array:
        return pre_emphasis(hertz, raster.lines) / np.where(hertz > 0, 2j * np.pi * hertz, np.inf)

    return rotation(deviation * filtered(volts.astype(float), rate, integral))


def _resampled(spectrum: Complexes, count: int) -> Complexes:
    """The band that is left is no wider than the new rate, though it need not lie around 0 Hz."""
    folded = np.zeros(count, np.complex64)
    half = (len(spectrum) + 1) // 2
    upper, lower = spectrum[:half][:count], spectrum[half:][-count:]
    folded[: len(upper)] += upper
    folded[count - len(lower) :] += lower
    return np.asarray(ifft(folded) * (count / len(spectrum)) ** 0.5, np.complex64)
