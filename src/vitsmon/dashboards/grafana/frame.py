"""What all dashboards share: names, links between them, the station chooser and rows."""

from collections.abc import Sequence

from grafana_foundation_sdk.builders import timeseries
from grafana_foundation_sdk.builders.dashboard import Dashboard, DashboardLink, QueryVariable, Row
from grafana_foundation_sdk.models.dashboard import (
    DashboardCursorSync,
    DashboardLinkType,
    VariableRefresh,
    VariableSort,
)

from vitsmon.collector.influx.lines import STATES
from vitsmon.dashboards.grafana.queries import SOURCE
from vitsmon.dashboards.grafana.setup import slug
from vitsmon.schemas.limits import Template

_TAG = "vitsmon"


def page_uid(kind: str, template_slug: str | None = None) -> str:
    return f"vitsmon-{kind}-{template_slug}" if template_slug else f"vitsmon-{kind}"


def link(title: str) -> DashboardLink:
    builder = DashboardLink(title)
    builder.build().placement = None  # type: ignore[assignment]  # the default tucks it away in a menu
    return builder


def page(kind: str, title: str, template: Template | None = None) -> Dashboard:
    others = link("Other pages").type(DashboardLinkType.DASHBOARDS).tags([_TAG])
    board = (
        Dashboard(f"{title}: {template.name}" if template else title)
        .uid(page_uid(kind, slug(template) if template else None))
        .tags([_TAG])
        .readonly()
        .timezone("utc")
        .time("now-6h", "now")
        .refresh("30s")
        .tooltip(DashboardCursorSync.CROSSHAIR)
        .link(others.as_dropdown(True).keep_time(True).include_vars(True))
    )
    if template:
        board.description(
            f"Limits: {template.source}.{'' if template.checked else ' Not checked against their source.'}"
        )
    return board


def stations(where: Sequence[str], several: bool) -> QueryVariable:
    query = " WHERE ".join([f'SHOW TAG VALUES FROM "{STATES}" WITH KEY = "station"', *where])
    return (
        QueryVariable("station")
        .label("Stations" if several else "Station")
        .datasource(SOURCE)
        .query(query)
        .refresh(VariableRefresh.ON_DASHBOARD_LOAD)
        .sort(VariableSort.ALPHABETICAL_CASE_INSENSITIVE_ASC)
        .multi(several)
        .include_all(several)
    )


def add_row(
    board: Dashboard, title: str, panels: Sequence[timeseries.Panel], collapsed: bool = False
) -> None:
    """A collapsed row holds its panels, and runs no query until opened. An open one is followed by them."""
    if not panels:
        return
    row = Row(title)
    for panel in panels if collapsed else ():
        row.with_panel(panel)
    board.with_row(row.collapsed(collapsed))
    for panel in () if collapsed else panels:
        board.with_panel(panel)
