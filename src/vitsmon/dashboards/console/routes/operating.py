"""What an operator can change, and the log of it."""

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field

from vitsmon.collector.store.operator import MAX_NOTE_LENGTH, MAX_SILENCE_DAYS
from vitsmon.dashboards.console.routes.context import (
    STATION,
    IdCursor,
    Limit,
    Name,
    OperatorName,
    ThePeriod,
    TheStore,
    paged,
)
from vitsmon.dashboards.console.shapes import Alarm, Page, Shape, Silence, Time

router = APIRouter(tags=["operating"])


class Note(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    note: str = Field(default="", max_length=MAX_NOTE_LENGTH)


class SilenceRequest(Note):
    seconds: float = Field(gt=0, le=MAX_SILENCE_DAYS * 86_400)


class Acknowledged(Shape):
    alarms: list[int]


class Baseline(Shape):
    time: Time
    by: str
    values: dict[str, float]


class Action(Shape):
    id: int
    time: Time
    by: str
    action: str
    station: str
    note: str


class Log(Page):
    actions: list[Action]


_NO_NOTE = Note()


@router.post("/alarms/{id}/acknowledge")
def acknowledge(id: int, store: TheStore, by: OperatorName, body: Note = _NO_NOTE) -> Alarm:
    """The alarm stays open, but its reminders stop until something gets worse."""
    return Alarm.model_validate(store.operator.acknowledge(id, by, body.note))


@router.post(f"{STATION}/acknowledge")
def acknowledge_fault(name: Name, store: TheStore, by: OperatorName, body: Note = _NO_NOTE) -> Acknowledged:
    """Acknowledges the open alarms that arise at this station, and those that it causes downstream."""
    with store.database.transaction():
        alarms = [alarm for alarm in store.alarms.open() if alarm.origin == name]
        if not alarms:
            store.stations.get(name)
        waiting = [alarm.id for alarm in alarms if alarm.id and not alarm.acknowledged_at]
        for id in waiting:
            store.operator.acknowledge(id, by, body.note)
    return Acknowledged(alarms=waiting)


@router.post(f"{STATION}/silence")
def silence(name: Name, store: TheStore, by: OperatorName, body: SilenceRequest) -> Silence:
    """Stops the station's messages from now, for maintenance. Measuring goes on."""
    return Silence.model_validate(store.operator.silence(name, body.seconds, by, body.note))


@router.delete(f"{STATION}/silence", status_code=204)
def end_silence(name: Name, store: TheStore, by: OperatorName) -> None:
    store.operator.unsilence(name, by)


@router.post(f"{STATION}/baseline")
def set_baseline(name: Name, store: TheStore, by: OperatorName, body: Note = _NO_NOTE) -> Baseline:
    """Takes the station's present readings as its normal."""
    return Baseline.model_validate(store.operator.set_baseline(name, by, body.note))


@router.delete(f"{STATION}/baseline", status_code=204)
def clear_baseline(name: Name, store: TheStore, by: OperatorName) -> None:
    store.operator.clear_baseline(name, by)


@router.delete(f"{STATION}/totals", status_code=204)
def restart_error_counts(name: Name, store: TheStore, by: OperatorName) -> None:
    store.operator.reset_totals(name, by)


@router.get("/log")
def operator_log(
    store: TheStore,
    period: ThePeriod,
    station: str | None = None,
    limit: Limit = 100,
    cursor: IdCursor = None,
) -> Log:
    """Who did what, newest first."""
    page, following = paged(store.operator.log(station, *period, cursor, limit + 1), limit, lambda a: a.id)
    return Log(actions=[Action.model_validate(each) for each in page], next=following)
