"""`vitsmon influx`."""

import sys
import time
from contextlib import closing
from typing import Annotated

import typer

from vitsmon.cli.options import ConfigFile, DataDir
from vitsmon.schemas.errors import VitsmonError


def backfill(
    data: DataDir,
    config: ConfigFile = None,
    station: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this station; may be repeated.")
    ] = None,
    start: Annotated[
        str | None, typer.Option("--from", metavar="TIME", help="A date, a time or an age such as 24h.")
    ] = None,
    end: Annotated[
        str | None, typer.Option("--to", metavar="TIME", help="Likewise; without end by default.")
    ] = None,
    url: Annotated[
        str | None, typer.Option("--url", metavar="URL", help="In place of the configured server.")
    ] = None,
    database: Annotated[
        str | None, typer.Option(metavar="NAME", help="In place of the configured database.")
    ] = None,
    hourly: Annotated[
        bool, typer.Option("--hourly", help="Send the hourly roll-ups, which reach further back.")
    ] = False,
) -> None:
    """Send the collector's stored history to InfluxDB. Running it again adds no duplicates."""
    from vitsmon.collector.influx.backfill import history_lines, hourly_lines, send_all
    from vitsmon.collector.influx.sender import Sender
    from vitsmon.collector.store import Store
    from vitsmon.dashboards.times import LATEST, check_order, parse_time
    from vitsmon.schemas.config import load_config
    from vitsmon.schemas.influx import InfluxConfig
    from vitsmon.schemas.userfiles import validated

    configured = load_config(config).influxdb
    if configured is None and url is None:
        raise VitsmonError("give --config with an [influxdb] table, or --url")
    changes = {key: value for key, value in (("url", url), ("database", database)) if value is not None}
    server = validated({**dict(configured or {}), **changes}, InfluxConfig, "influxdb")
    now = time.time()
    period = parse_time(start, now) if start else 0.0, parse_time(end, now) if end else LATEST
    check_order(*period)
    lines_of = hourly_lines if hourly else history_lines
    with closing(Store(data)) as store, closing(Sender(server)) as sender:
        names = [store.stations.get(name).name for name in station or store.stations.names()]
        written, refused = send_all(
            sender, (line for name in names for line in lines_of(store, name, *period))
        )
    print(f"Wrote {written} points to {server.database!r} at {server.url}", file=sys.stderr)
    if refused:
        raise VitsmonError(f"InfluxDB refused {refused} points")


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Work with InfluxDB.")
    group.command()(backfill)
    app.add_typer(group, name="influx")
