"""Filter shapes and oscillators that the transmitter, the receiver and the probe share."""

import numpy as np

from vitsmon.schemas.arrays import Array, Complexes, Floats

RADIO_FLAT = 0.40
"""Of the sample rate, on each side of the tuned frequency: how far a radio's gain can be trusted."""
RADIO_PASSED = 0.46
"""How far it still passes a signal, at a gain that is not known."""


def falling(values: Floats, start: float, end: float) -> Floats:
    """From 1 at `start` to 0 at `end`, with odd symmetry and so smoothly that it rings only briefly."""
    x = np.clip((values - start) / (end - start), 0, 1)
    return np.asarray(0.5 + 9 / 16 * np.cos(np.pi * x) - 1 / 16 * np.cos(3 * np.pi * x))


def rotation(cycles: Floats) -> Complexes:
    """exp(2πj cycles) in single precision, however many whole cycles there are."""
    angle = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
    turned = np.empty(angle.shape, np.complex64)
    turned.real, turned.imag = np.cos(angle), np.sin(angle)
    return turned


def as_complex(codes: Array, zero: complex = 0) -> Complexes:
    """(…, 2) codes as complex numbers, less `zero`."""
    values: Complexes = codes.astype(np.float32, order="C").view(np.complex64)[..., 0]
    if zero:
        values -= np.complex64(zero)
    return values


def fft(rows: Array, length: int | None = None) -> Complexes:
    """Scaled as `norm="ortho"`. With numpy's usual scaling, single precision takes six times as long."""
    return np.fft.fft(rows, length, norm="ortho")


def ifft(spectra: Complexes) -> Complexes:
    return np.fft.ifft(spectra, norm="ortho")


def taper(length: int) -> Floats:
    """A Hann window whose sum is 1, with no zeros wasted at its ends."""
    window = np.hanning(length + 2)[1:-1]
    return np.asarray(window / window.sum(), np.float32)
