"""The console's page, and the state of the collector itself."""

from pathlib import Path
from typing import Literal
from urllib.parse import quote

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import FileResponse, RedirectResponse
from prometheus_client.exposition import choose_encoder
from pydantic import Field

from vitsmon import __version__
from vitsmon.dashboards.console.routes.context import STATION, TheStore, viewer
from vitsmon.dashboards.console.shapes import Shape, Time
from vitsmon.schemas.catalogue import BY_NAME

top_level = APIRouter(tags=["collector"])
router = APIRouter(tags=["collector"])

_STATIC = Path(__file__).parents[1] / "static"


class Health(Shape):
    status: Literal["ok", "stopped"]


class Status(Shape):
    version: str
    now: Time
    healthy: bool = Field(description="Snapshots are being taken in")
    open_alarms: int = Field(description="Drifts included")
    worst: Literal["ok", "caution", "alarm"]


class Measurement(Shape):
    name: str
    title: str
    unit: str
    definition: str
    clause: str
    decimals: int


class Catalogue(Shape):
    measurements: list[Measurement]


@top_level.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
async def console() -> FileResponse:
    return FileResponse(_STATIC / "index.html")


@top_level.get(STATION, include_in_schema=False)
async def station_link(request: Request, name: str) -> RedirectResponse:
    # Relative, so that it holds behind a proxy that serves the console under a path.
    up = "../" * (request.scope["raw_path"].count(b"/") - 1)
    return RedirectResponse(f"{up}#/station/{quote(name, safe='')}")


@top_level.head("/healthz", include_in_schema=False)
@top_level.get("/healthz", responses={503: {"model": Health}})
async def health(request: Request, response: Response) -> Health:
    """Liveness. It needs no credentials."""
    if request.app.state.collector.healthy():
        return Health(status="ok")
    response.status_code = 503
    return Health(status="stopped")


@top_level.get("/metrics", dependencies=[Depends(viewer)], response_class=Response)
def metrics(request: Request) -> Response:
    """The collector's own metrics, for Prometheus."""
    encode, media_type = choose_encoder(request.headers.get("accept", ""))
    return Response(encode(request.app.state.collector.registry), headers={"content-type": media_type})


@router.get("/status")
def status(request: Request, store: TheStore) -> Status:
    """The collector's clock, and how many alarms are open."""
    alarms = store.alarms.open()
    return Status(
        version=__version__,
        now=store.clock(),
        healthy=request.app.state.collector.healthy(),
        open_alarms=len(alarms),
        worst=alarms[0].severity if alarms else "ok",
    )


@router.get("/measurements")
async def measurements() -> Catalogue:
    """Every measurement that this release knows."""
    return Catalogue(measurements=[Measurement.model_validate(entry) for entry in BY_NAME.values()])
