"""Draws instrument views to a file with matplotlib."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.view import View

_COLUMNS = 3
_STYLES: dict[str, dict[str, object]] = {
    "line": {"linewidth": 0.9},
    "points": {"linestyle": "", "marker": "o", "markersize": 4},
    "line-points": {"marker": "o", "markersize": 4},
    "mask": {"linestyle": "--", "linewidth": 0.9, "color": "#b3261e"},
}


def check_plot_path(path: Path) -> None:
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise VitsmonError(f"cannot draw to {path}: end its name in .png, .svg or .pdf")
    if not path.parent.is_dir():
        raise VitsmonError(f"cannot draw to {path}: there is no such folder")


def save_plot(views: Sequence[View], title: str, path: Path) -> None:
    rows = max(math.ceil(len(views) / _COLUMNS), 1)
    figure = Figure(figsize=(5.4 * _COLUMNS, 3.1 * rows + 0.4), layout="constrained")
    figure.suptitle(title, fontweight="bold", parse_math=False)
    for place, view in enumerate(views, 1):
        draw(view, figure.add_subplot(rows, _COLUMNS, place))
    figure.savefig(path, dpi=110)


def draw(view: View, axes: Axes) -> None:
    if view.density:
        extent = (*view.density.x_range, *view.density.y_range)
        axes.imshow(np.sqrt(view.density.counts), origin="lower", extent=extent, aspect="auto", cmap="Blues")
    labels: set[str] = set()
    for trace in view.traces:
        axes.plot(trace.x, trace.y, label="" if trace.label in labels else trace.label)[0].set(
            **_STYLES[trace.style]
        )
        labels.add(trace.label)
    if len(labels) > 1:
        axes.legend(fontsize="x-small", loc="upper right")
    if view.y_range:
        axes.set_ylim(view.y_range)
    if view.square:
        axes.set_aspect("equal", adjustable="datalim")
    axes.set_title(view.title, fontsize="medium", loc="left", parse_math=False)
    axes.set(xlabel=view.x_label, ylabel=view.y_label)
    axes.grid(alpha=0.3)
