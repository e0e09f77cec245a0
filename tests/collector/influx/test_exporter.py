"""A running collector and a real InfluxDB."""

import os
import time

from tests.support.collecting import Client, collecting, scripted_snapshot
from tests.support.influx import Influxd
from tests.support.processes import eventually
from tests.support.readings import report_of
from vitsmon.collector.store import COLLECTOR

OUTAGE_SECONDS = float(os.environ.get("VITSMON_OUTAGE_SECONDS", 2))


def metric(collector, name):
    return collector.registry.get_sample_value(f"vitsmon_influxdb_{name}")


def fault(collector):
    alarms = collector.store.alarms.open(COLLECTOR)
    return next((alarm.message for alarm in alarms if alarm.measurement == "influxdb"), None)


def client(name, collector):
    return Client.enrolled(name, collector.data_dir, collector.endpoint)


def test_an_outage_leaves_neither_gaps_nor_duplicates(tmp_path):
    sent = []

    def stream(until):
        while not until():
            snapshot = scripted_snapshot("a", report_of(snr_unweighted=float(len(sent))))
            assert probe.send(snapshot).verdict == "stored"
            sent.append(round(snapshot.header.captured_at * 1e6))

    with Influxd(tmp_path) as influxd:
        config = influxd.table(extra="backlog_alarm_seconds = 1")
        with collecting(tmp_path, config) as collector, client("a", collector) as probe:
            stream(lambda: len(sent) > 10 and metric(collector, "points_written_total"))
            influxd.kill()
            back = time.monotonic() + OUTAGE_SECONDS
            stream(lambda: time.monotonic() > back and fault(collector))
            assert "does not answer" in fault(collector)
            assert metric(collector, "backlog") > 5
            assert metric(collector, "backlog_seconds") > 1
        with collecting(tmp_path, config) as collector, client("b", collector):
            influxd.start()  # the queue has also outlived its collector
            eventually(lambda: metric(collector, "points_written_total") and not fault(collector))
        rows = influxd.query("SELECT * FROM vits")
        beats = [row["time"] / 1e6 for row in influxd.query("SELECT up FROM vits_collector")]
    assert [(row["time"], row["snr_unweighted"]) for row in rows] == list(
        zip(sent, range(len(sent)), strict=True)
    )
    assert sum(sent[0] / 1e6 < beat < sent[-1] / 1e6 for beat in beats) >= OUTAGE_SECONDS / 2


def test_a_wrong_password_and_a_missing_database_alarm_at_once_and_lose_nothing(tmp_path, influxd):
    with collecting(tmp_path, influxd.table("later", "wrong")) as collector, client("a", collector) as probe:
        probe.send()
        assert "refuses the login" in eventually(lambda: fault(collector))
        (tmp_path / "collector.toml").write_text(influxd.table("later"))
        collector.reload()
        eventually(lambda: "lacks the database 'later'" in fault(collector))
        influxd.query("CREATE DATABASE later")
        eventually(lambda: not fault(collector))
    (row,) = influxd.query("SELECT * FROM vits", "later")
    assert row == {"time": row["time"], "station": "a", "system": "pal", "template": "default", "k_2t": 0.5}


def test_links_alarms_and_age(tmp_path, influxd, database):
    config = (
        influxd.table(database) + '[stations.a]\n[stations.b]\nupstream = "a"\n[alarms]\nconsecutive = 1\n'
    )

    def last(measurement, station):
        query = f"SELECT * FROM {measurement} WHERE station = '{station}' ORDER BY time DESC LIMIT 1"
        return next(iter(influxd.query(query, database)), {})

    def report(a_delay, b_delay):
        for name, probe, delay in (("a", a, a_delay), ("b", b, b_delay)):
            probe.send(scripted_snapshot(name, report_of(chroma_luma_delay=delay), interval=600))

    with collecting(tmp_path, config) as collector, client("a", collector) as a, client("b", collector) as b:
        report(150, 170)
        alarm = eventually(lambda: last("vits_alarm", "b"))
        assert (alarm["origin"], alarm["severity"], alarm["value"], alarm["limit"]) == ("a", 2, 170, 100)
        link = last("vits_link", "b")
        assert (link["upstream"], link["chroma_luma_delay"]) == ("a", 20)
        assert last("vits_pass", "b")["every_limit"] == 0
        eventually(lambda: last("vits_state", "b").get("alarms"))
        state = last("vits_state", "b")
        assert (state["status"], state["own_alarms"], last("vits_state", "a")["own_alarms"]) == (4, 0, 1)
        assert abs(state["age"] - (state["time"] - link["time"]) / 1e6) < 30
        eventually(lambda: last("vits_state", "b")["age"] > state["age"])
        report(0, 0)
        eventually(lambda: last("vits_alarm", "b")["severity"] == last("vits_state", "b")["status"] == 0)
