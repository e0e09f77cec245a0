"""Pulse/bar ratio and dynamic non-linearity from line 312 (J.67 §1.4.2.3 and §2.3.1.6.1)."""

import math

import numpy as np

from vitsmon.analytics.mac.spread import student
from vitsmon.analytics.mac.vision import FINE, Line, Vision, between
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.signals.mac import lines

NAMES = ("pulse_bar_ratio", "dynamic_nonlinearity")

_REACH = 8
_STEP = 1 / 16
_BASE = (30, 110)  # clock periods from the pulse, on both sides so that a tilt cancels


def put_pulses(sheet: Sheet, vision: Vision, bar: Line) -> None:
    if not (bar.kinds == 0).any():
        raise UnavailableError("the capture has no even frame, and only those carry the pulses")
    even = bar.only(bar.kinds == 0)
    even.require_unclipped(640, 1240)
    rows = even.rows.half_nyquist() if vision.hd and even.raw.clock > 1.001 else even.rows
    bases, heights, scatter = [], [], []
    for place, sign in zip(lines.BAR_PULSES, (1, -1), strict=True):
        around = _beside(even.values, place)
        bases.append(around.mean(axis=1))
        scatter.append(np.var(around - around.mean(axis=0) * (len(around) > 1), axis=1).mean())
        base = np.mean(
            [rows.at(place + side, 1, _BASE[1] - _BASE[0]) for side in (-_BASE[1], _BASE[0])], axis=(0, 2)
        )
        pulse = rows.at(place - _REACH, _STEP, round(2 * _REACH / _STEP)) - base[:, None]
        heights.append(float((sign * pulse / vision.level).max(axis=1).mean()))
    count = len(even.kinds)
    step = float(np.mean(bases[1] - bases[0]))
    noise = math.sqrt(float(np.mean(scatter)) * count / max(count - 1, 1))
    error = 100 * student(100) * noise / math.sqrt(count) / step
    # The highest point of a noisy pulse lies a little above the pulse.
    bias = 100 * noise**2 * 2
    sheet.put("pulse_bar_ratio", 50 * sum(heights) / step, 0.1 + bias + error / math.sqrt(2))
    sheet.put("dynamic_nonlinearity", 100 * (heights[0] - heights[1]) / step, 0.05 + error * math.sqrt(2))


def _beside(values: Floats, place: int) -> Floats:
    near, far = _BASE
    sides = (between(place - far, place - near), between(place + near, place + far))
    return np.concatenate([values[:, side][:, ::FINE] for side in sides], axis=1)
