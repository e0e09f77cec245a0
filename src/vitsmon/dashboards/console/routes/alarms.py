"""Open alarms and their history."""

from typing import Annotated

from fastapi import APIRouter, Query

from vitsmon.dashboards.console.faults import gravity
from vitsmon.dashboards.console.routes.context import (
    IdCursor,
    Limit,
    OptionalLimit,
    ThePeriod,
    TheStore,
    paged,
)
from vitsmon.dashboards.console.shapes import Alarm, Page

router = APIRouter(tags=["alarms"])


class Alarms(Page):
    alarms: list[Alarm]


@router.get("/alarms")
def open_alarms(
    store: TheStore,
    station: str | None = None,
    drift: Annotated[bool, Query(description="Also list readings that drift within their limits")] = False,
    limit: OptionalLimit = None,
    cursor: Annotated[str | None, Query(pattern=r"^[0-9]{1,20}(_[0-9]{1,20}){3}$")] = None,
) -> Alarms:
    """The open alarms, worst first, and causes before their consequences."""
    after = tuple(map(int, cursor.split("_"))) if cursor else ()
    wanted = (each for each in store.alarms.open(station) if drift or each.kind != "drift")
    alarms = sorted((each for each in wanted if gravity(each) > after), key=gravity)
    page, following = paged(alarms, limit, lambda each: "_".join(f"{part:d}" for part in gravity(each)))
    return Alarms(alarms=[Alarm.model_validate(each) for each in page], next=following)


@router.get("/alarms/history")
def alarm_history(
    store: TheStore,
    period: ThePeriod,
    station: str | None = None,
    limit: Limit = 100,
    cursor: IdCursor = None,
) -> Alarms:
    """Alarms and drifts that were open at some time in the period, newest first."""
    page, following = paged(store.alarms.history(station, *period, cursor, limit + 1), limit, lambda a: a.id)
    return Alarms(alarms=[Alarm.model_validate(each) for each in page], next=following)
