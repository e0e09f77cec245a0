"""`vitsmon grafana`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vitsmon.cli.options import ConfigFile

if TYPE_CHECKING:
    from vitsmon.dashboards.grafana import Setup

Limits = Annotated[
    list[str] | None,
    typer.Option(metavar="TEMPLATE", help="A template besides those of the configuration; may be repeated."),
]
Email = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ADDRESS", help="Who gets alerts; may be repeated. By default, as the collector's email."
    ),
]
InfluxUrl = Annotated[
    str | None,
    typer.Option(metavar="URL", help="InfluxDB as Grafana reaches it, if not as the collector does."),
]
InfluxUser = Annotated[
    str | None, typer.Option(metavar="NAME", help="Grafana's InfluxDB user, if not the collector's.")
]


def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Grafana's provisioning folder, or a copy.")],
    config: ConfigFile = None,
    limits: Limits = None,
    email: Email = None,
    influx_url: InfluxUrl = None,
    influx_user: InfluxUser = None,
    mounted_at: Annotated[
        str, typer.Option(metavar="PATH", help="Where Grafana will find DIR.")
    ] = "/etc/grafana/provisioning",
) -> None:
    """Write dashboards, alert rules, a contact point and a data source as provisioning files."""
    from vitsmon.dashboards.grafana import write_files

    written = write_files(_setup(config, limits, email, influx_url, influx_user), folder, mounted_at)
    print(f"Wrote {len(written)} files under {folder}", file=sys.stderr)


def push(
    url: Annotated[
        str, typer.Argument(metavar="URL", help="Grafana's address, such as https://grafana.example.org.")
    ],
    config: ConfigFile = None,
    limits: Limits = None,
    email: Email = None,
    influx_url: InfluxUrl = None,
    influx_user: InfluxUser = None,
    ca_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Certificates to trust for Grafana's address.")
    ] = None,
) -> None:
    """Send dashboards and rules through Grafana's API, with GRAFANA_TOKEN from the environment."""
    from vitsmon.dashboards.grafana import send

    print(send(_setup(config, limits, email, influx_url, influx_user), url, ca_file), file=sys.stderr)


def _setup(
    config: Path | None,
    limits: list[str] | None,
    email: list[str] | None,
    influx_url: str | None,
    influx_user: str | None,
) -> "Setup":
    from vitsmon.dashboards.grafana import NOBODY, Setup
    from vitsmon.schemas.config import load_config

    setup = Setup.of(load_config(config), limits or (), email or (), influx_url, influx_user)
    if setup.addresses == NOBODY:
        print(f"Alerts will go to {NOBODY[0]}; give --email to have them yourself", file=sys.stderr)
    return setup


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Make Grafana's dashboards and alert rules.")
    group.command()(export)
    group.command()(push)
    app.add_typer(group, name="grafana")
