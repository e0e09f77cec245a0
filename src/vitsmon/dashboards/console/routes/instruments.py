"""Snapshots, and the instrument views that are drawn from them."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from vitsmon.analytics.analyse import views
from vitsmon.collector.store import NotFoundError, Store
from vitsmon.dashboards.console.routes.context import STATION, Limit, Name, ThePeriod, TheStore, paged
from vitsmon.dashboards.console.routes.history import TimeCursor, position
from vitsmon.dashboards.console.shapes import Page, Shape, Time
from vitsmon.dashboards.times import LATEST
from vitsmon.schemas import codec
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.view import View

router = APIRouter(tags=["snapshots"])

_Id = Annotated[str | None, Query(pattern="^[0-9a-f]{32}$", description="A kept snapshot; else the latest")]
_NONE_YET = "No snapshot has come from this station yet."


class KeptSnapshot(Shape):
    id: str
    time: Time
    reasons: list[str]
    size: int


class KeptSnapshots(Page):
    snapshots: list[KeptSnapshot]


class Views(Shape):
    id: str | None = None
    time: Time | None = Field(default=None, description="When it was captured, by the probe's clock")
    views: list[View]
    reason: str | None = Field(default=None, description="Why there are none")


@router.get(f"{STATION}/snapshots")
def kept_snapshots(
    name: Name, store: TheStore, period: ThePeriod, limit: Limit = 100, cursor: TimeCursor = None
) -> KeptSnapshots:
    """The snapshots that are kept as evidence, newest first."""
    before = position(cursor) if cursor else (LATEST, "")
    kept = store.evidence.list(name, period.start or 0, LATEST if period.end is None else period.end)
    older = sorted((each for each in kept if (each.time, each.id) < before), key=lambda e: (e.time, e.id))
    page, following = paged(older[::-1], limit, lambda each: f"{each.time!r}_{each.id}")
    return KeptSnapshots(snapshots=[KeptSnapshot.model_validate(each) for each in page], next=following)


@router.get(f"{STATION}/snapshot", response_class=Response)
def snapshot(name: Name, store: TheStore, id: _Id = None) -> Response:
    """One snapshot, byte for byte as the probe sent it."""
    if (data := _bytes(store, name, id)) is None:
        raise NotFoundError(_NONE_YET)
    disposition = f'attachment; filename="{id or "latest"}.vsnp"'
    return Response(data, media_type="application/octet-stream", headers={"content-disposition": disposition})


@router.get(f"{STATION}/views")
def instrument_views(name: Name, store: TheStore, id: _Id = None) -> Views:
    """The waveforms, masks, vectorscope, spectra and eye of one snapshot, as plain data."""
    if (data := _bytes(store, name, id)) is None:
        return Views(views=[], reason=_NONE_YET)
    decoded = codec.decode(data)
    header = decoded.header
    try:
        found, reason = views(decoded), header.reason
    except SnapshotError as error:
        found, reason = [], str(error)
    return Views(id=header.id, time=header.captured_at, views=found, reason=reason)


def _bytes(store: Store, name: str, id: str | None) -> bytes | None:
    return store.evidence.snapshot(name, id) if id else store.evidence.latest(name)
