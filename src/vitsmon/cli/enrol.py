"""`vitsmon enrol`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from vitsmon.cli.options import DataDir


def enrol(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The station's name.")],
    data: DataDir,
    endpoint: Annotated[
        list[str],
        typer.Option(
            metavar="tcp://HOST:PORT",
            help="Where the probe reaches the collector. Repeat it for others that share these keys.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="STATION.toml", help="The file to write for the probe.")],
    source: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A router source that the key covers in place of NAME. Repeat it for each."
        ),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Make a new key and revoke the old one.")
    ] = False,
    join: Annotated[
        bool,
        typer.Option("--join", help="Keep the key in STATION.toml, and add this collector to that file."),
    ] = False,
) -> None:
    """Make a station's keys and its STATION.toml. The collector may be running or not."""
    from vitsmon.collector import enrolment

    enrolment.enrol(name, data, endpoint, out, source or (), replace=replace, join=join)
    print(
        f"Enrolled {name}. {out} holds its secret key: copy it to the station, and keep it private.",
        file=sys.stderr,
    )


def register(app: typer.Typer) -> None:
    app.command()(enrol)
