"""All that the network page shows, in one answer."""

import threading
import time

from fastapi import APIRouter, Request, Response
from pydantic import Field
from pydantic_core import from_json

from vitsmon.collector.store import Store, records
from vitsmon.dashboards.console.faults import Fault, OpenAlarm, as_of_now, gravity, locate_faults
from vitsmon.dashboards.console.routes.context import TheStore
from vitsmon.dashboards.console.shapes import Shape, Time
from vitsmon.schemas.names import DIGITAL_SYSTEM, MAC_SYSTEMS
from vitsmon.schemas.report import Status

router = APIRouter(tags=["stations"])

MOST_ALARMS = 30
SHARED_SECONDS = 1.0
_LARGE = 200

_COMPOSITE = {
    "bar_amplitude": "Bar",
    "snr_weighted": "S/N",
    "diff_gain_pp": "DG",
    "diff_phase_pp": "DP",
    "k_2t": "K-2T",
}
_MAC = {
    "video_level": "Level",
    "snr_weighted": "S/N",
    "ber": "BER",
    "eye_height": "Eye",
    "decoding_margin": "Margin",
}
_DIGITAL = {
    "digital_wrong_samples": "Wrong",
    "digital_peak_error": "Peak",
    "digital_luma_gain": "Gain",
    "digital_luma_offset": "Offset",
    "digital_stuck_bits": "Stuck",
}
_HEADLINES: dict[str | None, dict[str, str]] = {**dict.fromkeys(MAC_SYSTEMS, _MAC), DIGITAL_SYSTEM: _DIGITAL}


class Headline(Shape):
    name: str
    label: str
    value: float | None = None
    status: Status | None = None


class Node(Shape):
    name: str
    upstream: str | None
    groups: list[str]
    system: str | None
    status: records.StationStatus
    last_seen: Time | None
    silenced: bool
    no_signal: str | None
    headline: list[Headline]


class Network(Shape):
    stations: list[Node]
    faults: list[Fault] = Field(description="Worst first")
    alarms: list[OpenAlarm] = Field(description=f"The worst {MOST_ALARMS} that do not follow from another")
    open_alarms: int
    consequent_alarms: int = Field(description="How many of them follow from one upstream")


class SharedAnswer:
    """A large network's answer serves every screen for a moment, so that many screens cannot slow ingest."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._json, self._action, self._until = "", 0, 0.0

    def json(self, store: Store) -> str:
        with self._lock:
            action = max((each.id for each in store.operator.log(limit=1)), default=0)
            if action != self._action or time.monotonic() >= self._until:
                answer = _network(store)
                self._json, self._action = answer.model_dump_json(), action
                self._until = time.monotonic() + (SHARED_SECONDS if len(answer.stations) > _LARGE else 0)
            return self._json


@router.get("/network", response_model=Network)
def network(request: Request, store: TheStore) -> Response:
    """Every station with its headline readings, and where each fault arises. It may be a second old."""
    return Response(request.app.state.network.json(store), media_type="application/json")


def _network(store: Store) -> Network:
    with store.database.consistent():
        stations = {station.name: station for station in store.stations.all()}
        alarms = sorted(store.alarms.open(), key=gravity)
    origins = {alarm.station for alarm in alarms if alarm.caused_by is None}
    causes = [alarm for alarm in alarms if alarm.caused_by not in origins]
    return Network(
        stations=[_node(station) for station in stations.values()],
        faults=locate_faults(alarms, stations),
        alarms=[as_of_now(alarm, stations.get(alarm.station)) for alarm in causes[:MOST_ALARMS]],
        open_alarms=len(alarms),
        consequent_alarms=len(alarms) - len(causes),
    )


def _node(station: records.Station) -> Node:
    readings = from_json(station.measurements_json)
    labels = _HEADLINES.get(station.system, _COMPOSITE) if readings else {}
    return Node(
        name=station.name,
        upstream=station.upstream,
        groups=list(station.groups),
        system=station.system,
        status=station.status,
        last_seen=station.last_seen,
        silenced=station.silence is not None,
        no_signal=station.report.no_signal if not readings and station.report else None,
        headline=[
            Headline(name=name, label=label, **readings.get(name, {})) for name, label in labels.items()
        ],
    )
