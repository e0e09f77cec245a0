"""`vitsmon report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from vitsmon.cli.options import DataDir

_TIME = "2026-03-01, 2026-03-01T14:00Z (UTC unless it has an offset), or an age such as 24h or 30d"


def report(
    data: DataDir,
    station: Annotated[str, typer.Option(metavar="NAME", help="The station to report on.")],
    out: Annotated[Path, typer.Option(metavar="FILE.zip", help="The zip to write.")],
    start: Annotated[
        str | None,
        typer.Option("--from", metavar="TIME", help=f"The start: {_TIME}. The first reading if left out."),
    ] = None,
    end: Annotated[
        str | None, typer.Option("--to", metavar="TIME", help="The end, likewise. Now if left out.")
    ] = None,
    chain: Annotated[
        bool, typer.Option("--chain", help="Also report on every station upstream and downstream of it.")
    ] = False,
) -> None:
    """Make a signed audit report of a station or a chain. The collector may be running or not."""
    from vitsmon.collector.store import Store
    from vitsmon.dashboards.audit.bundle import make_report
    from vitsmon.dashboards.audit.signing import fingerprint, signing_key
    from vitsmon.dashboards.times import parse_time

    store = Store(data)
    first, last = (parse_time(text, store.clock()) if text else None for text in (start, end))
    made = make_report(store, station, out, first, last, chain)
    print(f"Wrote {out}, from {made.start:%F %T} to {made.end:%F %T} UTC.", file=sys.stderr)
    print(f"Signed with the key {fingerprint(signing_key(data).public_key())}", file=sys.stderr)


def register(app: typer.Typer) -> None:
    app.command()(report)
