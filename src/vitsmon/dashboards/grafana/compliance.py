"""The compliance page: a template's limits, and how far each station kept to them."""

import re

from grafana_foundation_sdk.builders import text
from grafana_foundation_sdk.builders.dashboard import Dashboard

from vitsmon.collector.influx.lines import DEPARTURES, EVERY_LIMIT, PASSES, READINGS, STATES
from vitsmon.dashboards.grafana import scales
from vitsmon.dashboards.grafana.frame import page
from vitsmon.dashboards.grafana.queries import each, of_template, select
from vitsmon.dashboards.grafana.tables import FILLED, Column, column, reading_column, table
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import Template

_WORST_TITLES = {READINGS: "Worst readings", DEPARTURES: "Largest departures from the baseline"}


def compliance(template: Template) -> Dashboard:
    mine = [of_template(template)]
    shares = {EVERY_LIMIT: _share("Every limit")} | {
        name: _share(BY_NAME[name].title) for name, limit in template.limits.items() if limit.alarm
    }
    passed = table(
        "Snapshots within the alarm limits",
        "As judged on arrival, maintenance included. A snapshot with no signal fails the first column.",
        select(each("mean", shares), PASSES, mine, ["station"]),
        {"station": column("Station"), **shares},
        [EVERY_LIMIT],
        worst_is_high=False,
    )
    times = {"measured": _share("Measured"), "maintenance": column("In maintenance", unit="percentunit")}
    covered = table(
        "Time monitored",
        "Of the time in which a collector ran. The rest, silent or without signal, proves nothing.",
        select(each("mean", times), STATES, mine, ["station"]),
        {"station": column("Station"), **times},
        ["measured"],
        worst_is_high=False,
    )
    board = page("compliance", "Compliance", template).time("now-24h", "now").refresh("15m")
    board.with_panel(passed).with_panel(covered)
    for measurement, title in _WORST_TITLES.items():
        if columns := _worst(template, "absolute" if measurement == READINGS else "baseline"):
            query = select(list(columns.values()), measurement, mine, ["station"])
            shown = {"station": column("Station")} | {key: _worst_column(key, template) for key in columns}
            board.with_panel(
                table(title, "Over the whole period.", query, shown, ["station"], worst_is_high=False)
            )
    return board.with_panel(text.Panel().title("Limits").content(_markdown(template)).span(24).height(14))


def _share(title: str) -> Column:
    colours = scales.steps((None, "red"), (0.99, "orange"), (1, "green")).build()
    return column(title, unit="percentunit", decimals=2, thresholds=colours, **FILLED)


def _worst(template: Template, against: str) -> dict[str, str]:
    """For each side on which a reading is limited, the column's name and its InfluxQL."""
    return {
        f"{side}_{name}": f'{side}("{name}") AS "{side}_{name}"'
        for name, limit in template.limits.items()
        for side in ("min", "max")
        if limit.against == against
        and any(band and getattr(band, side) is not None for band in (limit.caution, limit.alarm))
    }


def _worst_column(key: str, template: Template) -> Column:
    side, name = key.split("_", 1)
    return reading_column(f"{BY_NAME[name].title}, {side}", BY_NAME[name], template.limits[name])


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
