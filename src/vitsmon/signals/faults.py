"""Faults of a chosen size. Signals are in volts and repeat, so filtering them by FFT is exact."""

from collections.abc import Callable

import numpy as np
from pydantic import Field

from vitsmon.schemas.arrays import Array, Floats
from vitsmon.schemas.userfiles import UserModel

NOISE_BAND = 5e6
ROLL_OFF_FREQUENCY = 4e6
TILT_SPAN = 8e-6
"""From b3 to b4 of the 625-line bar."""


class Faults(UserModel):
    """The chroma faults apply to composite video only; the others also to MAC."""

    gain: float = Field(0.0, ge=-40, le=12, description="dB")
    nonlinearity: float = Field(0.0, ge=-90, le=100, description="% by which the slope at white exceeds 1")
    diff_gain: float = Field(0.0, ge=-100, le=100, description="% of chroma gained at white")
    diff_phase: float = Field(0.0, ge=-90, le=90, description="Degrees by which chroma leads at white")
    chroma_gain: float = Field(0.0, ge=-100, le=100, description="%")
    chroma_delay: float = Field(0.0, ge=-1000, le=1000, description="ns")
    echo: float = Field(0.0, ge=-90, le=90, description="% of the signal")
    echo_delay: float = Field(1000.0, ge=-30_000, le=30_000, description="ns; negative for a pre-echo")
    tilt: float = Field(0.0, ge=-30, le=30, description="% by which a step changes in its first 8 µs")
    roll_off: float = Field(0.0, ge=-40, le=6, description="dB at 4 MHz, growing with frequency squared")
    snr: float | None = Field(
        None, ge=0, le=120, description="dB, white against white noise in the video band"
    )
    hum: float = Field(0.0, ge=0, le=100, description="% of white, peak to peak")
    hum_hz: float = Field(50.0, gt=0, le=1000)


def filtered(signal: Floats, rate: float, response: Callable[[Floats], Array]) -> Floats:
    spectrum = np.fft.rfft(signal)
    spectrum *= response(np.fft.rfftfreq(len(signal), 1 / rate))
    return np.fft.irfft(spectrum, len(signal))


def distort(volts: Floats, rate: float, white: float, faults: Faults) -> Floats:
    """The faults that repeat with the signal: transfer curve, then linear response, then gain."""
    if faults.nonlinearity:
        volts = volts + faults.nonlinearity / 200 / white * volts**2
    if faults.echo or faults.tilt or faults.roll_off:
        volts = filtered(volts, rate, lambda f: _response(f, faults))
    return volts * float(10 ** (faults.gain / 20))


def disturbance(
    count: int, rate: float, white: float, faults: Faults, seed: int, start: int = 0, band: float = NOISE_BAND
) -> Floats:
    """Noise and hum for `count` samples from sample `start` on."""
    total = np.zeros(count, np.float32)
    if faults.snr is not None:
        total += noise(count, rate, white / 10 ** (faults.snr / 20), band, seed)
    if faults.hum:
        phase = 2 * np.pi * faults.hum_hz / rate * np.arange(start, start + count)
        total += faults.hum / 200 * white * np.sin(phase)
    return total


def noise(count: int, rate: float, rms: float, band: float, seed: int) -> Floats:
    """Gaussian noise, flat up to `band`."""
    block = 1 << 15
    bins = min(int(band / rate * block), block // 2 - 1)
    parts = np.random.default_rng(seed).standard_normal((-(-count // block), 2 * bins), np.float32)
    spectrum = np.pad(parts.view(np.complex64), ((0, 0), (1, 0)))
    return np.fft.irfft(spectrum, block).ravel()[:count] * float(rms * block / np.sqrt(4 * bins))


def _response(f: Floats, faults: Faults) -> Array:
    response: Array = 1 + faults.echo / 100 * np.exp(-2j * np.pi * f * faults.echo_delay * 1e-9)
    response *= 10 ** (faults.roll_off / 20 * np.minimum(f / ROLL_OFF_FREQUENCY, 2.5) ** 2)
    if faults.tilt:
        # A shelf, not a coupling capacitor: line-time tilt alone, with no field-rate wander behind it.
        settling = 2.5 * TILT_SPAN
        final = faults.tilt / 100 / (1 - np.exp(-TILT_SPAN / settling))
        response *= 1 + final / (1 + 2j * np.pi * f * settling)
    return response
