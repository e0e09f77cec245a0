"""Panels that show readings and status over time."""

import re
from collections.abc import Iterable, Sequence

from grafana_foundation_sdk.builders import common, statetimeline, timeseries
from grafana_foundation_sdk.builders.dashboard import FieldColor
from grafana_foundation_sdk.models.common import (
    GraphThresholdsStyleMode,
    LegendDisplayMode,
    ScaleDistribution,
)
from grafana_foundation_sdk.models.dashboard import FieldColorModeId, ValueMap

from vitsmon.collector.influx.lines import DEPARTURES, READINGS, STATES
from vitsmon.dashboards.grafana import scales
from vitsmon.dashboards.grafana.queries import CHOSEN_STATIONS, OVER_TIME, SOURCE, Model, select, target
from vitsmon.schemas.catalogue import Measurement
from vitsmon.schemas.limits import Limit, Template

_BRIDGED_GAP_MS = 60_000  # a longer silence shows as a gap
_WORST = {"higher": ("max",), "lower": ("min",), "either": ("min", "max")}


def chart(title: str, description: str, unit: str, query: Model) -> timeseries.Panel:
    return (
        timeseries.Panel()
        .title(title)
        .description(description)
        .datasource(SOURCE)
        .with_target(query)
        .unit(unit)
        .color_scheme(FieldColor().mode(FieldColorModeId.PALETTE_CLASSIC))
        .span_nulls(_BRIDGED_GAP_MS)
        .legend(common.VizLegendOptions().show_legend(True).display_mode(LegendDisplayMode.LIST))
        .span(8)
        .height(7)
    )


def reading_chart(
    entries: Sequence[Measurement], limit: Limit | None, measurement: str = READINGS, title: str = ""
) -> timeseries.Panel:
    """One reading's worst values in each interval, which a mean would hide; or a family's means."""
    first = entries[0]
    if len(entries) == 1:
        columns = [f'{worst}("{first.name}") AS "{worst}"' for worst in _WORST[first.worse]]
        title = title or first.title
    else:
        columns = [f'mean("{entry.name}") AS "{entry.title}"' for entry in entries]
        title = title or f"{first.title} to {entries[-1].title}"
    query = select(columns, measurement, [CHOSEN_STATIONS], [OVER_TIME, "station"])
    description = f"{first.definition} ({first.clause})."
    panel = chart(title, description, scales.unit(first), target(query, alias="$tag_station: $col"))
    if first.unit == "1":  # logarithmic, but with room for 0
        panel.scale_distribution(
            common.ScaleDistributionConfig().type(ScaleDistribution.SYMLOG).log(10).linear_threshold(1e-8)
        )
    else:
        panel.decimals(first.decimals)
    if limit:
        style = common.GraphThresholdsStyleConfig().mode(GraphThresholdsStyleMode.DASHED)
        panel.thresholds(scales.thresholds(limit)).thresholds_style(style)
        # The axis reaches the limits, or a healthy reading would hide them.
        bands = [band for band in (limit.caution, limit.alarm) if band]
        ends = [end for band in bands for end in (band.min, band.max) if end is not None]
        panel.axis_soft_min(min(ends)).axis_soft_max(max(ends))
    return panel


def reading_charts(entries: Iterable[Measurement], template: Template) -> list[timeseries.Panel]:
    """A chart for each reading. Numbered ones with the same limit, such as multiburst packets, share one."""
    families: dict[tuple[str, Limit | None], list[Measurement]] = {}
    for entry in entries:
        families.setdefault((re.sub(r"\d+", "", entry.name), template.limits.get(entry.name)), []).append(
            entry
        )
    return [
        reading_chart(family, limit, DEPARTURES, f"{family[0].title}, against its baseline")
        if limit and limit.against == "baseline"
        else reading_chart(family, limit)
        for (_, limit), family in families.items()
    ]


def status_timeline(where: Sequence[str], height: int) -> statetimeline.Panel:
    query = select(['max("status")'], STATES, where, [OVER_TIME, "station"])
    return (
        statetimeline.Panel()
        .title("Status")
        .description("The worst status in each interval. A gap is a time in which no collector reported.")
        .datasource(SOURCE)
        .with_target(target(query, alias="$tag_station"))
        .interval("30s")
        .mappings([ValueMap({str(code): word for code, word in scales.STATUS_WORDS.items()})])
        .color_scheme(FieldColor().mode(FieldColorModeId.FIXED).fixed_color("text"))
        .merge_values(True)
        .per_page(25)
        .span(24)
        .height(height)
    )
