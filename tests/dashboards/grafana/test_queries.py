"""Every query, run against a real InfluxDB that a real collector has filled."""

import math
import time
from contextlib import closing
from subprocess import DEVNULL, PIPE

import numpy as np
import pytest

from tests.support import needs
from tests.support.collecting import NO_SIGNAL, Bench, Client, collecting
from tests.support.digital import frames_of, snapshot_of
from tests.support.grafana import evaluate, expand, exported, panels
from tests.support.influx import Influxd
from tests.support.processes import eventually, running, vitsmon
from vitsmon.collector.enrolment import enrol
from vitsmon.collector.influx.lines import CHANNEL, STATES, line
from vitsmon.collector.influx.sender import Sender, heartbeat
from vitsmon.collector.influx.state import StateLines
from vitsmon.collector.ingest.worker import ANALYSER
from vitsmon.probes.detect import cutter_for
from vitsmon.probes.sources import from_array
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import shipped_templates
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults
from vitsmon.signals.generator import generate

RELAY = "relay (1/2), o'hare"
NETWORK = f"""
[alarms]
consecutive = 1
[ingest]
workers = 1
[stations."{RELAY}"]
upstream = "studio"
[stations.dish]
upstream = "uplink"
[stations.codec]
upstream = "sdi"
[stations.studio]
[stations.uplink]
[stations.sdi]
"""


@pytest.fixture(scope="module")
def influxd(tmp_path_factory):
    with Influxd(tmp_path_factory.mktemp("influxd")) as server:
        yield server


def analogue(system, rate, **faults):
    options = CaptureOptions(rate=rate, format="s16", full_scale=2, system=system)
    source = from_array(to_codes(generate(system, rate, 4, Faults(**faults)), "s16", 2), options)
    return cutter_for(source, options).cut(np.tile(source.read(source.length), 3), 0, 8).snapshot


@pytest.fixture(scope="module")
def network(influxd, tmp_path_factory):
    """The exported files, and each station's judged report."""
    folder = tmp_path_factory.mktemp("network")
    mac = analogue("hd-mac", 27e6, snr=45)
    snapshots = {
        "studio": analogue("pal", 17_734_475, snr=62),
        RELAY: analogue("pal", 17_734_475, snr=54, diff_gain=15, chroma_delay=-80),
        "uplink": mac,
        "dish": mac,
        "sdi": snapshot_of(frames_of(9)),
        "codec": snapshot_of(frames_of(9) & ~1),
    }
    with collecting(folder, influxd.table() + NETWORK, ANALYSER) as collector:
        for name, snapshot in snapshots.items():
            station = enrol(name, collector.data_dir, [collector.endpoint], folder / f"{name[:3]}.toml")
            with Client(station) as probe:
                stamped = snapshot.stamped(station=name, captured_at=time.time(), interval=600)
                assert probe.send(stamped).verdict == "stored"
        eventually(lambda: influxd.query("SELECT * FROM vits_alarm WHERE station = 'codec'"))
        states = f"SELECT * FROM {STATES} WHERE station = 'codec'"
        before = len(influxd.query(states))  # these may have been taken just before its snapshot came
        eventually(lambda: len(influxd.query(states)) > before)
        reports = {station.name: station.report for station in collector.store.stations.all()}
    # The readings that these signals do not give, such as off-air ones, get one made-up point.
    rest = BY_NAME.keys() - {name for report in reports.values() for name in report.measurements}
    assert len(rest) < len(BY_NAME) / 2
    assert not rest & collector.config.default_template.limits.keys(), "add a signal that gives these"
    with closing(Sender(collector.config.influxdb)) as sender:
        sender.send(line("vits", {"station": "studio"}, dict.fromkeys(rest, 1), time.time()))
    return *exported(folder / "grafana", collector.config), reports, time.time()


def test_every_panel_has_data_in_every_column(influxd, network):
    boards, _, reports, now = network
    for board in boards.values():
        stations = []
        for variable in board.get("templating", {}).get("list", ()):
            stations = [row["value"] for row in influxd.query(variable["query"])]
            assert sorted(stations) == sorted(reports)
        for panel in panels(board):
            for target in panel.get("targets", ()):
                rows = influxd.query(expand(target["query"], now - 900, now, stations))
                assert rows, target["query"]
                empty = {key for key in rows[0] if all(row[key] is None for row in rows)}
                assert empty <= {"Reaches its limit in (h)"}, target["query"]
                if panel["type"] == "table":
                    described = panel["transformations"][0]["options"]["indexByName"].keys()
                    assert described == rows[0].keys() - {"time"}


def test_the_overview_puts_the_worst_first_and_a_name_selects_one_station(influxd, network):
    boards, _, _, now = network
    table = boards["vitsmon-network"]["panels"][0]
    assert table["options"]["sortBy"][0] == {"displayName": "Status", "desc": True}
    rows = influxd.query(expand(table["targets"][0]["query"], now - 60, now))
    status = {row["station"]: row["Status"] for row in rows}
    (words,) = table["fieldConfig"]["defaults"]["mappings"]
    assert words["options"][str(status[RELAY])]["text"] == "alarm"
    assert min(status[RELAY], status["codec"]) > max(status["studio"], status["sdi"])
    query = boards["vitsmon-station-default"]["panels"][0]["targets"][0]["query"]
    assert {row["station"] for row in influxd.query(expand(query, now - 60, now, [RELAY]))} == {RELAY}


def fires(rule, status):
    return status in ("alarm", rule["labels"]["severity"])


def test_every_rule_has_data_and_agrees_with_the_collector(influxd, network):
    _, rules, reports, now = network
    for rule in rules.values():
        verdicts, name = evaluate(rule, influxd, now), rule["labels"]["measurement"]
        assert verdicts, rule["title"]
        if name in BY_NAME:
            judged = {
                key: each.measurements[name] for key, each in reports.items() if name in each.measurements
            }
            assert verdicts == {key: fires(rule, reading.status) for key, reading in judged.items()}
    assert evaluate(rules["diff_gain_pp alarm (default)"], influxd, now) == {"studio": False, RELAY: True}


def flush(bench):
    """What the exporter's threads would send at the bench's time."""
    entries = bench.store.outbox.peek(CHANNEL, 10**6)
    state = [heartbeat(bench.config.influxdb, bench.now), *StateLines(bench.store).at(bench.now)]
    with closing(Sender(bench.config.influxdb)) as sender:
        assert sender.send("".join([*(entry.payload for entry in entries), *state])) == 0
    bench.store.outbox.remove(entry.id for entry in entries)


def test_rules_agree_with_the_collector_on_and_beside_every_limit(influxd, tmp_path):
    influxd.query("CREATE DATABASE edges")
    (tmp_path / "mine.toml").write_text(
        'name = "it\'s mine"\nsource = "a test"\n[limits]\n'
        'insertion_gain = { caution = 0.25, alarm = 0.5, against = "baseline" }'
    )
    templates = [*shipped_templates(), "mine.toml"]
    tables = [f'[stations."{name} {n}"]\nlimits = "{name}"\n' for name in templates for n in range(12)]
    bench = Bench(tmp_path, influxd.table("edges") + "".join(tables))
    for station in bench.config.stations:
        readings, n = {}, int(station.split()[1])
        for name, limit in bench.config.template(station).limits.items():
            if limit.against == "baseline":
                bench.send(station, {name: 2.0}, age=1)
                bench.store.operator.set_baseline(station, "test")
            bands = [band for band in (limit.absolute(2.0).caution, limit.absolute(2.0).alarm) if band]
            ends = [end for band in bands for end in (band.min, band.max) if end is not None]
            end = ends[n // 3 % len(ends)]
            readings[name] = (math.nextafter(end, -math.inf), end, math.nextafter(end, math.inf))[n % 3]
        bench.send(station, readings)
    flush(bench)
    reports = {station.name: station.report for station in bench.store.stations.all()}
    for rule in exported(tmp_path / "grafana", bench.config)[1].values():
        if (name := rule["labels"]["measurement"]) in BY_NAME:
            verdicts = evaluate(rule, influxd, bench.now, "edges")
            assert (len(verdicts), set(verdicts.values())) == (12, {True, False}), rule["title"]
            assert verdicts == {key: fires(rule, reports[key].measurements[name].status) for key in verdicts}


def test_the_rules_for_silence_lost_signal_drift_and_a_dead_collector(influxd, tmp_path):
    influxd.query("CREATE DATABASE states")
    bench, random = Bench(tmp_path, influxd.table("states")), np.random.default_rng(0)
    rules = exported(tmp_path / "grafana", bench.config)[1]

    def firing(title, later=0):
        verdicts = evaluate(rules[title], influxd, bench.now + later, "states")
        return [label for label, verdict in verdicts.items() if verdict]

    def run(rounds, step=0.0, **others):
        for _ in range(rounds):
            drifting = {"insertion_gain": (step + random.normal(0, 0.005), 0.01)}
            bench.run({"drifting": drifting, **others}, interval=60)

    good = {"hum": 0.1}
    run(120, good=good, mute=good, dark=good, serviced=good)
    bench.store.operator.silence("serviced", 86_400, "test")
    run(60, 0.4, good=good, dark=NO_SIGNAL)
    flush(bench)
    kinds = {(alarm.station, alarm.kind) for alarm in bench.store.alarms.open()}
    assert kinds >= {("mute", "silent"), ("dark", "no_signal"), ("drifting", "drift")}
    assert firing("silence alarm (default)") == ["mute"]
    assert firing("signal alarm (default)") == ["dark"]
    assert firing("drift (default)") == ["drifting"]
    assert (firing("collector alarm"), len(firing("collector alarm", later=180))) == ([], 1)


def test_readings_of_a_hacktv_probe_can_be_queried(influxd, tmp_path):
    influxd.query("CREATE DATABASE hacktv")
    arguments = ("-m", "pal", "-s", "16000000", "--vits", "-t", "int16", "-o", "file:-", "test")
    with (
        collecting(tmp_path, influxd.table("hacktv") + "[ingest]\nworkers = 1", ANALYSER) as collector,
        running(needs.program("hacktv"), *arguments, stdout=PIPE, stderr=DEVNULL) as hacktv,
    ):
        station = tmp_path / "north.toml"
        vitsmon(
            "enrol", "north", "--data", collector.data_dir, "--endpoint", collector.endpoint, "--out", station
        )
        capture = ("-", "--rate", "16M", "--format", "s16", "--full-scale", 2)
        assert (
            vitsmon(
                "probe", station, *capture, "--count", 2, "--interval", 0.5, stdin=hacktv.stdout
            ).returncode
            == 0
        )
        hacktv.kill()
    rows = influxd.query("SELECT station, system, bar_amplitude FROM vits", "hacktv")
    assert [list(row.values())[1:] for row in rows] == [["north", "pal", pytest.approx(700, abs=5)]] * 2
