"""The network overview, and for each template a station, a chain and a MAC and data page."""

from collections.abc import Sequence

from grafana_foundation_sdk.builders.dashboard import Dashboard
from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.models import dashboard as models

from vitsmon.collector.influx.lines import COLLECTORS, LINKS, STATES
from vitsmon.dashboards.grafana import scales
from vitsmon.dashboards.grafana.charts import chart, reading_chart, reading_charts, status_timeline
from vitsmon.dashboards.grafana.frame import add_row, link, page, page_uid, stations
from vitsmon.dashboards.grafana.queries import CHOSEN_STATIONS, OVER_TIME, of_template, select, target
from vitsmon.dashboards.grafana.setup import slug
from vitsmon.dashboards.grafana.tables import NOW, Column, alarms_table, reading_column, table
from vitsmon.schemas.catalogue import BY_NAME, GROUPS, Measurement
from vitsmon.schemas.limits import Limit, Template

_GROUP_TITLES = {"composite": "Other composite readings", "digital": "Digital 4:2:2"}
_LONGEST_SCAN = "15m"


def network(templates: Sequence[Template]) -> Dashboard:
    worst_first = table(
        "Stations, worst first",
        "Among equals, those whose own link is at fault come first. Click a row for the station's page.",
        (STATES, []),
        {"station": "Station", "upstream": "Fed by", "template": "Template"},
        [
            Column("Status", 'last("status")', words=scales.STATUS_WORDS),
            Column("Alarms that start here", 'last("own_alarms")'),
            Column("All alarms", 'last("alarms")'),
            Column("Drifting readings", 'last("drifts")'),
            Column("Last snapshot (s ago)", 'last("age")'),
            Column("Maintenance", 'last("maintenance")', words=scales.YES_OR_BLANK),
        ],
        ["Status", "Alarms that start here"],
        descending=True,
    ).decimals(0)
    worst_first.data_links(_station_links(templates))
    beats = target(
        select(['max("up")'], COLLECTORS, by=[OVER_TIME, "collector"], fill="0"), alias="$tag_collector"
    )
    collectors = chart("Collectors", "1 while a collector runs and its points arrive.", "none", beats)
    return (
        page("network", "Network")
        .with_panel(worst_first.time_from(NOW).height(12))
        .with_panel(alarms_table([]))
        .with_panel(status_timeline([], 14))
        .with_panel(collectors.interval("30s").span(24).height(5))
    )


def _station_links(templates: Sequence[Template]) -> list[Builder[models.DashboardLink]]:
    """One link that follows the row's template; or, if a name cannot stand in a uid, one for each."""
    pages = {f"Station page: {template.name}": slug(template) for template in templates}
    if all(slug(template) == template.name for template in templates):
        pages = {"Station page": "${__data.fields.Template}"}
    chosen = "var-station=${__data.fields.Station:percentencode}&${__url_time_range}"
    return [link(title).url(f"/d/{page_uid('station', name)}?{chosen}") for title, name in pages.items()]


def station(template: Template) -> Dashboard:
    age = target(
        select(['max("age")'], STATES, [CHOSEN_STATIONS], [OVER_TIME, "station"]), alias="$tag_station"
    )
    board = (
        page("station", "Station", template)
        .with_variable(stations([of_template(template)], several=False))
        .with_panel(status_timeline([CHOSEN_STATIONS], 4))
        .with_panel(alarms_table([CHOSEN_STATIONS]).span(16).height(7))
        .with_panel(chart("Age of the last snapshot", "It grows while the probe is silent.", "s", age))
    )
    analogue = {entry.name for group in GROUPS.keys() - {"mac", "digital"} for entry in GROUPS[group]}
    shown = [name for name in template.limits if name in analogue]
    add_row(board, "Readings with limits", reading_charts([BY_NAME[name] for name in shown], template))
    for group, entries in GROUPS.items():
        if group != "mac":
            rest = [entry for entry in entries if entry.name not in shown]
            add_row(board, _GROUP_TITLES.get(group, group.capitalize()), reading_charts(rest, template), True)
            shown += [entry.name for entry in rest]
    return board


def mac_and_data(template: Template) -> Dashboard:
    board = page("mac", "MAC and data", template).with_variable(
        stations([of_template(template)], several=True)
    )
    rows: dict[str, list[Measurement]] = {
        "Data errors and eye": [],
        "MAC video": [],
        "HD-MAC assistance data": [],
    }
    data, video, assistance = rows.values()
    for entry in GROUPS["mac"]:
        of_data = entry.unit in ("1", "UI") or any(
            word in entry.name for word in ("eye", "margin", "degrad", "best")
        )
        (assistance if entry.name.startswith("datv") else data if of_data else video).append(entry)
    rows["Teletext"] = [entry for entry in GROUPS["composite"] if entry.name.startswith("teletext")]
    for title, entries in rows.items():
        add_row(board, title, reading_charts(entries, template), collapsed=entries is not data)
    return board


def chain(template: Template) -> Dashboard:
    board = page("chain", "Chain", template).with_variable(stations([], several=True))
    handed_down = [BY_NAME[name] for name in template.limits if BY_NAME[name].law != "local"]
    if handed_down:
        links = table(
            "What each link adds",
            "The downstream reading with the upstream one taken out. Red: this link alone breaks the limit.",
            (LINKS, [CHOSEN_STATIONS]),
            {"upstream": "From", "station": "To"},
            [reading_column("last", entry, _of_link(entry, template)) for entry in handed_down],
            ["From"],
        )
        board.with_panel(links.time_from(_LONGEST_SCAN))
    board.with_panel(status_timeline([CHOSEN_STATIONS], 8))
    for entry in handed_down:
        added = reading_chart(
            [entry], _of_link(entry, template), LINKS, "Added by the link into each station"
        )
        pair = [reading_charts([entry], template)[0].span(12), added.span(12)]
        add_row(board, entry.title, pair, collapsed=entry is not handed_down[0])
    return board


def _of_link(entry: Measurement, template: Template) -> Limit | None:
    """The limit, if a link's share is on the same scale as the reading."""
    limit = template.limits[entry.name]
    return (
        limit if limit.against == "absolute" and (entry.ideal is not None or entry.law == "noise") else None
    )
