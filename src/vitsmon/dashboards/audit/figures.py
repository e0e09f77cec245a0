"""A report's plots, as PNG data for the page to embed."""

import base64
import io
import math
from datetime import UTC

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from vitsmon.analytics.analyse import views
from vitsmon.collector.store.records import Series
from vitsmon.dashboards.audit.dossier import Dossier
from vitsmon.dashboards.plots import draw
from vitsmon.schemas import codec
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.catalogue import BY_NAME

_TRACE = "#1668c4"
_LIMIT_STYLES = {"caution": ("#8a5a00", "--"), "alarm": ("#c01c28", "-")}


@rc_context({"font.size": 8})
def history_figure(dossier: Dossier) -> str | None:
    """Each judged measurement over the period, with the limits as they stood at each time."""
    if not dossier.series:
        return None
    figure, places = _panels(len(dossier.series), columns=2, row_inches=1.6)
    for (name, series), axes in zip(dossier.series.items(), places, strict=True):
        _history(axes, dossier, name, series)
    return _embedded(figure)


@rc_context({"font.size": 7})
def waveform_figure(dossier: Dossier) -> str | None:
    found = views(codec.decode(dossier.pictured[1])) if dossier.pictured else []
    if not found:
        return None
    figure, places = _panels(len(found), columns=3, row_inches=2.3)
    for view, axes in zip(found, places, strict=True):
        draw(view, axes)
    return _embedded(figure)


def _panels(count: int, columns: int, row_inches: float) -> tuple[Figure, list[Axes]]:
    """Fixed margins, since working them out takes matplotlib longer than all the drawing."""
    rows = math.ceil(count / columns)
    height = row_inches * rows
    figure = Figure(figsize=(10, height))
    margins = {"left": 0.06, "right": 0.99, "top": 1 - 0.25 / height, "bottom": 0.4 / height}
    grid = figure.add_gridspec(
        rows, columns, wspace=0.085 * columns, hspace=0.65 / (row_inches - 0.65), **margins
    )
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def _history(axes: Axes, dossier: Dossier, name: str, series: Series) -> None:
    start, end = dossier.summary.start, dossier.summary.end
    points = np.array(series.points)
    points[:, 0] = (points[:, 0] + series.step / 2).clip(start, end)
    # A line across a gap would show readings that were never taken.
    wait = max(1.5 * series.step, dossier.station.silent_after or 0)
    times, means, lows, highs = np.insert(
        points, np.flatnonzero(np.diff(points[:, 0]) > wait) + 1, np.nan, 0
    ).T
    axes.fill_between(_day(times), lows, highs, color=_TRACE, alpha=0.25, linewidth=0)
    axes.plot(_day(times), means, ".-", color=_TRACE, linewidth=0.9, markersize=1.5 if len(times) > 60 else 4)
    for index, period in enumerate(dossier.limits):
        limit = period.template.limit(name, period.baseline)
        span = _day(np.array([period.since if index else start, period.until or end]))
        for level, (colour, style) in _LIMIT_STYLES.items():
            band = getattr(limit, level, None)
            for value in (value for value in ((band.min, band.max) if band else ()) if value is not None):
                axes.plot(span, [value, value], style, color=colour, linewidth=0.9)
    for silence in dossier.silences:
        axes.axvspan(*_day(np.array([silence.start, silence.end])), color="#0002", hatch="//", linewidth=0)
    entry = BY_NAME[name]
    axes.set_title(entry.title + ("" if entry.unit == "1" else f", {entry.unit}"), loc="left", size=9, pad=3)
    axes.set_xlim(*_day(np.array([start, max(end, start + 1)])))
    locator = dates.AutoDateLocator(tz=UTC, minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    labels = ["%Y", "%b %Y", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    zeros = ["%Y", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]
    axes.xaxis.set_major_formatter(
        dates.ConciseDateFormatter(locator, UTC, labels, zero_formats=zeros, show_offset=False)  # type: ignore[no-untyped-call]
    )
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(color="#e4e7eb", linewidth=0.6)


def _day(times: Array) -> Array:
    """Matplotlib counts days from the Unix epoch."""
    return times / 86_400


def _embedded(figure: Figure) -> str:
    drawn, small = io.BytesIO(), io.BytesIO()
    figure.savefig(drawn, format="png", dpi=120, pil_kwargs={"compress_level": 1})
    Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(small, "png")
    return "data:image/png;base64," + base64.b64encode(small.getvalue()).decode()
