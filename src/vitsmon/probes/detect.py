"""Picks the cutter for a source, and picks again when the signal changes."""

from collections.abc import Callable
from functools import cache

import numpy as np

from vitsmon.probes.composite import CompositeCutter
from vitsmon.probes.composite.cutter import WrongSystemError
from vitsmon.probes.cutter import Cut, Cutter
from vitsmon.probes.diagnose import diagnose, wrong_sign
from vitsmon.probes.source import Source
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import DIGITAL_FORMATS, IQ_FORMATS, CaptureOptions
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.names import DIGITAL_SYSTEM, MAC_SYSTEMS

BASEBAND_RATES = (12e6, 150e6)

_LOWEST_MAC_RATE = 20.24e6
_LARGEST_SAMPLE = 1e9


def cutter_for(source: Source, options: CaptureOptions, for_sending: bool = True) -> Cutter:
    """`for_sending` keeps snapshots small enough to send, and by default leaves the picture alone."""
    if for_sending and options.full_field is None:
        options = options.model_copy(update={"full_field": False})
    if source.digitiser.format in DIGITAL_FORMATS:
        from vitsmon.probes.digital import DigitalCutter

        return DigitalCutter(source.digitiser, options)
    if options.system == DIGITAL_SYSTEM:
        raise VitsmonError(f"{DIGITAL_SYSTEM} needs --format uyvy or y4m")
    if source.digitiser.format in IQ_FORMATS:
        from vitsmon.probes.off_air import OffAirCutter

        return OffAirCutter(source.digitiser, options)
    if options.modulation or options.carrier is not None or options.deviation:
        raise VitsmonError(
            f"--modulation, --carrier and --deviation need an I/Q format: {' '.join(IQ_FORMATS)}"
        )
    return _BasebandCutter(source, options, for_sending)


class _BasebandCutter:
    def __init__(self, source: Source, options: CaptureOptions, for_sending: bool) -> None:
        digitiser = source.digitiser
        if not BASEBAND_RATES[0] <= digitiser.rate <= BASEBAND_RATES[1]:
            low, high = (f"{rate / 1e6:.0f}M" for rate in BASEBAND_RATES)
            raise VitsmonError(
                f"video needs {low} to {high} samples/s, not {digitiser.rate:.10g}: check --rate"
            )

        @cache
        def mac() -> Cutter:
            from vitsmon.probes.mac import MacCutter

            return (
                MacCutter(digitiser, options)
                if for_sending
                else MacCutter(digitiser, options, max_bytes=None)
            )

        self._source = source
        self._candidates: list[Callable[[], Cutter]] = []
        if options.system not in MAC_SYSTEMS:
            composite = CompositeCutter(digitiser, options, source.system)
            self._candidates.append(lambda: composite)
        if options.system in MAC_SYSTEMS or (options.system is None and digitiser.rate > _LOWEST_MAC_RATE):
            self._candidates.append(mac)

    def block_size(self, frames: int) -> int:
        return self._candidates[0]().block_size(frames)

    def cut(self, samples: Array, position: int, frames: int) -> Cut:
        digitiser = self._source.digitiser
        if (
            samples.dtype.kind == "f"
            and len(samples)
            and not -_LARGEST_SAMPLE < samples.min() <= samples.max() < _LARGEST_SAMPLE
        ):
            raise NoSignalError(diagnose(samples, digitiser))
        if reason := wrong_sign(samples, digitiser):
            raise NoSignalError(reason)
        for candidate in self._candidates:
            try:
                with np.errstate(invalid="ignore", divide="ignore"):
                    cut = candidate().cut(samples, position, frames)
            except WrongSystemError:
                raise
            except NoSignalError:
                continue
            self._candidates.sort(key=lambda each: each is not candidate)
            # A reader may learn from the samples where its digitiser clips.
            return Cut(cut.snapshot.stamped(digitiser=digitiser), cut.consumed)
        raise NoSignalError(diagnose(samples, digitiser))
