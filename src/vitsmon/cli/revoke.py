"""`vitsmon revoke`."""

import sys
from typing import Annotated

import typer

from vitsmon.cli.options import DataDir


def revoke(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A station, a router's probe, or one of its sources.")
    ],
    data: DataDir,
) -> None:
    """Stop accepting a station's key, from its next message on. Its history is kept."""
    from vitsmon.collector import enrolment

    print(f"Revoked {', '.join(enrolment.revoke(name, data))}.", file=sys.stderr)


def register(app: typer.Typer) -> None:
    app.command()(revoke)
