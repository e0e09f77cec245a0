"""`vitsmon probe`."""

import logging
import signal
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from vitsmon.cli import options
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.station import StationConfig, load_station
from vitsmon.schemas.userfiles import validated

log = logging.getLogger(__name__)


def _option(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


def probe(
    context: typer.Context,
    station: Annotated[Path, typer.Argument(metavar="STATION.toml", help="As `vitsmon enrol` wrote it.")],
    capture: Annotated[
        str | None, typer.Argument(metavar="CAPTURE", help="A file, a FIFO, a device, or - for a pipe.")
    ] = None,
    interval: Annotated[
        float | None, _option("--interval", "SECONDS", "Time between snapshots; 5 if left out.")
    ] = None,
    frames: Annotated[int | None, _option("--frames", "N", "Frames in a snapshot; 8 if left out.")] = None,
    loop: Annotated[bool | None, _option("--loop/--no-loop", None, "Play a file again and again.")] = None,
    count: Annotated[
        int | None, _option("--count", "N", "Take this many snapshots, and exit once all are acknowledged.")
    ] = None,
    spool: Annotated[
        Path | None, _option("--spool", "DIR", "Where snapshots wait; STATION.spool if left out.")
    ] = None,
    reference: Annotated[
        Path | None, _option("--reference", "FILE.json", "Give readings against this saved reference.")
    ] = None,
    rate: options.Rate = None,
    format: options.Format = None,
    full_scale: options.FullScale = None,
    system: options.System = None,
    clock_ppm: options.ClockPpm = None,
    lines: options.Lines = None,
    full_field: options.FullField = None,
    modulation: options.Modulation = None,
    carrier: options.Carrier = None,
    deviation: options.Deviation = None,
    height: options.Height = None,
) -> None:
    """Send snapshots of a capture's test lines to a collector. STATION.toml may hold any option."""
    from vitsmon.probes.runner import Probe
    from vitsmon.probes.sources import open_capture

    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    stored = load_station(station)
    given = {key: value for key, value in context.params.items() if key != "station" and value is not None}
    fallback = {"spool": stored.spool or station.with_suffix(".spool")}
    config = validated({**dict(stored), **fallback, **given}, StationConfig, "options")
    if config.capture is None:
        raise VitsmonError(f"name a capture, on the command line or as `capture` in {station}")
    if station.is_file() and station.stat().st_mode & 0o007:
        log.warning("%s holds a secret key, and anyone can read it; run chmod 600 on it", station)
    running = Probe(config, partial(open_capture, config.capture, config.capture_options))
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: running.stop())
    running.run()


def register(app: typer.Typer) -> None:
    app.command()(probe)
