"""Groups open alarms by where they arise, which is the answer to "which link is at fault?"."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal

from pydantic import Field
from pydantic_core import from_json

from vitsmon.collector.store import records
from vitsmon.dashboards.console.shapes import Alarm, Shape, Time

Place = Literal["link", "source", "total", "probe"]

_OF_THE_PROBE = ("silent", "probe", "collector")
_ORDER_OF_KINDS = {"collector": 0, "no_signal": 0, "silent": 2}
_MOST_ALARMS = 2


class OpenAlarm(Alarm):
    latest: float | None = Field(
        default=None, description="The reading now; `value` is the one that opened it"
    )


class Fault(Shape):
    station: str = Field(description="Where it arises: the far end of the faulty link")
    upstream: str | None = Field(description="The nearest station before it that could be compared")
    unseen: list[str] = Field(description="Stations between the two that had nothing to compare")
    place: Place = Field(
        description="link: between `upstream` and `station`. source: at `station` or anywhere before it. "
        "total: no single link, but their sum. probe: the monitoring itself, not the signal"
    )
    since: Time
    alarms: list[OpenAlarm] = Field(description="The worst of those at `station`, or else of those it causes")
    more_alarms: int = Field(description="How many `alarms` leaves out")
    affected: list[str] = Field(description="Stations downstream whose alarms it causes")
    acknowledged: bool
    silenced: bool


def gravity(alarm: records.Alarm) -> tuple[int, int, int, int]:
    """Sorts worst first, then causes before their consequences, then oldest first."""
    level = 2 if alarm.kind == "drift" else 0 if alarm.severity == "alarm" else 1
    return level, alarm.caused_by is not None, _ORDER_OF_KINDS.get(alarm.kind, 1), alarm.id


def as_of_now(alarm: records.Alarm, station: records.Station | None) -> OpenAlarm:
    shown = OpenAlarm.model_validate(alarm)
    if station and station.status != "silent" and alarm.value is not None:
        shown.latest = from_json(station.measurements_json).get(alarm.measurement, {}).get("value")
    return shown


def locate_faults(alarms: Iterable[records.Alarm], stations: Mapping[str, records.Station]) -> list[Fault]:
    """Worst first; among equals, the one that reaches the most stations."""
    by_origin = defaultdict(list)
    for alarm in sorted(alarms, key=gravity):
        by_origin[alarm.origin].append(alarm)
    faults = [_fault(origin, group, stations) for origin, group in by_origin.items()]
    return sorted(faults, key=lambda f: (f.silenced, gravity(by_origin[f.station][0])[0], -len(f.affected)))


def _fault(origin: str, group: list[records.Alarm], stations: Mapping[str, records.Station]) -> Fault:
    told = [alarm for alarm in group if alarm.station == origin] or group
    # The worst alarm decides the card, even if only a station downstream has a limit that strict.
    if gravity(group[0])[0] < gravity(told[0])[0]:
        told = [group[0], *told]
    upstream, unseen = _nearest_comparable(origin, told[0], stations)
    place: Place = "link" if upstream else "source"
    if told[0].kind in _OF_THE_PROBE:
        place = "probe"
    elif told[0].accumulated:
        place = "total"
    return Fault(
        station=origin,
        upstream=upstream,
        unseen=unseen,
        place=place,
        since=min(alarm.opened for alarm in group),
        alarms=[as_of_now(alarm, stations.get(alarm.station)) for alarm in told[:_MOST_ALARMS]],
        more_alarms=len(told[_MOST_ALARMS:]),
        affected=sorted({alarm.station for alarm in group} - {origin}),
        acknowledged=all(alarm.acknowledged_at for alarm in group),
        silenced=origin in stations and stations[origin].silence is not None,
    )


def _nearest_comparable(
    origin: str, alarm: records.Alarm, stations: Mapping[str, records.Station]
) -> tuple[str | None, list[str]]:
    unseen: list[str] = []
    station = stations.get(origin)
    while station and (station := stations.get(station.upstream or "")) and station.name not in unseen:
        measured = (
            alarm.kind not in ("limit", "drift") or f'"{alarm.measurement}"' in station.measurements_json
        )
        if measured and station.status not in ("silent", "unknown"):
            return station.name, unseen
        unseen.append(station.name)
    return None, unseen
