"""A data folder of format 1 opens, and the collector carries on from it."""

import lzma
import shutil
from pathlib import Path

import pytest
import zmq

from tests.support.collecting import MIDNIGHT, Bench
from vitsmon.collector.keys import Keys
from vitsmon.schemas import codec
from vitsmon.schemas.errors import VitsmonError

SAMPLE = Path(__file__).parents[1] / "fixtures" / "v1" / "collector"
LAST = MIDNIGHT + 5 * 86_400 + 50


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    (tmp_path / "keys" / "collector.toml").chmod(0o600)
    (tmp_path / "vitsmon.db").write_bytes(lzma.decompress((SAMPLE / "vitsmon.db.xz").read_bytes()))
    return tmp_path


def test_the_store_and_its_configuration(folder):
    bench = Bench(folder, (SAMPLE / "collector.toml").read_text(), now=LAST)
    store = bench.store
    relay = store.stations.get("relay")
    assert (relay.upstream, relay.groups, relay.status, relay.link["k_2t"]) == (
        "studio",
        ("north",),
        "alarm",
        4,
    )
    assert [record.values["k_2t"] for record in store.history.records("relay", 0, LAST)] == [1] * 6 + [5] * 4
    stats = store.history.summary("relay", 0, LAST).stats
    assert (stats["k_2t"].ok, stats["k_2t"].alarm, stats["snr_weighted"].met_for(0.99)) == (50, 20, 60)
    assert store.stations.limits("relay", 0, LAST)[1].baseline == {"snr_weighted": 60, "k_2t": 1}
    assert store.operator.silences("studio", 0, LAST)[0].note == "new generator"
    assert store.outbox.backlog("influxdb")[0] == 28
    (alarm,) = store.alarms.open()
    assert (alarm.measurement, alarm.acknowledged_note) == ("k_2t", "van is out")
    assert codec.decode(store.evidence.snapshot("relay", alarm.opening_evidence)).header.station == "relay"
    assert store.evidence.report("relay", alarm.opening_evidence).measurements["k_2t"].status == "alarm"

    good = {"snr_weighted": 60, "k_2t": 1}
    bench.run({"studio": good, "relay": {**good, "test_lines": {17: "itu-17"}}}, rounds=4)
    assert bench.told() == [("alarm", "relay"), ("alarm", "studio"), ("recovery", "relay")]
    assert list(bench.alarms()) == [("studio", "test_line:itu-17")]


def test_the_keys(folder):
    keys = Keys(folder)
    assert keys.stations() == ["relay"]
    assert zmq.curve_public(keys.own().secret_key.encode()).decode() == keys.own().public_key
    (folder / "keys" / "collector.toml").write_text("version = 2")
    with pytest.raises(VitsmonError, match="upgrade vitsmon"):
        keys.own()
