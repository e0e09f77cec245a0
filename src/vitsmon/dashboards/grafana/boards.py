"""The whole set of dashboards, as JSON data."""

from typing import Any

from vitsmon.dashboards.grafana import pages
from vitsmon.dashboards.grafana.compliance import compliance
from vitsmon.dashboards.grafana.queries import plain
from vitsmon.dashboards.grafana.setup import Setup


def dashboards(setup: Setup) -> list[dict[str, Any]]:
    """Thresholds are fixed in a panel, so each template has its own pages."""
    kinds = (pages.station, pages.chain, pages.mac_and_data, compliance)
    builders = [pages.network(setup.templates), *(kind(each) for each in setup.templates for kind in kinds)]
    boards = [plain(builder.build()) for builder in builders]
    for board in boards:
        panels = [panel for top in board["panels"] for panel in (top, *top.get("panels", ()))]
        for number, panel in enumerate(panels, 1):
            panel["id"] = number
    return boards
