"""Long-time distortion: what blanking does after a step in picture level (BT.1439 Part 2 §3.4.1.1)."""

import math
from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import largest
from vitsmon.analytics.line_up.reference_white import reference_white
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.signals.recognition.profile import middle

NAMES = ("long_time_distortion", "long_time_overshoot", "long_time_settling", "long_time_slope")

_LEAST_STEP = 30.0
_SETTLED = 1.0
_SHORTEST = 1.0
_TAIL = 0.5
_SLOPE_FIELDS = 5


@dataclass(frozen=True)
class Bounce:
    seconds: Floats
    departure: Floats
    """Of blanking from its final level, in % of white."""
    sigma: float
    unsettled: float
    """How much it was still moving at the end."""


def latest_bounce(bench: Bench) -> Bounce:
    history = bench.video.arrays.get("history")
    if history is None or history.ndim != 2 or history.shape[1] != 3 or not np.isfinite(history).all():
        raise UnavailableError("the picture does not bounce between two flat levels")
    seconds = history[:, 0]
    blanking, picture = (100 * history[:, column] / reference_white(bench).value for column in (1, 2))
    # A step may fall inside a field, so compare across two, and start at the first field wholly after it.
    moving = np.flatnonzero(np.abs(picture[2:] - picture[:-2]) > _LEAST_STEP)
    if not len(moving):
        raise UnavailableError("the picture level took no step in unbroken capture")
    lasts = moving[np.diff(moving, append=len(picture) + 9) > 1]
    firsts = moving[np.diff(moving, prepend=-9) > 1]
    for begin, end in reversed(list(zip(lasts + 1, [*(firsts[1:] + 1), len(picture)], strict=True))):
        begin += abs(picture[begin] - picture[min(begin + 1, len(picture) - 1)]) > 2
        if end - begin <= 2 * _SLOPE_FIELDS or seconds[end - 1] - seconds[begin] < _SHORTEST:
            continue
        times, levels = seconds[begin:end] - seconds[begin], blanking[begin:end]
        sigma = 1.48 * float(middle(np.abs(np.diff(levels, 2)))) / math.sqrt(6)
        tail = levels[times > times[-1] - _TAIL]
        unsettled = float(np.ptp(levels[times > times[-1] - 2 * _TAIL]))
        if unsettled < 0.2 * _SETTLED + 6 * sigma:
            return Bounce(times, levels - tail.mean(), sigma, unsettled)
    raise UnavailableError("blanking has not settled since the last step in picture level")


def measure_long_time(bench: Bench) -> None:
    bounce, sheet = latest_bounce(bench), bench.sheet
    departure, field = bounce.departure, float(bounce.seconds[1])
    peak = int(np.abs(departure).argmax())
    slope = float(np.polyfit(bounce.seconds[:_SLOPE_FIELDS], departure[:_SLOPE_FIELDS], 1)[0])
    # A field's mean level is that of its middle, so the very start of the swing is missed.
    error = 0.05 + bounce.unsettled
    found = largest(float(abs(departure[peak])), bounce.sigma, len(departure))
    found.put(sheet, NAMES[0], error + abs(slope) * field)
    beyond = max(float((-np.sign(departure[peak]) * departure[peak:]).max()), 0.0)
    largest(beyond, bounce.sigma, len(departure)).put(sheet, NAMES[1], error)
    outside = [
        np.flatnonzero(np.abs(departure) > _SETTLED + margin) for margin in (0, error, -min(error, 0.5))
    ]
    settling, earliest, latest = (
        float(bounce.seconds[each[-1]]) + field if len(each) else 0.0 for each in outside
    )
    sheet.put(NAMES[2], settling, field + max(settling - earliest, latest - settling))
    sheet.put(NAMES[3], abs(slope), 0.1 + 0.7 * bounce.sigma / field)
