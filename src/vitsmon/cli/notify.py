"""`vitsmon notify`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from vitsmon.cli.options import ConfigFile
from vitsmon.schemas.errors import VitsmonError


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Check the set-up of email and the webhook.")
    group.command("test")(_test)
    app.add_typer(group, name="notify")


def _test(
    config: ConfigFile = None,
    data: Annotated[
        Path, typer.Option("--data", metavar="DIR", help="The collector's data folder, for relative paths.")
    ] = Path(),
) -> None:
    """Send a test message to every recipient and to the webhook, and say what each server answered."""
    from vitsmon.collector.notify.channels import open_channels
    from vitsmon.collector.notify.trial import send_test
    from vitsmon.schemas.config import load_config

    if config is None:
        raise VitsmonError("give the collector's configuration with --config FILE")
    settings = load_config(config)
    channels = open_channels(settings.email, settings.webhook, data, settings.console_url)
    if not channels:
        raise VitsmonError(f"{config} has neither an [email] nor a [webhook] table, so nothing would be sent")
    failed = False
    for succeeded, line in send_test(channels):
        print(line, file=sys.stderr)
        failed |= not succeeded
    raise typer.Exit(int(failed))
