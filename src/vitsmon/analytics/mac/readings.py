"""From a MAC snapshot to its report."""

from contextlib import suppress

import numpy as np

from vitsmon.analytics.mac import data, impulse, linearity, low_frequency, noise, pulses, sweep
from vitsmon.analytics.mac.parts import Parts
from vitsmon.analytics.mac.receiver import Stream
from vitsmon.analytics.mac.vision import Vision
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.signals.mac import lines

_DATV_NAMES = tuple(f"datv_{name}" for name in data.STREAM_NAMES)
_SLOW_NAMES = ("snr_low_frequency", "clamp_noise")
_VISION_NAMES = (
    "video_level",
    *_SLOW_NAMES,
    *noise.NAMES,
    *pulses.NAMES,
    *linearity.NAMES,
    *sweep.NAMES,
    *impulse.NAMES,
)


def analyse(snapshot: Snapshot) -> Report:
    parts = Parts.of(snapshot)
    sheet = Sheet("mac")
    if not parts.hd:
        sheet.withhold("only HD-MAC has it", *impulse.NAMES, *_DATV_NAMES)
    vision, stream, test_lines = None, None, {}
    with sheet.attempt(*_VISION_NAMES):
        vision = Vision(parts)
    with sheet.attempt(*data.BURST_NAMES, *_DATV_NAMES):
        stream = data.burst_stream(parts)
        _put_data(sheet, parts, stream)
    _orient_thresholds(sheet, vision)
    if vision:
        test_lines = _put_vision(sheet, parts, vision, stream)
    return sheet.report(parts.system, snapshot.header.frames, dict(sorted(test_lines.items())))


def _put_data(sheet: Sheet, parts: Parts, stream: Stream) -> None:
    data.put_bursts(sheet, parts, stream)
    field = data.field_stream(parts, stream.spacing)
    if parts.field_data:
        data.put_stream(sheet, "datv_", field, parts.field_data)


def _orient_thresholds(sheet: Sheet, vision: Vision | None) -> None:
    """The data reads the same either way up, so only line 624 tells which eye is the upper one."""
    names = data.BEST_NAMES[1:]
    if vision is None:
        sheet.withhold("without line 624 the polarity is unknown", *names)
    elif vision.level < 0 and names[0] in sheet.readings:
        for name, other in zip(names, [sheet.readings[name] for name in names[::-1]], strict=True):
            sheet.put(name, -other.value, other.uncertainty)


def _put_vision(sheet: Sheet, parts: Parts, vision: Vision, stream: Stream | None) -> dict[int, str]:
    found = {lines.REFERENCE_LINE: "mac-reference"}
    for number, signal in lines.OPTIONAL_LINES.items():
        with suppress(UnavailableError):
            vision.optional(number)
            found[number] = f"j67-{signal}"
    with sheet.attempt(*pulses.NAMES, *impulse.NAMES):
        bar = vision.bar()
        found[bar.number] = "j67-1-hd" if parts.hd else "j67-1"
        if parts.hd:
            impulse.require_whole_band(bar)
        with sheet.attempt(*pulses.NAMES):
            pulses.put_pulses(sheet, vision, bar)
        if parts.hd:
            impulse.put_impulse(sheet, impulse.sample_bar(vision, bar), vision.level_uncertainty)
    with sheet.attempt(*linearity.NAMES, *noise.NAMES):
        ramp = vision.ramp()
        found[ramp.number] = "j67-2"
        linearity.put_linearity(sheet, vision, ramp)
        spectrum = noise.noise_spectrum(ramp)
        noise.put_noise(sheet, spectrum, parts.hd)
        if parts.lines.samples.dtype.kind != "f":
            noise.note_rounding(sheet, spectrum, 1 / abs(vision.level), parts.lines.clock)
    with sheet.attempt(*sweep.NAMES):
        response = sweep.measure_response(vision)
        found[lines.REFERENCE_LINE] = "j67-3-hd" if parts.hd else "j67-3"
        sweep.put_response(sheet, response, vision.level_uncertainty)
    grey = low_frequency.grey_lines(parts, vision)
    with sheet.attempt("snr_low_frequency"):
        low_frequency.put_low_frequency(sheet, low_frequency.low_frequency_noise(parts, vision, grey, stream))
    with sheet.attempt("clamp_noise"):
        low_frequency.put_clamp_noise(sheet, parts, vision, grey)

    if parts.digitiser.volts_per_code is None:
        sheet.withhold("the capture is not calibrated; give --full-scale", "video_level")
    else:
        millivolts = 1e3 * np.abs(vision.level) * parts.digitiser.volts_per_code
        sheet.put("video_level", millivolts, 0.2 + millivolts * vision.level_uncertainty)
    if vision.clipped:
        scaled = ["video_level", *_SLOW_NAMES, *noise.NAMES, "impulse_distortion", *sweep.NAMES[:8]]
        sheet.withhold(
            "the digitiser clips the white or black of line 624", *(n for n in scaled if n in sheet.readings)
        )
    return found
