"""InfluxQL for panels and rules. It keeps to what 1.x, 2.x and 3 all have: no subqueries."""

import json
from collections.abc import Sequence
from typing import Any

from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.runtime import UnknownDataquery
from grafana_foundation_sdk.cog.variants import Dataquery
from grafana_foundation_sdk.models.common import DataSourceRef

from vitsmon.collector.influx.lines import tag_value
from vitsmon.dashboards.grafana.setup import SOURCE_UID
from vitsmon.schemas.limits import Template

SOURCE = DataSourceRef(type_val="influxdb", uid=SOURCE_UID)
CHOSEN_STATIONS = '"station" =~ /^${station:regex}$/'
OVER_TIME = "time($__interval)"


def plain(built: object) -> dict[str, Any]:
    """One of the SDK's objects as JSON data."""
    return dict(json.loads(json.dumps(built, cls=JSONEncoder)))


def of_template(template: Template) -> str:
    name = tag_value(template.name).replace("\\", "\\\\").replace("'", "\\'")
    return f"\"template\" = '{name}'"


def select(
    columns: Sequence[str],
    measurement: str,
    where: Sequence[str] = (),
    by: Sequence[str] = (),
    fill: str = "null",
) -> str:
    """`by` holds tag names, and perhaps a `time(…)`."""
    groups = ", ".join(group if group.startswith("time(") else f'"{group}"' for group in by)
    conditions = " AND ".join([*where, "$timeFilter"])
    query = f'SELECT {", ".join(columns)} FROM "{measurement}" WHERE {conditions}'
    return query + f" GROUP BY {groups}" * bool(by) + f" fill({fill})" * ("time(" in groups)


class Model(Builder[Dataquery]):
    """A query as plain data. The SDK has no builder for InfluxDB's."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    def build(self) -> Dataquery:
        return UnknownDataquery(self._data)


def target(query: str, result_format: str = "time_series", alias: str | None = None) -> Model:
    data = {
        "refId": "A",
        "datasource": SOURCE,
        "rawQuery": True,
        "query": query,
        "resultFormat": result_format,
    }
    return Model(data | ({"alias": alias} if alias else {}))
