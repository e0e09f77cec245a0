"""Return loss, from captures of the incident and the reflected signal (BT.1439 Part 2 §2.2).

A reflection may be too small or too differentiated to lock to, so this compares spectra. Video lies at
multiples of a quarter of the line rate; what lies between them is noise, and is taken out.
"""

import math

import numpy as np

from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Floats

NAMES = ("return_loss", "return_loss_low_frequency")
SEGMENT_SECONDS = 0.01

_EDGES = np.array([10e3, *np.arange(250e3, 5.01e6, 250e3)])
_WEAKEST_BAND = 1e-6
"""Of the incident power."""


def band_powers(volts: Floats, rate: float) -> tuple[Floats, Floats]:
    """The signal's power in each band, and its standard error."""
    length = int(SEGMENT_SECONDS * rate)
    segments = volts[: len(volts) // length * length].reshape(-1, length)
    window = np.hanning(length)
    power = np.zeros(length // 2 + 1)
    for segment in segments:
        power += np.abs(np.fft.rfft((segment - segment.mean()) * window)) ** 2
    power *= 2 / (len(segments) * length * (window @ window))
    signal, sigma = [], []
    # The lower quartile of noise alone, against its mean (Wilson and Hilferty).
    quartile = (1 - 1 / (9 * len(segments)) - 0.6745 / (3 * math.sqrt(len(segments)))) ** 3
    for bins in np.split(power, (_EDGES * length / rate).astype(int))[1:-1]:
        noise = float(np.percentile(bins, 25)) / quartile * len(bins)
        signal.append(float(bins.sum()) - noise)
        sigma.append(2.5 * noise / math.sqrt(len(bins) * len(segments)))
    return np.array(signal), np.array(sigma)


def measure_return_loss(
    sheet: Sheet, incident: tuple[Floats, Floats], reflected: tuple[Floats, Floats]
) -> None:
    """From `band_powers` of each, on one scale."""
    (sent, sent_sigma), (back, back_sigma) = incident, reflected
    driven = (sent > 10 * sent_sigma) & (sent > _WEAKEST_BAND * sent.sum())
    for name, bands in zip(NAMES, (driven, driven & (np.arange(len(sent)) == 0)), strict=True):
        with sheet.attempt(name):
            if not bands.any():
                raise UnavailableError("the incident capture has no signal there")
            seen = np.flatnonzero(bands & (back > 4 * back_sigma))
            if not len(seen):
                bound = 10 * math.log10((sent / (4 * back_sigma + 1e-14 * sent.max()))[bands].min())
                raise UnavailableError(f"the reflection is lost in the noise (over {bound:.0f} dB)")
            worst = seen[((back - 2 * back_sigma)[seen] / sent[seen]).argmax()]
            error = 2 * 4.34 * math.hypot(back_sigma[worst] / back[worst], sent_sigma[worst] / sent[worst])
            sheet.put(name, 10 * math.log10(sent[worst] / back[worst]), math.hypot(error, 0.5))
            if name == NAMES[0]:
                sheet.notes.append(
                    f"Return loss is worst at {_EDGES[worst : worst + 2].mean() / 1e6:.2f} MHz."
                )
