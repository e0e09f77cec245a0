"""Follows the first sound carrier for long enough that its programme averages out."""

import numpy as np

from vitsmon.probes.off_air.narrowband import narrowband
from vitsmon.schemas.arrays import Array, Floats
from vitsmon.schemas.off_air import Sound
from vitsmon.signals.off_air.filters import falling, fft, ifft, rotation, taper
from vitsmon.signals.off_air.receiver import Receiver

_DURATION = 0.1
_RATE = 700e3
_BAND = (90e3, 130e3)
"""Holds ±50 kHz of deviation, and neither NICAM nor the second carrier of A2."""
_BLOCKS = 6
_PARTS = 4
_LEAST_STEADINESS = 0.8


def follow_sound(samples: Array, receiver: Receiver, nominal: float) -> Sound | None:
    """None if the carrier is too weak or too unsteady to follow."""
    rate, reception = receiver.rate, receiver.reception
    side, step = -1 if reception.mirrored else 1, round(rate / _RATE)
    cycles = (reception.carrier + side * nominal) / rate
    band = narrowband(samples[: int(_DURATION * rate)], receiver.zero, cycles, step, _BLOCKS)
    band = band[: 1 << len(band).bit_length() - 1]
    band *= rotation(-cycles * step * np.arange(len(band)))
    hertz = np.abs(np.fft.fftfreq(len(band), step / rate))
    band = ifft(fft(band) * falling(hertz, *_BAND).astype(np.float32))[::2]
    turns = np.angle(band[1:] * band[:-1].conj())
    if np.cos(turns).mean() < 0.3 or (np.abs(turns) > _LEAST_STEADINESS * np.pi).mean() > 1e-3:
        return None
    shift, shift_error = _tapered_mean(turns * (rate / step / 2 / (2 * np.pi)))
    amplitude, amplitude_error = _tapered_mean(np.abs(band))
    return Sound(
        spacing=nominal + side * shift,
        spacing_error=shift_error,
        amplitude=amplitude,
        amplitude_error=amplitude_error,
    )


def _tapered_mean(values: Floats) -> tuple[float, float]:
    """A taper rejects the programme far better than a plain mean. The error comes from shorter means."""
    parts = values[: len(values) // _PARTS * _PARTS].reshape(_PARTS, -1).astype(float)
    means = parts @ taper(parts.shape[1])
    whole = float(values.astype(float) @ taper(len(values)))
    return whole, float(np.sqrt(((means - whole) ** 2).sum() / (_PARTS - 1) / 2))
