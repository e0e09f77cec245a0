"""Noise below half the line rate, and clamp noise (J.67 §1.4.2.1, §2.3.1.3 and §2.3.1.4).

Powers are in units of the video level squared.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vitsmon.analytics.mac.parts import Parts
from vitsmon.analytics.mac.receiver import Stream
from vitsmon.analytics.mac.spread import decibels_below
from vitsmon.analytics.mac.vision import WHITE, Vision, between
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.signals.mac import frame, lines
from vitsmon.signals.mac.frame import LINES

_PICTURE_LINES = (*range(24, 311), *range(336, 623))


@dataclass(frozen=True)
class LowFrequencyNoise:
    powers: Floats
    """From 25 Hz in steps of 25 Hz."""
    half_width: float
    """Of their sum."""


def grey_lines(parts: Parts, vision: Vision) -> Bools:
    """The lines whose picture part is empty: those of the field interval, or all of a grey field."""
    numbers = frame.line_numbers(parts.counts)
    noise = float(np.median(vision.line(lines.REFERENCE_LINE).values[:, between(*WHITE)].std(axis=1)))
    clamp, means, spreads = (parts.levels / abs(vision.level)).T
    # The digitiser's own samples may hold noise from beyond the MAC band.
    flat = spreads < 0.01 + 1.5 * noise * math.sqrt(parts.lines.clock)
    grey = flat & (np.abs(means - clamp) < 0.1 + 2 * noise)
    picture = np.isin(numbers, _PICTURE_LINES)
    whole_field = np.count_nonzero(grey & picture) > 0.97 * np.count_nonzero(picture)
    return np.asarray(grey & (np.isin(numbers, frame.FIELD_INTERVAL) | (picture & whole_field)))


def low_frequency_noise(
    parts: Parts, vision: Vision, grey: Bools, stream: Stream | None
) -> LowFrequencyNoise:
    """From the lines' means on a grey field, as in J.67; in service, from the bursts' centre level."""
    if np.count_nonzero(grey) > 0.8 * len(grey):
        places = np.arange(len(grey))
        means = np.interp(places, places[grey], parts.levels[grey, 1]) / vision.level
        powers = _cross_spectrum(means, means)
        return LowFrequencyNoise(powers, _half_width(powers, len(means)) + 0.02 * float(powers.sum()))
    if stream is None or len(stream.values) < LINES // 2:
        raise UnavailableError(
            "the picture is not a grey field, and there is too little data to measure it on"
        )
    early, late = (stream.baselines / vision.level).T
    # The halves of a burst share the low-frequency noise, but not the wideband noise. The part of that
    # which a whole line's mean would keep is put back, so that both methods read alike.
    wideband = _cross_spectrum(early - late, early - late) / 2
    shared = _cross_spectrum(early, late)
    if shared.sum() < 0:
        shared -= shared.mean()
    powers = shared + wideband * (
        stream.step * stream.values.shape[1] / 2 / (frame.PICTURE[1] - frame.PICTURE[0])
    )
    return LowFrequencyNoise(powers, _half_width(np.maximum(shared + wideband, 0), len(early)))


def put_low_frequency(sheet: Sheet, noise: LowFrequencyNoise) -> None:
    sheet.put("snr_low_frequency", *decibels_below(float(noise.powers.sum()), noise.half_width))


def put_clamp_noise(sheet: Sheet, parts: Parts, vision: Vision, grey: Bools) -> None:
    errors = (parts.levels[:, 1] - parts.levels[:, 0]) / vision.level
    groups = [errors[grey]]
    if np.count_nonzero(grey) < 16:
        # With no empty lines, the test lines that repeat every other frame have to do.
        repeating = []
        for number, recognise in ((lines.BAR_LINE, vision.bar), (lines.RAMP_LINE, vision.ramp)):
            try:
                recognise()
            except UnavailableError:
                continue
            repeating += [number - 1, LINES + number - 1]
        groups = [errors[parts.counts % (2 * LINES) == count] for count in repeating]
    departures = np.concatenate([np.zeros(0), *(each - each.mean() for each in groups if len(each) > 1)])
    freedom = len(departures) - sum(len(each) > 1 for each in groups)
    if freedom < 8:
        raise UnavailableError("too few lines are empty or repeat")
    kept = np.abs(departures) <= 8 * np.median(np.abs(departures)) + 1e-4  # leaves out dropouts
    power = float(np.mean(departures[kept] ** 2)) * len(departures) / freedom
    sheet.put("clamp_noise", *decibels_below(power, 2.1 * power * math.sqrt(2 / freedom)))


def _cross_spectrum(first: Floats, second: Floats) -> Floats:
    """The mean over whole frames, by a transform of 625 points."""
    length = min(len(first), LINES)
    frames = [each[: len(each) // length * length].reshape(-1, length) for each in (first, second)]
    one, other = (np.fft.rfft(each - each.mean(axis=1, keepdims=True), LINES)[:, 1:] for each in frames)
    return np.asarray(2 * np.mean((one * other.conj()).real, axis=0) / (length * LINES))


def _half_width(powers: Floats, lines_used: int) -> float:
    """Of the sum of the bins. A steady tone varies only by beating with the noise floor beside it."""
    floor = 1.1 * np.median(sliding_window_view(np.pad(powers, 7, "reflect"), 15), axis=1)
    variance = np.sum(floor * np.maximum(2 * powers - floor, floor)) / max(lines_used // LINES, 1)
    return 2 * math.sqrt(float(variance))
