"""`vitsmon demo`."""

import logging
import signal
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer


def demo(
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep the data here. Without it, they are deleted at the end."),
    ] = None,
    http: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Where the console and the API are served.")
    ] = "127.0.0.1:8570",
    config: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Take email, webhook and InfluxDB from this collector configuration."
        ),
    ] = None,
    speed: Annotated[float, typer.Option(help="Run the story this many times faster, up to 5.")] = 1.0,
) -> None:
    """Run a collector and eight stations on generated signals, with a fault, a drift and a silent probe."""
    received: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, lambda number, _: received.append(number))
    from vitsmon.demo.run import Demo

    logging.basicConfig(format="%(asctime)s  %(message)s", datefmt="%H:%M:%S")
    with ExitStack() as stack:
        data = data or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vitsmon-demo-")))
        Demo(data, speed).run(http, config, lambda: bool(received))


def register(app: typer.Typer) -> None:
    app.command()(demo)
