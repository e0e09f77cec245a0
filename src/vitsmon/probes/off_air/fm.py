"""What has to be found out about an FM signal: its sound subcarriers, and whether it has pre-emphasis."""

from typing import Literal

import numpy as np

from vitsmon.probes.composite.lock import Fields
from vitsmon.probes.off_air.channel import FIELD, Spectrogram
from vitsmon.probes.off_air.demodulated import Demodulated
from vitsmon.probes.off_air.flaws import from_circles
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.off_air import Reception
from vitsmon.signals.off_air.filters import as_complex
from vitsmon.signals.off_air.receiver import upsampling

_POINTS = 20_000
_STEADY_ENVELOPE = 0.15
_SUBCARRIERS = np.arange(4.5e6, 6.7e6, 0.05e6)
_WIDEST_STOP = 6.4e6
_TRAP = 0.4e6
_OVERSHOOT = 0.4
_LARGEST_IMAGE = 0.2


def has_steady_envelope(samples: Array, zero: complex) -> bool:
    sizes = np.abs(as_complex(samples[:: len(samples) // _POINTS + 1], zero))
    return bool(sizes.std() < _STEADY_ENVELOPE * sizes.mean())


def survey_fm(samples: Array, zero: complex, rate: float) -> Reception:
    flaws = from_circles([as_complex(samples[:: len(samples) // _POINTS + 1], zero)])
    dc, image = flaws.significant() if flaws and abs(flaws.image) < _LARGEST_IMAGE else (0j, 0j)
    signal = as_complex(samples[: int(FIELD * rate)], zero + dc)
    signal -= image * signal.conj()
    turns = np.angle(signal[1:] * signal[:-1].conj())
    seen = Spectrogram(turns, rate)
    # FM noise rises with the square of frequency.
    noise = min(seen.band(hertz, 125e3) / hertz**2 for hertz in (2e6, 2.5e6, 3e6))
    least = 3e-5 * float(turns.var())
    found = (f for f in _SUBCARRIERS if seen.band(f, 125e3) > max(least, 20 * noise * f**2))
    stop = min(float(next(found, np.inf)) + 0.05e6, _WIDEST_STOP)
    return Reception(
        modulation="fm",
        upsampling=upsampling(rate),
        dc=(dc.real, dc.imag),
        image=(image.real, image.imag),
        bandwidth=stop - _TRAP,
        stop=stop,
    )


def find_emphasis(flat: Demodulated, fields: Fields) -> Literal[525, 625] | None:
    """Pre-emphasis makes a sync edge overshoot by about the whole depth of the pulse."""
    per_us = fields.time_base.period / fields.raster.period
    starts = fields.time_base.starts[fields.edges.found][24::7][:200]
    rows = flat.take(np.rint(starts - per_us).astype(np.intp), int(10 * per_us))
    wave = fields.polarity * rows.mean(axis=0)

    def part(start: float, end: float) -> Array:
        return np.asarray(wave[int((start + 1) * per_us) : int((end + 1) * per_us)])

    tip, porch = part(2.0, 3.8).mean(), part(6.2, 8.8).mean()
    if tip - part(-0.6, 0.8).min() < _OVERSHOOT * (porch - tip):
        return None
    return 525 if fields.raster.lines == 525 else 625
