"""`vitsmon collector`."""

import gc
import logging
import resource
import signal
import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from vitsmon.cli.options import ConfigFile, DataDir
from vitsmon.schemas.errors import VitsmonError

if TYPE_CHECKING:
    from vitsmon.collector.service import Collector

_log = logging.getLogger("vitsmon.collector")


def collector(
    data: DataDir,
    config: ConfigFile = None,
    listen: Annotated[
        str,
        typer.Option(metavar="ENDPOINT", help="Where probes connect; tcp://0.0.0.0:5570 for any address."),
    ] = "tcp://127.0.0.1:5570",
    http: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Where the console and the API are served.")
    ] = "127.0.0.1:8570",
) -> None:
    """Receive, measure and store snapshots, raise alarms and serve the console.

    SIGHUP reloads the configuration.
    """
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    from vitsmon.collector.service import Collector
    from vitsmon.dashboards.console import create_app, prepare, serve

    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("vitsmon").setLevel(logging.INFO)
    _allow_a_file_for_each_probe()
    # Each SQLite call gives up the interpreter, and would wait 5 ms for it while a report is being made.
    sys.setswitchinterval(0.0002)
    site = prepare(data, http)
    service = Collector(data, config, listen, site.url)
    service.on_failure = site.stop
    app = create_app(service, site)
    # One answer about 1,000 stations makes enough objects to set off a sweep of the whole heap.
    gc.freeze()
    gc.set_threshold(50_000)
    with service:
        signal.signal(signal.SIGHUP, lambda *_: threading.Thread(target=_reload, args=[service]).start())
        print(f"Probes connect to {service.endpoint}. The console is at {site.url}", file=sys.stderr)
        serve(app, site)
        if not service.healthy():
            raise VitsmonError("the collector stopped because a part of it failed")


def _reload(service: "Collector") -> None:
    try:
        service.reload()
        _log.info("reloaded the configuration")
    except VitsmonError as error:
        _log.error("%s", error)


def _allow_a_file_for_each_probe() -> None:
    """The usual soft limit of 1,024 open files is less than a national network's connections."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        wanted = 65_536 if hard == resource.RLIM_INFINITY else min(hard, 65_536)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


def register(app: typer.Typer) -> None:
    app.command()(collector)
