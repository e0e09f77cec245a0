"""Finds the sound carriers of a channel, and from them its system and the band left for the picture."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vitsmon.schemas.arrays import Array, Floats
from vitsmon.signals.off_air.filters import as_complex, fft, taper
from vitsmon.signals.off_air.standards import BANDWIDTHS
from vitsmon.signals.recognition.profile import fast_length

FIELD = 0.0215
"""Seconds that are sure to hold a vertical interval."""

_SEGMENT = 18e-6
_STEADY = 0.02
"""The share of segments that lie in the field sync, where there is no picture and only carriers remain."""
_SOUND_BAND, _FLANK = 125e3, 250e3
_CLEARANCE = 100e3
_WEAKEST_SOUND, _WEAKEST_NICAM = 1e-4, 1e-5
_WEAKEST_A2 = 0.025
"""Powers against the vision carrier's; A2 against the first sound carrier's."""
_NICAM = {5.5e6: 5.85e6, 6.0e6: 6.552e6, 6.5e6: 5.85e6}
_NICAM_REACH = 260e3
_A2 = {4.5e6: (4.724e6,), 5.5e6: (5.742e6,), 6.5e6: (5.742e6, 6.258e6, 6.742e6)}
_WIDEST = 6.5e6


@dataclass(frozen=True)
class Channel:
    mirrored: bool
    sound: float | None
    """Its nominal spacing."""
    second_sound: Literal["NICAM", "A2"] | None
    bandwidth: float
    stop: float


class Spectrogram:
    def __init__(self, signal: Array, rate: float) -> None:
        length = fast_length(round(_SEGMENT * rate))
        segments = signal[: len(signal) // length * length].reshape(-1, length)
        self._power = np.abs(fft(segments * taper(length))) ** 2
        self._hertz, self.rate = np.fft.fftfreq(length, 1 / rate), rate

    def band(self, centre: float, reach: float, share: float = _STEADY) -> float:
        """The power that is there for all but `share` of the time. None is, outside the radio's band."""
        if abs(centre) > 0.495 * self.rate:
            return 0.0
        inside = np.clip((reach - np.abs(self._hertz - centre)) / self._hertz[1] + 0.5, 0, 1)
        bins = np.flatnonzero(inside)
        powers: Floats = self._power[:, bins] @ inside[bins]
        rank = int(share * len(powers))
        return float(np.partition(powers, rank)[rank])


def survey_channel(
    samples: Array, zero: complex, rate: float, carrier: float, mirrored: bool | None
) -> Channel:
    """`mirrored` is what the sidebands say; if they say nothing, the sound decides."""
    first = max(len(samples) - int(FIELD * rate), 0) // 2
    seen = Spectrogram(as_complex(samples[first : first + int(FIELD * rate)], zero), rate)
    if mirrored is None:
        above, below = (_find_sound(seen, carrier, side) for side in (1, -1))
        # A radio with a poor filter folds a sound carrier that is out of its band over to the other side.
        folded = below is not None and any(abs(rate - each - below) < _SOUND_BAND for each in BANDWIDTHS)
        mirrored = above is None and below is not None and not folded
    side = -1 if mirrored else 1
    sound = _find_sound(seen, carrier, side)
    stop = (sound or _WIDEST) - _CLEARANCE
    second, lower_edge = _find_second_sound(seen, carrier, side, sound)
    if lower_edge < stop:
        return Channel(mirrored, sound, second, lower_edge - 0.4e6, lower_edge)
    return Channel(mirrored, sound, second, BANDWIDTHS[sound or _WIDEST], stop)


def _find_sound(seen: Spectrogram, carrier: float, side: int) -> float | None:
    least = _WEAKEST_SOUND * seen.band(carrier, _SOUND_BAND, 0.5)
    for spacing in sorted(BANDWIDTHS):
        below, at, above = (
            seen.band(carrier + side * (spacing + step), _SOUND_BAND) for step in (-_FLANK, 0, _FLANK)
        )
        if at > max(least, 6 * below, 1.5 * above):
            return spacing
        if spacing == _WIDEST and at > max(least, 2 * below, 1.5 * above):  # with A2 just below it
            return spacing
    return None


def _find_second_sound(
    seen: Spectrogram, carrier: float, side: int, sound: float | None
) -> tuple[Literal["NICAM", "A2"] | None, float]:
    """Its kind, and where its spectrum begins."""

    def usual(spacing: float) -> float:
        return seen.band(carrier + side * spacing, 60e3, 0.5)

    noise = min(usual(spacing) for spacing in (2.4e6, 3.0e6, 4.95e6, 5.15e6))
    least = max(_WEAKEST_NICAM * usual(0.0), 3 * noise)
    nicam = _NICAM.get(sound or _WIDEST)
    if nicam and min(usual(nicam - 50e3), usual(nicam + 110e3)) > least:
        return "NICAM", nicam - _NICAM_REACH
    for spacing in _A2.get(sound or 0.0, ()):
        if usual(spacing) > max(least, _WEAKEST_A2 * usual(sound or 0.0)):
            return "A2", spacing - _CLEARANCE
    return None, np.inf
