"""Finds the luminance steps and pulses of a signal in a line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import FLAT_KINDS, Element
from vitsmon.signals.recognition.profile import Profile

_FAINT = 0.08
"""A step smaller than this, of its nominal size, is too faint to place."""
_FOLLOWING = 9.0
"""A step this soon after another is looked for where that one's shift puts it."""


@dataclass(frozen=True)
class Step:
    nominal_time: float
    nominal_size: float
    time: float
    size: float


def find_steps(profile: Profile, elements: Sequence[Element]) -> list[Step]:
    sizes: dict[float, float] = {}
    slacks: dict[float, float] = {}
    for each in elements:
        if each.kind in FLAT_KINDS or each.kind == "ramp":
            rise = 0.0 if each.kind == "ramp" else each.level
            for time, size in ((each.start, rise), (each.end, -each.level)):
                sizes[time] = sizes.get(time, 0.0) + size
                slacks[time] = max(slacks.get(time, 0.0), each.slack)
    steps: list[Step] = []
    for nominal in sorted(time for time, size in sizes.items() if abs(size) > 1e-6):
        expected, slack = nominal, slacks[nominal]
        if steps and nominal - steps[-1].nominal_time < _FOLLOWING:
            expected += steps[-1].time - steps[-1].nominal_time
            slack = min(slack, 0.48 * (nominal - steps[-1].nominal_time))
        time, size = strongest_step(profile, profile.luma, expected, slack, sizes[nominal])
        if size / sizes[nominal] < _FAINT:
            time = expected
        steps.append(Step(nominal, sizes[nominal], time, size))
    return steps


def strongest_step(
    profile: Profile, curve: Floats, expected: float, slack: float, direction: float
) -> tuple[float, float]:
    """Time and size of the largest lasting step of `curve` in this direction."""
    reach, gap = round(0.8 / profile.step), round(0.25 / profile.step)
    first = max(profile.index(expected - slack), reach)
    last = max(min(profile.index(expected + slack), len(curve) - reach - 1), first)
    first = min(first, len(curve) - reach - 1)
    kernel = np.zeros(2 * reach + 1)
    kernel[: reach - gap + 1], kernel[reach + gap :] = -1, 1
    change = np.correlate(curve[first - reach : last + reach + 1], kernel / (reach - gap + 1))
    best = int(np.argmax(change * np.sign(direction)))
    # The change is flat-topped, so the step's time comes from the area under it instead.
    around = curve[first + best - reach : first + best + reach + 1]
    size = float(change[best])
    if abs(size) < 1e-6:
        return expected, size
    before = around[: reach - gap + 1].mean()
    offset = len(around) / 2 - float((around - before).sum()) / size
    return float(profile.times[first + best] + min(max(offset, -gap), gap) * profile.step), size


def find_pulse(profile: Profile, element: Element) -> tuple[float, float]:
    """Centre and height of a pulse, against the level on both sides of it."""
    half = (element.end - element.start) / 2
    modulated = element.kind == "chroma-pulse"
    curve = np.sign(element.level) * (profile.luma if modulated else profile.sharp)
    if modulated:
        taps = np.hanning(round(1.4 * half / profile.step) | 1)
        curve = np.convolve(curve, taps / taps.sum(), "same")
    foot = round((half if modulated else min(half + 0.3, 0.8)) / profile.step)
    span = profile.span(element.centre - element.slack, element.centre + element.slack)
    index = np.arange(span.start, span.stop)
    sides = np.maximum(curve.take(index - foot, mode="clip"), curve.take(index + foot, mode="clip"))
    height = curve[index] - sides
    best = int(np.argmax(height))
    return float(profile.times[index[best]]), float(height[best]) * (2 if modulated else 1)


def pulse_area(profile: Profile, centre: float) -> float:
    """In µs at white. Filtering does not change it, so it tells a T pulse from a blunted 2T pulse."""
    around = (profile.level(centre - 1.3, centre - 0.8) + profile.level(centre + 0.8, centre + 1.3)) / 2
    return 1.4 * (profile.level(centre - 0.7, centre + 0.7) - around)
