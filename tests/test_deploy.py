"""The files under deploy/, as far as they can be checked without starting containers or units."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
import typer
import yaml

from tests.support import needs
from tests.support.influx import Influxd
from vitsmon.cli.main import build_app
from vitsmon.collector.enrolment import enrol
from vitsmon.collector.influx.lines import line
from vitsmon.collector.influx.sender import Sender
from vitsmon.collector.settings import checked_config
from vitsmon.schemas.influx import InfluxConfig
from vitsmon.schemas.station import load_station

DEPLOY = Path(__file__).parents[1] / "deploy"
UNITS = ["vitsmon-collector.service", "vitsmon-probe@.service"]
EXAMPLE = dict(re.findall(r"^(\w+)=(.*)$", (DEPLOY / "env.example").read_text(), re.MULTILINE))
FILLED = {name: value or f"my{name}" for name, value in EXAMPLE.items()} | {"ALERT_EMAIL": "me@example.org"}


def parse(arguments):
    """Raises unless the command line is one that `vitsmon` takes."""
    command = typer.main.get_command(build_app((arguments[0],)))
    while hasattr(command, "commands"):
        command, arguments = command.commands[arguments[0]], arguments[1:]
    return command.make_context("vitsmon", list(arguments)).params


def compose(environment):
    command = [
        needs.program("docker-compose"),
        "-f",
        DEPLOY / "compose.yaml",
        "--env-file",
        DEPLOY / "env.example",
    ]
    environment = {"PATH": os.environ["PATH"], **environment}
    return subprocess.run(
        [*command, "--profile", "demo", "config"], env=environment, capture_output=True, text=True
    )


def test_the_compose_file_is_valid_and_its_parts_agree(tmp_path, monkeypatch):
    result = compose(FILLED)
    assert result.returncode == 0, result.stderr
    services = yaml.safe_load(result.stdout)["services"]
    commands = {
        name: parse(shlex.split(command) if isinstance(command := service["command"], str) else command)
        for name, service in services.items()
        if "build" in service
    }
    assert [name for name, service in services.items() if service.get("profiles")] == ["demo"]
    for name, value in services["collector"]["environment"].items():
        monkeypatch.setenv(name, value)
    ours, theirs = (
        checked_config(DEPLOY / "config/collector.toml", tmp_path).influxdb,
        services["influxdb"]["environment"],
    )
    assert (ours.database, ours.username, ours.password.reveal()) == (
        theirs["INFLUXDB_DB"],
        theirs["INFLUXDB_WRITE_USER"],
        theirs["INFLUXDB_WRITE_USER_PASSWORD"],
    )
    assert (
        commands["grafana-files"]["influx_user"],
        services["grafana"]["environment"]["VITSMON_INFLUXDB_PASSWORD"],
    ) == (
        theirs["INFLUXDB_READ_USER"],
        theirs["INFLUXDB_READ_USER_PASSWORD"],
    )


def test_there_are_no_default_passwords():
    assert not any(value for name, value in EXAMPLE.items() if "PASSWORD" in name)
    result = compose(EXAMPLE)
    assert (result.returncode != 0, "set it in .env" in result.stderr) == (True, True)
    given = re.findall(r"^ +\w*PASSWORD: (.*)$", (DEPLOY / "compose.yaml").read_text(), re.MULTILINE)
    assert len(given) > 5
    assert all(re.fullmatch(r"\$\{(\w+:\?.*|SMTP_PASSWORD:-)\}", value) for value in given)


def test_the_dockerfile_copies_what_exists_and_runs_a_real_command():
    text = (DEPLOY / "Dockerfile").read_text()
    copied = [
        name for names in re.findall(r"^COPY (?!--)(.*) \S+$", text, re.MULTILINE) for name in names.split()
    ]
    allowed = (DEPLOY / "Dockerfile.dockerignore").read_text().split()
    assert copied
    assert all((DEPLOY.parent / name).exists() and f"!{name}" in allowed for name in copied)
    assert str(parse(json.loads(re.search(r"^CMD (.*)", text, re.MULTILINE)[1]))["data"]) == "/data"


@pytest.mark.parametrize("name", UNITS)
def test_a_unit_is_valid_and_hardened(tmp_path, name):
    analyse, text = needs.program("systemd-analyze", "systemd"), (DEPLOY / "systemd" / name).read_text()
    parse(re.search(r"^ExecStart=\S+ (.*)", text, re.MULTILINE)[1].split())
    unit = tmp_path / name.replace("@", "@north")
    unit.write_text(text.replace("/opt/vitsmon/bin/vitsmon", sys.executable))
    result = subprocess.run([analyse, "verify", unit], capture_output=True, text=True)
    assert (result.returncode, unit.name in result.stderr) == (0, False), result.stderr
    result = subprocess.run([analyse, "security", "--offline=true", unit], capture_output=True, text=True)
    assert float(re.search(r"exposure level for \S+: ([\d.]+)", result.stdout)[1]) < 2.5


@pytest.mark.parametrize("optional", ["#-", ""])
def test_the_examples_load_with_and_without_their_optional_lines(tmp_path, monkeypatch, optional):
    folder = shutil.copytree(DEPLOY / "config", tmp_path / "config")
    for path in folder.iterdir():
        path.write_text(re.sub("^#-", optional, path.read_text(), flags=re.MULTILINE))
    for name in ("VITSMON_INFLUXDB_PASSWORD", "VITSMON_SMTP_PASSWORD"):
        monkeypatch.setenv(name, "secret")
    config = checked_config(folder / "collector.toml", tmp_path)
    assert config.template("north-relay").limits["diff_gain_pp"].alarm.max == (12 if optional else 10)
    station = tmp_path / "north.toml"
    enrol("north", tmp_path / "data", ["tcp://collector.example.org:5570"], station)
    station.write_text(station.read_text() + (folder / "station-options.toml").read_text())
    assert (load_station(station).capture, load_station(station).rate) == (
        "/dev/cxadc0",
        pytest.approx(315e6 / 11),
    )


def test_retention_and_downsampling_on_a_real_influxdb(tmp_path):
    hour = (time.time() // 3600 - 2) * 3600
    statements = (DEPLOY / "retention.iql").read_text().splitlines()
    with Influxd(tmp_path) as influxd:
        for statement in [
            *statements,
            "CREATE USER collector WITH PASSWORD 'a'",
            "GRANT WRITE ON vitsmon TO collector",
        ]:
            influxd.query(statement)
        sender = Sender(InfluxConfig(url=influxd.url, username="collector", password="a"))
        times = (hour - 91 * 86_400, hour + 1, hour + 2)
        assert (
            sender.send("".join(line("vits", {"station": "a"}, {"hum": n}, at) for n, at in enumerate(times)))
            == 1
        )
        body = re.search("BEGIN (.*) END", statements[-1])[1]
        influxd.query(body.replace("GROUP BY", "WHERE time > now() - 6h GROUP BY"))
        rows = influxd.query("SELECT * FROM vits_hourly", "vitsmon_hourly")
    assert rows == [{"time": hour * 1e6, "station": "a", "min_hum": 1, "mean_hum": 1.5, "max_hum": 2}]
