"""A station's readings over time."""

from itertools import islice
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from vitsmon.collector.store import NotFoundError
from vitsmon.collector.store.history import MAX_POINTS
from vitsmon.dashboards.console.routes.context import STATION, Limit, Name, ThePeriod, TheStore, paged
from vitsmon.dashboards.console.shapes import Page, Shape, Time
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.report import Status
from vitsmon.schemas.userfiles import suggestion

router = APIRouter(tags=["history"])

TREND_POINTS = 60
TimeCursor = Annotated[
    str | None,
    Query(pattern=r"^[0-9]{1,12}(\.[0-9]+)?_[0-9a-f]{32}$", description="The `next` of the page before"),
]


class Series(Shape):
    points: list[tuple[Time, float]]
    step: float = Field(description="Seconds of which each point is the mean; 0 when each is one snapshot")
    ranges: list[tuple[float, float]] | None = Field(
        default=None, description="The lowest and highest behind each point", exclude_if=lambda it: it is None
    )


class Trends(Shape):
    trends: dict[str, list[float | None]] = Field(description="Oldest first, with nulls for a gap")


class Record(Shape):
    id: str
    time: Time
    system: str | None
    template: str
    no_signal: str | None
    silenced: bool
    values: dict[str, float]
    uncertainties: dict[str, float]
    statuses: dict[str, Status | None]
    link: dict[str, float]


class Records(Page):
    records: list[Record]


def position(cursor: str) -> tuple[float, str]:
    time, _, id = cursor.partition("_")
    return float(time), id


@router.get(f"{STATION}/series")
def series(
    name: Name,
    measurement: str,
    store: TheStore,
    period: ThePeriod,
    max_points: Annotated[int, Query(ge=2, le=MAX_POINTS)] = MAX_POINTS,
    ranges: bool = False,
) -> Series:
    """One measurement, oldest first; the last hour by default. More than `max_points` are averaged."""
    if measurement not in BY_NAME:
        raise NotFoundError(f"there is no measurement {measurement!r}{suggestion(measurement, BY_NAME)}")
    found = store.history.series(name, measurement, *period.or_last_hour(store.clock()), max_points)
    return Series(
        points=[(point.time, point.value) for point in found.points],
        step=found.step,
        ranges=[(point.low, point.high) for point in found.points] if ranges else None,
    )


@router.get(f"{STATION}/trends")
def trends(name: Name, store: TheStore) -> Trends:
    """The last hour of every measurement in a few points, for sparklines."""
    now = store.clock()
    wait = store.stations.get(name).silent_after or 0
    drawn: dict[str, list[float | None]] = {}
    for measurement, found in store.history.trends(name, now - 3600, now + 300, TREND_POINTS).items():
        values = drawn[measurement] = []
        for before, point in zip(found.points[:1] + found.points, found.points, strict=False):
            if (missed := point.time - before.time) > max(1.5 * found.step, wait):
                values += [None] * min(TREND_POINTS, round(missed / max(found.step, wait, 1)))
            values.append(float(f"{point.value:.9g}"))
    return Trends(trends=drawn)


@router.get(f"{STATION}/records")
def records(
    name: Name, store: TheStore, period: ThePeriod, limit: Limit = 100, cursor: TimeCursor = None
) -> Records:
    """Every snapshot's readings, never averaged, oldest first; the last hour by default."""
    start, end = period.or_last_hour(store.clock())
    after = position(cursor) if cursor else (start, "")
    found = (each for each in store.history.records(name, after[0], end) if (each.time, each.id) > after)
    page, following = paged(list(islice(found, limit + 1)), limit, lambda each: f"{each.time!r}_{each.id}")
    return Records(records=[Record.model_validate(each) for each in page], next=following)
