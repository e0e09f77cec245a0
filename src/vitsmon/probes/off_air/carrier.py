"""The vision carrier's exact frequency and the radio's own flaws, from where the video is blank."""

from dataclasses import replace

import numpy as np

from vitsmon.probes.composite.lock import Fields
from vitsmon.probes.off_air.demodulated import iq_rows
from vitsmon.probes.off_air.flaws import Flaws, from_circles, from_stretches
from vitsmon.schemas.arrays import Array, Complexes, Floats
from vitsmon.schemas.errors import NoSignalError
from vitsmon.signals.off_air.filters import rotation, taper
from vitsmon.signals.off_air.receiver import Receiver

_TIP, _PORCH, _WINDOW = 2.35, 7.1, 3.2
_BLANK_CENTRE, _BLANK_LENGTH = 17.0, 24.0
"""µs; what follows an equalising pulse."""
_APART = 100e3
"""From this offset on, the carrier turns often enough in one blank stretch to be told from DC there."""
_MOST_MISTUNING = 5e3
"""Hz. Seen once a line, a carrier that has moved by a whole line frequency seems not to have moved."""


class Blanking:
    def __init__(self, samples: Array, receiver: Receiver, fields: Fields) -> None:
        self._samples, self._receiver = samples, receiver
        self._per_us = receiver.rate / 1e6
        factor = receiver.reception.upsampling
        self._starts = starts = fields.time_base.starts / factor
        self._found = fields.edges.found
        halves = starts[:, :1] - fields.time_base.period / factor / 2 * np.arange(1, 5)
        self._blank_centres = halves[halves > 0] + _BLANK_CENTRE * self._per_us
        self._porches, self._times = self._phasors(starts + _PORCH * self._per_us)
        steps = np.arange(-3, 4) * _WINDOW * self._per_us
        self._blanks, self._blank_times = self._phasors(self._blank_centres[:, None] + steps)

    def require_amplitude_modulation(self) -> None:
        """FM also makes sync pulses behind a narrow filter, but it keeps its power through them."""
        starts = self._starts[self._found][::16]
        tips, porches = (self._rows(starts + time * self._per_us, _WINDOW)[0] for time in (_TIP, _PORCH))
        wide = float(np.mean(np.abs(tips) ** 2) - np.mean(np.abs(porches) ** 2))
        tip, porch = (
            float(np.abs(self._phasors(starts + time * self._per_us)[0]).mean()) for time in (_TIP, _PORCH)
        )
        if not (porch > tip / 4 and wide / (tip**2 - porch**2 + 1e-30) > 0.4):
            raise NoSignalError("there are sync pulses, but no AM vision signal")

    def frequency(self) -> tuple[float, float]:
        """In the capture, and its standard error, which takes in drift and phase noise."""
        rate, guess = self._receiver.rate, self._receiver.reception.carrier
        within = self._blanks * rotation(-guess / rate * self._blank_times)
        turn = np.angle((within[:, 1:] * within[:, :-1].conj()).sum())
        if abs(turn) / (2 * np.pi * _WINDOW * 1e-6) > _MOST_MISTUNING:
            raise NoSignalError("the vision carrier does not keep its frequency")
        phasors = self._porches * rotation(-guess / rate * self._times)
        slopes = []
        for field, times, found in zip(phasors, self._times, self._found, strict=True):
            for lines in np.array_split(np.flatnonzero(found), 2):
                if len(lines) > 4:
                    turns = np.angle(field[lines[1:]] * field[lines[:-1]].conj()) / (2 * np.pi)
                    seconds = (times[lines] - times[lines].mean()) / rate
                    slopes.append((seconds[1:] @ np.cumsum(turns) / (seconds @ seconds), len(lines)))
        values, sizes = np.array(slopes).T
        values = values[sizes >= sizes.max() / 2]
        distances = np.abs(values - np.median(values))
        values = values[distances <= 8 * np.median(distances) + 1e-3]  # lost samples make a phase jump
        # Few values need the wider interval of Student's t.
        error = float(values.std()) / max(len(values) - 1, 1) ** 0.5 * (1 + 5 / max(len(values) - 1, 1) ** 2)
        return guess + float(values.mean()), error

    def flaws_left(self) -> Flaws | None:
        """What the receiver has not taken out yet; None if that cannot be told.

        Averages over the picture will not do: a harmonic of the line frequency may fall on DC or the image.
        """
        if not len(self._blank_centres):
            return None
        cycles = self._receiver.reception.carrier / self._receiver.rate
        if abs(self._receiver.reception.carrier) > _APART:
            clear = not self._receiver.image_is_on_the_sound
            return from_stretches(self._rows(self._blank_centres, _BLANK_LENGTH)[0], cycles, clear)
        flaws = from_circles([self._porches[self._found], self._blanks.ravel()])
        window = taper(2 * self._reach(_WINDOW) + 1)
        index = np.arange(len(window)) - len(window) // 2
        at_dc, at_image = (float(window @ np.cos(2 * np.pi * n * cycles * index)) for n in (1, 2))
        return flaws and replace(flaws, dc=flaws.dc / at_dc, image=flaws.image / at_image)

    def _reach(self, length: float) -> int:
        return round(length * self._per_us / 2)

    def _rows(self, centres: Floats, length: float) -> tuple[Complexes, Floats]:
        """`length` µs around the samples nearest to `centres`, and those samples."""
        reach, middles = self._reach(length), np.rint(centres).astype(np.intp)
        codes = iq_rows(self._samples, middles.ravel() - reach, 2 * reach + 1)
        return self._receiver.clean(codes), middles.astype(float)

    def _phasors(self, centres: Floats) -> tuple[Complexes, Floats]:
        rows, middles = self._rows(centres, _WINDOW)
        index = np.arange(rows.shape[1]) - rows.shape[1] // 2
        kernel = taper(len(index)) * rotation(-self._receiver.reception.carrier / self._receiver.rate * index)
        return (rows @ kernel).reshape(centres.shape), middles
