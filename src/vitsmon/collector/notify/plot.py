"""The small trend plot in an email."""

import io
import threading
from datetime import UTC

from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.message import Finding

WIDTH, HEIGHT = 560, 170
"""In CSS pixels; the picture has twice as many."""

_DRAWING = threading.Lock()  # matplotlib's font cache is shared between threads
_INK, _LIMIT, _FAINT = "#1d4ed8", "#b91c1c", "#64748b"


def trend_png(finding: Finding) -> bytes:
    # Most collectors send mail seldom, so they need not hold matplotlib from the start.
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.figure import Figure

    times = [_days(time) for time, _ in finding.trend]
    values = [value for _, value in finding.trend]
    entry = BY_NAME.get(finding.measurement)
    with _DRAWING:
        figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=200, layout="constrained")
        axes = figure.subplots()
        axes.plot(times, values, color=_INK, linewidth=1.3, label="reading")
        axes.plot(times[-1], values[-1], "o", color=_INK, markersize=3.5)
        ends = (
            [end for end in (finding.limit.min, finding.limit.max) if end is not None]
            if finding.limit
            else []
        )
        if ends:
            furthest = max(values, key=finding.limit.excess) if finding.limit else values[-1]
            end = min(ends, key=lambda end: abs(end - furthest))
            axes.axhline(end, color=_LIMIT, linewidth=1, linestyle="--", label="limit")
            if finding.crosses_at is not None and finding.closed is None:
                ahead = [times[-1], _days(finding.crosses_at)], [values[-1], end]
                axes.plot(*ahead, color=_INK, linewidth=1, linestyle=":", label="forecast")
        if finding.baseline is not None:
            axes.axhline(finding.baseline, color=_FAINT, linewidth=0.8, linestyle="-.", label="baseline")
        if entry and entry.unit == "1":
            axes.set_yscale("symlog", linthresh=1e-6)
        else:
            axes.ticklabel_format(axis="y", useOffset=False, style="plain")
            axes.set_ylabel(entry.unit if entry else "", fontsize=8)
        locator = AutoDateLocator(tz=UTC, minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
        formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
        zeros = ["%Y", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(
            ConciseDateFormatter(locator, UTC, formats, zero_formats=zeros, show_offset=False)  # type: ignore[no-untyped-call]
        )
        axes.set_xlabel("UTC", fontsize=7, labelpad=1)
        axes.tick_params(labelsize=7)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25, linewidth=0.5)
        figure.legend(loc="outside upper right", ncols=4, fontsize=7, frameon=False, borderpad=0)
        picture = io.BytesIO()
        figure.savefig(picture, format="png")
    return picture.getvalue()


def _days(time: float) -> float:
    return time / 86_400  # matplotlib counts days from the Unix epoch
