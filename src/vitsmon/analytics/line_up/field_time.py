"""Field-time distortion, from the field square wave or the window (BT.1439 Part 2 §3.4.1.2)."""

import math

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate, largest
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.signals.recognition.profile import middle

_NONE = "the picture is not a field square wave or a window"
_LEFT_OUT = 4
"""Lines at each end of the bar: 250 µs."""
_SMOOTHING = 5


def field_bar(bench: Bench) -> tuple[Floats, float]:
    """The bar's top line by line, in parts of its height from its centre; and each point's standard error."""
    centres = bench.video.arrays.get("centre_levels")
    if centres is None or centres.ndim != 2 or centres.shape[1] < 100:
        raise UnavailableError(_NONE)
    fields = centres[np.isfinite(centres[:, 20:-2]).all(axis=1), 20:-2].astype(float)
    steps = np.diff(fields, axis=1)
    rises, falls = steps.argmax(axis=1), steps.argmin(axis=1)
    size = np.minimum(steps.max(axis=1), -steps.min(axis=1))
    barred = (size > bench.sync) & (falls - rises > 0.3 * fields.shape[1])
    if not barred.any():
        raise UnavailableError(_NONE)
    length = int((falls - rises)[barred].min())
    shapes = np.array(
        [
            field[rise - 1 : rise + length + 1]
            for field, rise in zip(fields[barred], rises[barred], strict=True)
            if rise > 0
        ]
    )
    if not len(shapes) or np.abs(np.diff(shapes[:, 3:-1], axis=1)).max() > 0.5 * bench.sync:
        raise UnavailableError(_NONE)
    # The bar stands on blanking, which tilts with it; so its height is that of its two edges.
    height = float((steps.max(axis=1) - steps.min(axis=1))[barred].mean()) / 2
    top = shapes[:, 2 + _LEFT_OUT : -_LEFT_OUT]
    top = (top - top.mean(axis=1, keepdims=True)).mean(axis=0)
    sigma = 1.48 * float(middle(np.abs(np.diff(top, 2)))) / math.sqrt(6 * _SMOOTHING)
    # Mirroring each end through a fitted point keeps a straight tilt straight.
    reach = _SMOOTHING // 2
    smooth = np.convolve(
        np.pad(top, reach, "reflect", reflect_type="odd"), np.ones(_SMOOTHING) / _SMOOTHING, "valid"
    )
    return (smooth - smooth[len(smooth) // 2]) / height, math.hypot(
        1.7 * sigma, bench.noise.rounding
    ) / height


def measure_field_time(bench: Bench) -> None:
    curve, sigma = field_bar(bench)
    found: Estimate = largest(float(np.abs(curve).max()), sigma, len(curve) / _SMOOTHING)
    found.scaled(100).put(bench.sheet, "field_time_distortion", 0.05)
    bench.sheet.curves["field_time_distortion"] = (
        100 * curve[np.linspace(0, len(curve) - 1, 17, dtype=int)]
    ).tolist()
