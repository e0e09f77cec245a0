"""The JSON shapes that several routes share."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, WithJsonSchema

from vitsmon.collector.store.records import AlarmKind, Severity
from vitsmon.dashboards.times import iso_time

Time = Annotated[
    float,
    PlainSerializer(iso_time, return_type=str),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]


class Shape(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Problem(Shape):
    detail: str = Field(description="The cause, in words")


class Page(Shape):
    next: str | None = Field(
        default=None,
        description="The `cursor` of the next page; left out on the last",
        exclude_if=lambda cursor: cursor is None,
    )


class Alarm(Shape):
    id: int
    station: str
    measurement: str = Field(description="A catalogue name, or a word such as `no_signal`")
    severity: Severity
    opened: Time
    caused_by: str | None = Field(description="The station upstream where the fault arises")
    kind: AlarmKind
    message: str
    value: float | None
    limit: float | None = Field(description="The end of the band that is broken or approached")
    peak: Severity = Field(description="The worst severity that it has had")
    closed: Time | None
    outcome: str | None = Field(description="`recovered`, or `withdrawn` when closed without getting better")
    crossing: Time | None = Field(description="When a drifting reading is expected to reach `limit`")
    accumulated: bool = Field(description="No single link breaks the limit, but their sum does")
    contributors: list[tuple[str, float]] = Field(description="Stations, with what the link into each adds")
    acknowledged_at: Time | None
    acknowledged_by: str | None
    acknowledged_note: str | None
    opening_evidence: str | None = Field(description="The id of the snapshot that opened it")
    closing_evidence: str | None


class Silence(Shape):
    start: Time
    end: Time
    by: str
    note: str
