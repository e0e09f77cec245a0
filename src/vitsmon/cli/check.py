"""`vitsmon check`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from vitsmon.cli.options import ConfigFile
from vitsmon.schemas.errors import VitsmonError


def check(
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE]...", help="Configurations, limit templates or station files, in any mix."
        ),
    ] = None,
    config: ConfigFile = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The collector's data folder, for the stations enrolled there."),
    ] = None,
) -> None:
    """Check configurations and limit templates with the collector's own loader."""
    from vitsmon.collector.checking import check_config, check_file

    if not files and config is None:
        raise VitsmonError("give the files to check, or --config FILE")
    if data is not None and not data.is_dir():
        raise VitsmonError(f"{data} is not a folder")
    failed = False
    for name in [*(files or ()), *filter(None, [config])]:
        try:
            print(check_config(name, data) if isinstance(name, Path) else check_file(name, data))
        except VitsmonError as error:
            print(f"vitsmon: {error}", file=sys.stderr)
            failed = True
    if failed:
        raise typer.Exit(VitsmonError.exit_status)


def register(app: typer.Typer) -> None:
    app.command()(check)
