"""The stations, and one station's present readings."""

from fastapi import APIRouter, Response
from pydantic import Field

from vitsmon.collector.store import Store, records
from vitsmon.dashboards.console.faults import OpenAlarm, as_of_now, gravity
from vitsmon.dashboards.console.routes.context import STATION, Cursor, Name, OptionalLimit, TheStore, paged
from vitsmon.dashboards.console.shapes import Page, Shape, Silence, Time
from vitsmon.schemas.limits import Limit
from vitsmon.schemas.report import Reading, Report

router = APIRouter(tags=["stations"])


class _Identity(Shape):
    name: str
    system: str | None
    status: records.StationStatus
    last_seen: Time | None
    upstream: str | None
    groups: list[str]


class Station(_Identity):
    measurements: dict[str, Reading] = Field(
        description="Of the latest snapshot, as `measure --json` has them"
    )


class Stations(Page):
    stations: list[Station]


class ReadingInContext(Reading):
    name: str
    limit: Limit | None = Field(description="In force now, as absolute values")
    needs_baseline: bool = Field(description="Its limit is against a baseline, and none is set")
    baseline: float | None
    upstream: float | None = Field(description="The same reading at the station upstream, if both are live")
    link: float | None = Field(description="What the link from upstream adds")


class TemplateInUse(Shape):
    name: str
    title: str
    source: str
    checked: bool


class ErrorCount(Shape):
    name: str
    errors: float
    bits: int
    since: Time


class StationReadings(_Identity):
    downstream: list[str]
    silent_after: float | None = Field(description="Seconds without a snapshot that count as silence")
    silence: Silence | None
    template: TemplateInUse
    has_baseline: bool
    no_signal: str | None
    test_lines: dict[int, str]
    readings: list[ReadingInContext]
    unavailable: dict[str, str]
    notes: list[str]
    totals: list[ErrorCount]
    alarms: list[OpenAlarm] = Field(description="The open ones, drifts included")


@router.get("/stations", response_model=Stations)
def list_stations(store: TheStore, limit: OptionalLimit = None, cursor: Cursor = None) -> Response:
    """Every station with its latest readings, by name."""
    after = [station for station in store.stations.all() if station.name > (cursor or "")]
    page, following = paged(after, limit, lambda station: station.name)
    # The readings are stored as JSON, and parsing them only to write them again would be most of the time.
    entries = ",".join(
        f'{_Identity.model_validate(each).model_dump_json()[:-1]},"measurements":{each.measurements_json}}}'
        for each in page
    )
    rest = "," + Page(next=following).model_dump_json()[1:] if following else "}"
    return Response(f'{{"stations":[{entries}]{rest}', media_type="application/json")


@router.get(f"{STATION}/readings")
def station_readings(name: Name, store: TheStore) -> StationReadings:
    """The latest readings, each with its limits, its baseline and the comparison with upstream."""
    station, template = store.stations.get(name), store.stations.template(name)
    stored = store.stations.baseline(name)
    baseline = stored.values if stored else {}
    report, before = station.report or Report(), _upstream_readings(store, station)
    readings = [
        ReadingInContext(
            **dict(reading),
            name=measurement,
            limit=(limit := template.limit(measurement, baseline)),
            needs_baseline=limit is None and measurement in template.limits,
            baseline=baseline.get(measurement),
            upstream=before[measurement].value if measurement in before else None,
            link=station.link.get(measurement),
        )
        for measurement, reading in report.measurements.items()
    ]
    return StationReadings(
        **dict(_Identity.model_validate(station)),
        downstream=[each.name for each in store.stations.all() if each.upstream == name],
        silent_after=station.silent_after,
        silence=Silence.model_validate(station.silence) if station.silence else None,
        template=TemplateInUse.model_validate(template),
        has_baseline=stored is not None,
        no_signal=report.no_signal,
        test_lines=report.test_lines,
        readings=readings,
        unavailable=report.unavailable,
        notes=report.notes,
        totals=[ErrorCount(name=each, **total._asdict()) for each, total in station.totals.items()],
        alarms=[as_of_now(alarm, station) for alarm in sorted(store.alarms.open(name), key=gravity)],
    )


def _upstream_readings(store: Store, station: records.Station) -> dict[str, Reading]:
    """None unless both are live, since readings from different times do not compare."""
    try:
        upstream = store.stations.get(station.upstream or "")
    except records.NotFoundError:
        return {}
    live = {station.status, upstream.status}.isdisjoint(("silent", "unknown"))
    return upstream.report.measurements if live and upstream.report else {}
