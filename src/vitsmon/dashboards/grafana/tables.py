"""Panels that show a row for each station, link or alarm."""

from collections.abc import Mapping, Sequence
from typing import Any

from grafana_foundation_sdk.builders import table as builder
from grafana_foundation_sdk.builders.common import TableSortByFieldState
from grafana_foundation_sdk.models.dashboard import DataTransformerConfig, DynamicConfigValue

from vitsmon.collector.influx.lines import ALARMS
from vitsmon.dashboards.grafana import scales
from vitsmon.dashboards.grafana.queries import SOURCE, each, select, target
from vitsmon.schemas.catalogue import Measurement
from vitsmon.schemas.limits import Limit

Column = dict[str, Any]
"""Grafana's field options, by their ids."""

NOW = "1m"
"""The part of the past that a table of the present looks at: a few points of state."""

FILLED: Column = {"custom.cellOptions": {"type": "color-background"}}


def column(title: str, **options: object) -> Column:
    return {"displayName": title, **options}


def reading_column(title: str, entry: Measurement, limit: Limit | None) -> Column:
    scale = column(title, unit=scales.unit(entry), decimals=entry.decimals)
    if limit is None:
        return scale
    return {
        **scale,
        "thresholds": scales.thresholds(limit).build(),
        "custom.cellOptions": {"type": "color-text"},
    }


def table(
    title: str,
    description: str,
    query: str,
    columns: Mapping[str, Column],
    order: Sequence[str],
    worst_is_high: bool = True,
) -> builder.Panel:
    """`columns` has the query's tags and fields as they are shown; `order` names those that sort the rows."""
    layout = {
        "excludeByName": {"Time": True},
        "indexByName": {name: index for index, name in enumerate(columns)},
    }
    panel = (
        builder.Panel()
        .title(title)
        .description(description)
        .datasource(SOURCE)
        .with_target(target(query, "table"))
        .with_transformation(DataTransformerConfig("organize", options=layout))
        .sort_by(
            [
                TableSortByFieldState().display_name(columns[name]["displayName"]).desc(worst_is_high)
                for name in order
            ]
        )
        .filterable(True)
        .span(24)
        .height(10)
    )
    for name, options in columns.items():
        panel.override_by_name(name, [DynamicConfigValue(key, value) for key, value in options.items()])
    return panel


def alarms_table(where: Sequence[str]) -> builder.Panel:
    tags = {"origin": "Fault at", "station": "Seen at", "kind": "Kind", "measurement": "Measurement"}
    fields = {
        "severity": column("Severity", mappings=[scales.SEVERITY_WORDS], **FILLED),
        "value": column("Value"),
        "limit": column("Limit"),
        "open_seconds": column("Open for", unit="s"),
        "seconds_to_limit": column("Reaches its limit in", unit="s"),
        "acknowledged": column("Acknowledged", mappings=[scales.YES_OR_BLANK]),
    }
    return (
        table(
            "Alarms and drift",
            "The collector's open alarms. The fault lies on the link into the station in the first column.",
            select(each("last", fields), ALARMS, where, list(tags)),
            {**{name: column(title) for name, title in tags.items()}, **fields},
            ["severity"],
        )
        .time_from(NOW)
        .no_value("–")
    )
