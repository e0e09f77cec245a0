"""Writes a generated signal as a raw capture."""

from typing import BinaryIO

import numpy as np

from vitsmon.schemas.capture import BASEBAND_FORMATS, CaptureOptions
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.names import COMPOSITE_SYSTEMS, MAC_SYSTEMS
from vitsmon.signals.composite import SEQUENCE_FRAMES
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults
from vitsmon.signals.generator import stream

_COMPOSITE_RATES = (13.5e6, 100e6)
_MAC_RATES = (20.25e6, 100e6)


class Recording:
    def __init__(self, options: CaptureOptions, faults: Faults, seed: int) -> None:
        system, rate, format, full_scale = options.system, options.rate, options.format, options.full_scale
        assert system and rate and format and full_scale
        if system not in COMPOSITE_SYSTEMS + MAC_SYSTEMS:
            raise VitsmonError(f"{system} signals come from `vitsmon digital generate`")
        if format not in BASEBAND_FORMATS:
            raise VitsmonError(f"the generator writes {', '.join(BASEBAND_FORMATS)}, not {format}")
        low, high = _MAC_RATES if system in MAC_SYSTEMS else _COMPOSITE_RATES
        if not low <= rate <= high:
            raise VitsmonError(f"{system} needs a rate from {low / 1e6:g}M to {high / 1e6:g}M")
        if system in MAC_SYSTEMS and (
            faults.diff_gain or faults.diff_phase or faults.chroma_gain or faults.chroma_delay
        ):
            raise VitsmonError("MAC has no colour subcarrier, so the chroma faults do not apply to it")
        self._blocks = stream(system, rate, faults, seed)
        self._rate, self._format, self._full_scale = rate, format, full_scale
        self.clipped = False

    def write(self, out: BinaryIO, frames: int) -> None:
        """Without end if `frames` is 0."""
        left = frames or np.inf
        while left > 0:
            volts = next(self._blocks)
            volts = volts[: round(min(left / SEQUENCE_FRAMES, 1) * len(volts))]
            self.clipped |= self._format != "f32" and bool(np.abs(volts).max() >= self._full_scale / 2)
            out.write(to_codes(volts, self._format, self._full_scale).data)
            left -= SEQUENCE_FRAMES

    def describe(self) -> str:
        return f"--rate {self._rate:.10g} --format {self._format} --full-scale {self._full_scale:g}"
