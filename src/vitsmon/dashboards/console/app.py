"""Puts the routes, the guards and the console's files together."""

from pathlib import Path
from typing import TYPE_CHECKING

from fastapi import Depends, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.middleware.gzip import GZipMiddleware
from starlette.staticfiles import StaticFiles

from vitsmon import __version__
from vitsmon.collector.store import NotFoundError, StoreError
from vitsmon.dashboards.console.guards import Guards
from vitsmon.dashboards.console.routes import (
    alarms,
    history,
    instruments,
    messages,
    network,
    operating,
    reports,
    service,
    session,
    stations,
)
from vitsmon.dashboards.console.routes.context import viewer
from vitsmon.dashboards.console.shapes import Problem
from vitsmon.dashboards.console.site import Site
from vitsmon.schemas.errors import VitsmonError

if TYPE_CHECKING:
    from vitsmon.collector.service import Collector

_PREFIX = "/api/v1"


def create_app(collector: "Collector", site: Site) -> FastAPI:
    app = FastAPI(
        title="vitsmon",
        version=__version__,
        summary="Readings, alarms and audit reports of one collector.",
        docs_url=None,  # these two would load their scripts from the internet
        redoc_url=None,
        responses={"4XX": {"model": Problem}, "5XX": {"model": Problem}},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.collector, app.state.gate = collector, site.gate
    app.state.network = network.SharedAnswer()
    app.include_router(service.top_level)
    app.include_router(session.router, prefix=_PREFIX)
    for module in (stations, history, instruments, alarms, network, operating, reports, messages, service):
        app.include_router(module.router, prefix=_PREFIX, dependencies=[Depends(viewer)])
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.add_exception_handler(VitsmonError, _refuse)
    app.add_exception_handler(RequestValidationError, _refuse)
    app.add_exception_handler(Exception, _apologise)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Guards, gate=site.gate)
    return app


async def _apologise(_: Request, error: Exception) -> JSONResponse:
    """In JSON, or the page would take it for a proxy's answer and report that contact is lost."""
    return JSONResponse({"detail": f"the collector failed ({type(error).__name__}); its log has more"}, 500)


async def _refuse(_: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        status, detail = 422, f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
        if tuple(first["loc"]) == ("body",):
            detail += "; send a JSON object with Content-Type: application/json"
    else:
        status = 404 if isinstance(error, NotFoundError) else 503 if isinstance(error, StoreError) else 400
        detail = str(error)
    return JSONResponse({"detail": detail.encode(errors="replace").decode()}, status)
