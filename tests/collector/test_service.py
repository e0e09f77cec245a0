import os
import signal
from pathlib import Path

import pytest

from tests.support.collecting import Client, CollectorProcess, collecting, scripted_snapshot
from tests.support.processes import eventually, vitsmon
from tests.support.readings import report_of
from vitsmon.collector import health, monitor
from vitsmon.collector.service import Collector
from vitsmon.schemas.errors import VitsmonError

ONE_WORKER = "[ingest]\nworkers = 1\n"


def test_sighup_takes_a_good_configuration_and_keeps_it_over_a_bad_one(tmp_path):
    collector = CollectorProcess(tmp_path, f"{ONE_WORKER}[stations.a]\n[stations.b]")

    def upstream_of_b():
        return collector.get("/api/v1/stations").json()["stations"][1]["upstream"]

    def reload(text, expected):
        collector.config.write_text(text)
        collector.process.send_signal(signal.SIGHUP)
        eventually(lambda: expected in collector.log.read_text())

    with collector.running():
        assert upstream_of_b() is None
        reload('[stations.a]\n[stations.b]\nupstream = "a"', "reloaded")
        eventually(lambda: upstream_of_b() == "a")
        reload('[stations.a]\n[stations.b]\nupstraem = "a"', "did you mean 'upstream'")
        assert upstream_of_b() == "a" and "vitsmon_config_reload_ok 0.0" in collector.get("/metrics").text

        second = vitsmon("collector", "--data", collector.data, "--http", "127.0.0.1:0")
        assert second.returncode == 2 and "already running" in second.stderr
    assert collector.process.returncode == 0


def test_no_worker_outlives_a_killed_collector(tmp_path):
    def is_running(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
        except OSError:
            return False

    def children(pid):
        return [int(path.name) for path in Path("/proc").glob("[0-9]*") if parent_of(path) == pid]

    def parent_of(path):
        try:
            return int((path / "stat").read_text().rpartition(") ")[2].split()[1])
        except OSError:
            return None

    with CollectorProcess(tmp_path, ONE_WORKER).running() as collector:
        (worker,) = eventually(lambda: children(collector.process.pid))
        os.kill(collector.process.pid, signal.SIGKILL)
        eventually(lambda: not is_running(worker))


def test_an_address_in_use_or_misspelt_is_named(tmp_path):
    with collecting(tmp_path, ONE_WORKER) as first:
        for listen, cause in ((first.endpoint, "in use"), ("127.0.0.1:5570", "write it like tcp://")):
            with pytest.raises(VitsmonError, match=cause):
                Collector(tmp_path / "other", listen=listen).start()
        assert first.healthy()
    assert not first.healthy()


def test_a_snapshot_that_trips_the_judging_does_not_take_others_with_it(tmp_path, monkeypatch):
    judge = monitor.judge
    monkeypatch.setattr(
        monitor, "judge", lambda report, *rest: 1 / report.measurements["hum"].value and judge(report, *rest)
    )
    with (
        collecting(tmp_path, ONE_WORKER) as collector,
        Client.enrolled("a", collector.data_dir, collector.endpoint) as client,
    ):
        for hum in (1, 1, 0, 1):
            client.post(scripted_snapshot("a", report_of(hum=hum)))
        assert [client.receipt().verdict for _ in range(4)] == ["stored", "stored", "refused", "stored"]
        assert len(list(collector.store.history.records("a", 0, 1e11))) == 3
        assert collector.registry.get_sample_value("vitsmon_snapshots_stored_total") == 3


def test_an_overloaded_collector_raises_its_own_alarm(tmp_path, monkeypatch):
    monkeypatch.setattr(health, "OVERLOAD_WAITING", 2)
    with (
        collecting(tmp_path, ONE_WORKER) as collector,
        Client.enrolled("a", collector.data_dir, collector.endpoint) as client,
    ):
        for _ in range(3):
            client.post(scripted_snapshot("a", do="hang", detail={"mark": str(tmp_path / "tries")}))
        assert [alarm.measurement for alarm in eventually(collector.store.alarms.open)] == ["overload"]


def test_a_failure_of_the_periodic_work_is_not_hidden(tmp_path, monkeypatch):
    with collecting(tmp_path, ONE_WORKER) as collector:
        with monkeypatch.context() as patch:
            patch.setattr(monitor.Engine, "page", lambda *_: 1 / 0)
            eventually(lambda: not collector.healthy())
            assert [alarm.measurement for alarm in collector.store.alarms.open()] == ["internal"]
        eventually(collector.healthy)
        assert collector.store.alarms.open() == []
