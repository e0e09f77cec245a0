"""The compliance page: a template's limits, and how far each station kept to them."""

import re

from grafana_foundation_sdk.builders import text
from grafana_foundation_sdk.builders.dashboard import Dashboard

from vitsmon.collector.influx.lines import DEPARTURES, EVERY_LIMIT, PASSES, READINGS, STATES
from vitsmon.dashboards.grafana import scales
from vitsmon.dashboards.grafana.frame import page
from vitsmon.dashboards.grafana.queries import of_template
from vitsmon.dashboards.grafana.tables import Column, reading_column, table
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import Template

_WORST_TITLES = {READINGS: "Worst readings", DEPARTURES: "Largest departures from the baseline"}
_BY_STATION = {"station": "Station"}


def compliance(template: Template) -> Dashboard:
    mine = [of_template(template)]
    alarming = [name for name, limit in template.limits.items() if limit.alarm]
    passed = table(
        "Snapshots within the alarm limits",
        "As judged on arrival, maintenance included. A snapshot with no signal fails the first column.",
        (PASSES, mine),
        _BY_STATION,
        [_share("Every limit", EVERY_LIMIT), *(_share(BY_NAME[name].title, name) for name in alarming)],
        ["Every limit"],
    )
    covered = table(
        "Time monitored",
        "Of the time in which a collector ran. The rest, silent or without signal, proves nothing.",
        (STATES, mine),
        _BY_STATION,
        [_share("Measured", "measured"), Column("In maintenance", 'mean("maintenance")')],
        ["Measured"],
    )
    board = page("compliance", "Compliance", template).time("now-24h", "now").refresh("15m")
    for shares in (passed, covered):
        board.with_panel(shares.unit("percentunit").decimals(2))
    for measurement, title in _WORST_TITLES.items():
        if worst := _worst(template, "absolute" if measurement == READINGS else "baseline"):
            source = (measurement, mine)
            board.with_panel(table(title, "Over the whole period.", source, _BY_STATION, worst, ["Station"]))
    return board.with_panel(text.Panel().title("Limits").content(_markdown(template)).span(24).height(14))


def _share(title: str, field: str) -> Column:
    return Column(title, f'mean("{field}")', scales.steps((None, "red"), (0.99, "orange"), (1, "green")))


def _worst(template: Template, against: str) -> list[Column]:
    """A column for each side on which a reading is limited."""
    return [
        reading_column(side, BY_NAME[name], limit)
        for name, limit in template.limits.items()
        for side in ("min", "max")
        if limit.against == against
        and any(band and getattr(band, side) is not None for band in (limit.caution, limit.alarm))
    ]


def _markdown(template: Template) -> str:
    checked = "Checked against their source." if template.checked else "**Not checked against their source.**"
    rows = [
        f"| {BY_NAME[name].title}{', less its baseline' * (limit.against == 'baseline')} | "
        + " | ".join(band.describe(name) if band else "" for band in (limit.caution, limit.alarm))
        + " |"
        for name, limit in template.limits.items()
    ]
    return "\n".join(
        [
            f"Source: {_as_text(template.source)}. {checked} For signed proof, use `vitsmon report`.\n",
            "| Reading | No caution | No alarm |",
            "|---|---|---|",
            *rows,
        ]
    )


def _as_text(words: str) -> str:
    """Neither Markdown, HTML nor a Grafana variable."""
    return re.sub(r"[^\w ,.;:'()-]|_", lambda found: f"&#{ord(found[0])};", words)
