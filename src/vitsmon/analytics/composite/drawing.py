"""Small pieces from which the composite and line-up views are built."""

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.teletext import PHASES
from vitsmon.analytics.eye import eye_density
from vitsmon.schemas.arrays import Array, Floats
from vitsmon.schemas.view import Trace, View


def trace(label: str, x: Array, y: Array, style: str = "line") -> Trace:
    points = {"x": np.round(x, 4).tolist(), "y": np.round(np.asarray(y, float), 3).tolist()}
    return Trace.model_validate({"label": label, "style": style, **points})


def rough_white(bench: Bench) -> float:
    raster = bench.video.raster
    return bench.bar.value if bench.bar else max(bench.sync, 1e-9) * raster.white / raster.sync


def curve_view(name: str, title: str, x_label: str, y_label: str, curve: Trace, least: float) -> View:
    """`least` keeps a flat curve from being magnified until its noise looks like a fault."""
    y_range = (min(-least, 1.15 * min(curve.y)), max(least, 1.15 * max(curve.y)))
    return View(id=name, title=title, x_label=x_label, y_label=y_label, traces=[curve], y_range=y_range)


def eye_view(bench: Bench, traces: list[Floats], name: str, title: str) -> View:
    density = eye_density(np.concatenate(traces) * (100 / rough_white(bench)), PHASES, (-20.0, 90.0))
    return View(id=name, title=title, x_label="bit periods", y_label="% of white", density=density)
