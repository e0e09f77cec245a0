"""`vitsmon access`."""

import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from vitsmon.cli.options import DataDir
from vitsmon.schemas.errors import VitsmonError

_Name = Annotated[str, typer.Argument(metavar="NAME", help="The name that the operator log will show.")]
_Role = Annotated[
    Literal["viewer", "operator"],
    typer.Option(help="A viewer only looks. An operator also acknowledges, silences and sets baselines."),
]


def user(
    name: _Name,
    data: DataDir,
    role: _Role = "viewer",
    password_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Read the password from here instead of asking.")
    ] = None,
) -> None:
    """Add a user of the console, or change one's password and role."""
    from vitsmon.dashboards.console.accounts import read_password, set_user

    if password_file is None and sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = read_password(password_file) if password_file else sys.stdin.readline().strip()
    set_user(data, name, role, password)
    print(f"{name} can now sign in as {role}.", file=sys.stderr)


def token(name: _Name, data: DataDir, role: _Role = "viewer") -> None:
    """Make a token for a script, and print it this once."""
    from vitsmon.dashboards.console.accounts import add_token

    print(add_token(data, name, role))
    print("Send it as `Authorization: Bearer TOKEN`. It cannot be shown again.", file=sys.stderr)


def list_accounts(data: DataDir) -> None:
    """List the users and tokens."""
    from vitsmon.dashboards.console.accounts import load_accounts

    _require_folder(data)
    accounts = load_accounts(data).accounts
    for each in accounts:
        print(f"{each.kind:<5}  {each.role:<8}  {datetime.fromtimestamp(each.created, UTC):%F}  {each.name}")
    if not accounts:
        print("There are no credentials, so the console is open, on loopback only.", file=sys.stderr)


def remove(name: _Name, data: DataDir) -> None:
    """Remove a user or token. A running collector shuts it out at once."""
    from vitsmon.dashboards.console.accounts import remove_account

    remove_account(data, name)
    print(f"Removed {name}.", file=sys.stderr)


def key(data: DataDir) -> None:
    """Print the public key that signs this collector's audit reports, for `vitsmon verify --key`."""
    from vitsmon.dashboards.audit.signing import fingerprint, public_pem, signing_key

    _require_folder(data)
    public = signing_key(data).public_key()
    print(public_pem(public).decode(), end="")
    print(f"Its fingerprint is {fingerprint(public)}", file=sys.stderr)


def _require_folder(data: Path) -> None:
    if not data.is_dir():
        raise VitsmonError(f"there is no data folder at {data}")


def register(app: typer.Typer) -> None:
    access = typer.Typer(no_args_is_help=True, help="Manage who may use the console and its API.")
    access.command()(user)
    access.command()(token)
    access.command("list")(list_accounts)
    access.command()(remove)
    access.command()(key)
    app.add_typer(access, name="access")
