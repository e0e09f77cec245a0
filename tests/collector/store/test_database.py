import sqlite3
from contextlib import closing

import pytest

from tests.support.collecting import Bench
from vitsmon.collector.store import NotFoundError, Store, StoreError
from vitsmon.collector.store.database import Database
from vitsmon.collector.store.schema import MIGRATIONS
from vitsmon.schemas.errors import VitsmonError

LATER = (*MIGRATIONS, "ALTER TABLE stations ADD COLUMN site TEXT;\nUPDATE stations SET site = upper(name)")


def test_a_later_release_upgrades_the_store_and_this_one_then_refuses_it(tmp_path):
    Bench(tmp_path).send("a", {"hum": 1})
    assert Database(tmp_path / "vitsmon.db", LATER).all("SELECT site FROM stations") == [("A",)]
    with pytest.raises(StoreError, match=f"format {len(LATER)} is unknown to this release"):
        Store(tmp_path)


def test_a_failed_upgrade_changes_nothing(tmp_path):
    Bench(tmp_path).send("a", {"hum": 1})
    with pytest.raises(StoreError):
        Database(tmp_path / "vitsmon.db", (*MIGRATIONS, "DELETE FROM stations;\nNOT SQL"))
    assert Store(tmp_path).stations.names() == ["a"]


def test_what_is_not_a_store_is_named_and_left_alone(tmp_path):
    path = tmp_path / "vitsmon.db"
    with pytest.raises(StoreError, match="holds no vitsmon"):
        Store(tmp_path)
    with closing(sqlite3.connect(path)) as other:
        other.execute("CREATE TABLE recipes (name)")
    with pytest.raises(StoreError, match="another program's"):
        Store(tmp_path)
    path.write_text("notes " * 100)
    with pytest.raises(StoreError, match="not a database"):
        Store(tmp_path)
    assert path.read_text() == "notes " * 100


def test_a_failed_commit_leaves_no_reading_alarm_or_export_behind(tmp_path):
    bench = Bench(tmp_path, "[alarms]\nconsecutive = 1\n[influxdb]")
    batch = [bench.arrival(name, {"hum": 9}) for name in "ab"]
    batch[1].data = bytes(1 << 20)
    database = bench.store.database
    database.all(f"PRAGMA max_page_count = {database.one('PRAGMA page_count')[0] + 20}")
    with pytest.raises(StoreError, match="full"):
        bench.monitor.accept(batch)
    assert (bench.alarms(), bench.store.outbox.backlog("influxdb")) == ({}, (0, None))

    database.all("PRAGMA max_page_count = 1000000")
    assert bench.monitor.accept(batch + batch) == ["live", "live", "repeated", "repeated"]
    assert len(bench.alarms()) == 2 and bench.store.outbox.backlog("influxdb") == (2, bench.now)
    assert [record.values for record in bench.store.history.records("a", 0, 1e11)] == [{"hum": 9}]


def test_an_operators_slips_are_named(tmp_path):
    operator = Bench(tmp_path, "[stations.a]").store.operator
    with pytest.raises(NotFoundError, match="no alarm"):
        operator.acknowledge(1 << 70, "ana")
    with pytest.raises(NotFoundError, match="no station"):
        operator.silence("b", 60, "ana")
    with pytest.raises(VitsmonError, match="at most 90 days"):
        operator.silence("a", float("nan"), "ana")
    with pytest.raises(VitsmonError, match="2000 characters"):
        operator.silence("a", 60, "ana", "x" * 2001)
    with pytest.raises(VitsmonError, match="no current readings"):
        operator.set_baseline("a", "ana")
    assert operator.log() == []


def test_alarm_history_is_paged_and_filtered(tmp_path):
    bench = Bench(tmp_path, "[alarms]\nconsecutive = 1")
    start = bench.now
    for hum in (9, 0) * 3:
        bench.run({"a": {"hum": hum}, "'; DROP TABLE alarms; --": {"hum": hum}})
    history = bench.store.alarms.history
    first = history(limit=4)
    assert [alarm.id for alarm in first + history(before=first[-1].id)] == [6, 5, 4, 3, 2, 1]
    assert [alarm.opened - start for alarm in history("a", start + 6, start + 20)] == [10]
