from contextlib import closing

import pytest

from tests.support.collecting import NO_SIGNAL, Bench, chain_text
from tests.support.processes import vitsmon
from vitsmon.collector.influx.lines import CHANNEL
from vitsmon.collector.influx.sender import Sender

RELATIVE = """source = "a test"
[limits]
hum = { alarm = 3 }
insertion_gain = { alarm = 0.5, against = "baseline" }
"""


@pytest.fixture
def bench(tmp_path, influxd, database):
    (tmp_path / "mine.toml").write_text(RELATIVE)
    bench = Bench(tmp_path, 'limits = "mine.toml"\n' + influxd.table(database) + chain_text("a", "b"))
    quiet = {"hum": 1.0, "insertion_gain": 0.25}
    bench.run({"a": quiet, "b": quiet}, rounds=5)
    bench.store.operator.set_baseline("b", "test")
    bench.run({"a": quiet, "b": {"hum": 4.0, "insertion_gain": 0.5}}, rounds=5)
    bench.run({"a": quiet, "b": NO_SIGNAL})
    bench.run({"a": quiet, "b": quiet}, rounds=5)
    return bench


def backfill(bench, *options):
    return vitsmon(
        "influx", "backfill", "--data", bench.folder, "--config", bench.folder / "collector.toml", *options
    )


def test_it_writes_the_points_that_ingest_would_have_and_can_be_repeated(bench, influxd, database):
    def dump():
        names = ("vits", "vits_link", "vits_pass", "vits_departure")
        return [influxd.query(f"SELECT * FROM {name}", database) for name in names]

    assert backfill(bench).returncode == 0
    filled = dump()
    assert [len(rows) for rows in filled] == [31, 15, 32, 10]
    alarm = influxd.query("SELECT severity FROM vits_alarm WHERE \"measurement\" = 'hum'", database)
    assert [row["severity"] for row in alarm] == [2, 0]
    with closing(Sender(bench.config.influxdb)) as sender:
        sender.send("".join(entry.payload for entry in bench.store.outbox.peek(CHANNEL, 100)))
    assert dump() == filled


def test_a_station_and_a_period(bench, influxd, database):
    backfill(bench, "--station", "a", "--from", "2026-01-01T00:00:10Z", "--to", "2026-01-01T00:00:30Z")
    assert [row["station"] for row in influxd.query("SELECT * FROM vits", database)] == ["a"] * 4


def test_hourly_roll_ups(bench, influxd, database):
    backfill(bench, "--hourly", "--station", "b")
    (row,) = influxd.query("SELECT * FROM vits_hourly", database)
    assert (row["min_hum"], row["mean_hum"], row["max_hum"]) == (1, pytest.approx(2), 4)


@pytest.mark.parametrize(
    ("options", "words"),
    [(("--database", "absent"), "lacks the database"), (("--station", "c"), "no station")],
)
def test_failures_are_named(bench, options, words):
    result = backfill(bench, *options)
    assert (result.returncode, words in result.stderr) == (2, True)
