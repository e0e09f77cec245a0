"""Writes a generated signal as a raw capture, at baseband or as a radio would receive it."""

from typing import BinaryIO

import numpy as np

from vitsmon.schemas.arrays import Array, Floats
from vitsmon.schemas.capture import DIGITAL_FORMATS, IQ_FORMATS, CaptureOptions
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.names import DIGITAL_SYSTEM, MAC_SYSTEMS
from vitsmon.signals.composite import SEQUENCE_FRAMES, Programme
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults
from vitsmon.signals.generator import stream
from vitsmon.signals.off_air import Transmission, modulate, to_iq_codes

_HIGHEST_RATE = 100e6
_LOWEST_COMPOSITE_RATE = 13.5e6
_LOWEST_MAC_RATE = 20.25e6
_LOWEST_RADIO_RATE = 2e6
_VIDEO_RATE_FOR_RADIO = 20e6


class Recording:
    def __init__(
        self,
        options: CaptureOptions,
        faults: Faults,
        seed: int = 0,
        programme: Programme | None = None,
        transmission: Transmission | None = None,
    ) -> None:
        system, rate, format, full_scale = options.system, options.rate, options.format, options.full_scale
        assert system and rate and format and full_scale
        if system == DIGITAL_SYSTEM or format in DIGITAL_FORMATS:
            raise VitsmonError("digital 4:2:2 signals come from `vitsmon digital generate`")
        radio, mac = format in IQ_FORMATS, system in MAC_SYSTEMS
        lowest = _LOWEST_MAC_RATE if mac else _LOWEST_RADIO_RATE if radio else _LOWEST_COMPOSITE_RATE
        if not lowest <= rate <= _HIGHEST_RATE:
            raise VitsmonError(f"{system} needs a rate from {lowest / 1e6:g}M to {_HIGHEST_RATE / 1e6:g}M")
        if mac and (
            radio or faults.diff_gain or faults.diff_phase or faults.chroma_gain or faults.chroma_delay
        ):
            raise VitsmonError("I/Q formats and the chroma faults are for composite video, not for MAC")
        if transmission and not radio:
            raise VitsmonError(f"the radio options need an I/Q format: {' '.join(IQ_FORMATS)}")
        self._system, self._rate, self._format, self._full_scale = system, rate, format, full_scale
        self._transmission = (transmission or Transmission()) if radio else None
        self._video_rate = max(rate, _VIDEO_RATE_FOR_RADIO) if radio else rate
        self._blocks = stream(system, self._video_rate, faults, seed, programme)
        self._written = 0
        self.clipped = False

    def write(self, out: BinaryIO, frames: int) -> None:
        """Without end if `frames` is 0."""
        left = frames or np.inf
        while left > 0:
            codes = self._codes(next(self._blocks))
            codes = codes[: round(min(left / SEQUENCE_FRAMES, 1) * len(codes))]
            out.write(codes.data)
            self._written += len(codes)
            left -= SEQUENCE_FRAMES

    def describe(self) -> str:
        """The capture options that read it back."""
        words = f"--rate {self._rate:.10g} --format {self._format}"
        if self._transmission is None:
            return f"{words} --full-scale {self._full_scale:g}"
        if self._transmission.modulation == "fm":
            words += f" --modulation fm --deviation {self._transmission.deviation:.10g}"
        return words + (f" --carrier {self._transmission.carrier:.10g}" if self._transmission.carrier else "")

    def _codes(self, volts: Floats) -> Array:
        if self._transmission:
            iq = modulate(
                volts, self._system, self._video_rate, self._transmission, self._written, self._rate
            )
            return to_iq_codes(iq, self._format)
        self.clipped |= self._format != "f32" and bool(np.abs(volts).max() >= self._full_scale / 2)
        return to_codes(volts, self._format, self._full_scale)
