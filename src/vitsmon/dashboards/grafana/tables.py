"""Panels that show a row for each station, link or alarm.

Grafana's published schema allows only objects as a column's own options. So a unit goes in the column's
title, and the words for coded values belong to the whole table.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from grafana_foundation_sdk.builders import table as builder
from grafana_foundation_sdk.builders.common import TableSortByFieldState
from grafana_foundation_sdk.builders.dashboard import ThresholdsConfig
from grafana_foundation_sdk.models.dashboard import (
    DataTransformerConfig,
    DynamicConfigValue,
    MatcherConfig,
    ValueMap,
    ValueMappingResult,
)

from vitsmon.collector.influx.lines import ALARMS
from vitsmon.dashboards.grafana import scales
from vitsmon.dashboards.grafana.queries import SOURCE, select, target
from vitsmon.schemas.catalogue import Measurement
from vitsmon.schemas.limits import Limit

NOW = "1m"
"""The part of the past that a table of the present looks at: a few points of state."""

_CODE_SPACING = 10**9  # moves each column's codes clear of any count or reading in the others


@dataclass(frozen=True)
class Column:
    title: str
    expression: str
    thresholds: ThresholdsConfig | None = None
    words: Mapping[int, ValueMappingResult] = field(default_factory=dict)


def reading_column(function: str, entry: Measurement, limit: Limit | None) -> Column:
    unit = "" if entry.unit in ("1", "flag") else f" ({entry.unit})"
    title = f"{entry.title}{'' if function == 'last' else ', ' + function}{unit}"
    return Column(title, f'{function}("{entry.name}")', scales.thresholds(limit) if limit else None)


def table(
    title: str,
    description: str,
    source: tuple[str, Sequence[str]],
    tags: Mapping[str, str],
    columns: Sequence[Column],
    order: Sequence[str],
    descending: bool = False,
) -> builder.Panel:
    """`source` is a measurement and its conditions. `tags` gives each tag's title; `order` has titles."""
    selected = []
    words: dict[str, ValueMappingResult] = {}
    for number, column in enumerate(columns, 1):
        offset = number * _CODE_SPACING if column.words else 0
        selected.append(f'{column.expression}{f" + {offset}" if offset else ""} AS "{column.title}"')
        words |= {str(offset + code): word for code, word in column.words.items()}
    shown = [*tags, *(column.title for column in columns)]
    layout = {
        "excludeByName": {"Time": True},
        "indexByName": {name: index for index, name in enumerate(shown)},
        "renameByName": dict(tags),
    }
    panel = (
        builder.Panel()
        .title(title)
        .description(description)
        .datasource(SOURCE)
        .with_target(target(select(selected, *source, list(tags)), "table"))
        .with_transformation(DataTransformerConfig("organize", options=layout))
        .sort_by([TableSortByFieldState().display_name(name).desc(descending) for name in order])
        .mappings([ValueMap(words)] if words else [])
        .no_value("–")
        .filterable(True)
        .span(24)
        .height(10)
    )
    for column in columns:
        options = []
        if column.thresholds:
            options = [DynamicConfigValue("thresholds", column.thresholds.build())]
        if column.thresholds or any(word.color for word in column.words.values()):
            cell = {"type": "color-background" if column.words else "color-text"}
            panel.with_override(
                MatcherConfig("byNames", options={"mode": "include", "names": [column.title]}),
                [*options, DynamicConfigValue("custom.cellOptions", cell)],
            )
    return panel


def alarms_table(where: Sequence[str]) -> builder.Panel:
    return table(
        "Alarms and drift",
        "The collector's open alarms. The fault lies on the link into the station in the first column.",
        (ALARMS, where),
        {"origin": "Fault at", "station": "Seen at", "kind": "Kind", "measurement": "Measurement"},
        [
            Column("Severity", 'last("severity")', words=scales.SEVERITY_WORDS),
            Column("Value", 'last("value")'),
            Column("Limit", 'last("limit")'),
            Column("Open for (min)", 'last("open_seconds") / 60'),
            Column("Reaches its limit in (h)", 'last("seconds_to_limit") / 3600'),
            Column("Acknowledged", 'last("acknowledged")', words=scales.YES_OR_BLANK),
        ],
        ["Severity"],
        descending=True,
    ).time_from(NOW)
