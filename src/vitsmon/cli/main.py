"""The `vitsmon` command."""

import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from vitsmon import __version__
from vitsmon.schemas.errors import VitsmonError

COMMANDS = (
    "demo",
    "measure",
    "generate",
    "enrol",
    "revoke",
    "probe",
    "collector",
    "check",
    "access",
    "notify",
    "influx",
    "grafana",
    "report",
    "verify",
    "digital",
)
"""Each is a module of this package with a function `register(app)`."""


def _root(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Measure and monitor analogue television chains from their test lines."""
    if version:
        print(f"vitsmon {__version__}")
        raise typer.Exit


def build_app(commands: tuple[str, ...] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(_root)
    for name in commands:
        import_module(f"vitsmon.cli.{name}").register(app)
    return app


def main() -> None:
    # The matrices are small: BLAS threads would only spin and take the second core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal that lacks µ or ° must not stop a command
        sys.stdout.reconfigure(errors="backslashreplace")
    # Load only the command asked for, so that a probe never imports the collector's libraries.
    asked = tuple(name for name in sys.argv[1:2] if name in COMMANDS)
    try:
        build_app(asked or COMMANDS)(prog_name="vitsmon")
    except VitsmonError as error:
        print(f"vitsmon: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"vitsmon: {place}{error.strerror or error}", file=sys.stderr)
        sys.exit(VitsmonError.exit_status)
