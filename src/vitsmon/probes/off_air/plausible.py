"""Refuses options and samples that cannot be a television channel, and says what is likely to be wrong."""

import numpy as np

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.names import COMPOSITE_SYSTEMS
from vitsmon.schemas.off_air import RATES

_SHORTEST = 0.004
_LARGEST_SAMPLE = 1e9
_LEAST_DEVIATION = 1e5
_NEAR_ZERO = 16
_EXCERPT = 1 << 15
_OTHER_SIGN = {"cu8": ("cs8", "i1", 0.0), "cs8": ("cu8", "u1", 127.5)}


def check_options(digitiser: Digitiser, options: CaptureOptions) -> None:
    if not RATES[0] <= digitiser.rate <= RATES[1]:
        low, high = (f"{rate / 1e6:.0f}M" for rate in RATES)
        raise VitsmonError(f"I/Q needs {low} to {high} samples/s, not {digitiser.rate:.10g}: check --rate")
    if options.system not in (None, *COMPOSITE_SYSTEMS):
        raise VitsmonError(f"only composite video can be received off air, not {options.system}")
    if abs(options.carrier or 0.0) >= digitiser.rate / 2:
        raise VitsmonError(
            f"--carrier is the distance from the tuned frequency, so it must be within "
            f"{digitiser.rate / 2e6:g} MHz at this rate"
        )
    if options.deviation and options.modulation == "am":
        raise VitsmonError("--deviation is for FM, but --modulation says am")
    if options.deviation and options.deviation < _LEAST_DEVIATION:
        raise VitsmonError(f"--deviation is in Hz; did you mean {options.deviation:g}M?")


def check_samples(samples: Array, digitiser: Digitiser) -> None:
    if len(samples) < _SHORTEST * digitiser.rate:
        raise NoSignalError(
            "too few samples to hold a vertical interval" if len(samples) else "there are no samples"
        )
    if samples.dtype.kind == "f" and not -_LARGEST_SAMPLE < samples.min() <= samples.max() < _LARGEST_SAMPLE:
        raise NoSignalError(
            f"some samples are huge or not numbers, so the format is probably not {digitiser.format}"
        )
    excerpt = np.ascontiguousarray(samples[:: len(samples) // _EXCERPT + 1])
    if (excerpt == excerpt[0]).all():
        raise NoSignalError("no signal: every sample has the same value")
    if digitiser.format in _OTHER_SIGN and excerpt.itemsize == 1:
        # With the wrong sign, the small values that every signal passes through lie at the rails.
        other, dtype, zero = _OTHER_SIGN[digitiser.format]
        given, swapped = np.abs(excerpt - float(digitiser.zero_code or 0)), np.abs(excerpt.view(dtype) - zero)
        hollow = (given < _NEAR_ZERO).mean() < 0.002 and (swapped < _NEAR_ZERO).mean() > 0.04
        overloaded = (given >= 127).mean() > 0.3
        if hollow and swapped.mean() < given.mean() and not overloaded:
            raise NoSignalError(
                f"the samples wrap around, so their format is probably {other}, not {digitiser.format}"
            )
