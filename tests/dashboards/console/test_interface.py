"""The routes that others already write against."""

import json
from datetime import datetime

import pytest

from tests.support.collecting import MIDNIGHT, NO_SIGNAL, Bench, Client, chain_text, collecting
from tests.support.console import HOSTILE, collector_of, network_text, serving, station_path

NAMES = ["a", "a/series", "a/../b", "ü ñ", HOSTILE]


@pytest.fixture(scope="module")
def http(tmp_path_factory):
    config = chain_text("studio", "relay", "tx") + network_text(dict.fromkeys(["new", *NAMES]))
    bench = Bench(tmp_path_factory.mktemp("data"), config, now=MIDNIGHT - 7200)
    bench.send("studio", {"diff_gain_pp": 0.25})
    bench.now = MIDNIGHT
    for step in range(4):
        others = {name: {"hum": index / 10} for index, name in enumerate(NAMES)} | {"a": NO_SIGNAL}
        chain = {"studio": 1 + step / 10, "relay": (20, 0.5), "tx": 20.5}
        bench.run({name: {"diff_gain_pp": value} for name, value in chain.items()} | others)
    with serving(collector_of(bench)) as client:
        yield client


def points(http, name="studio", query="", measurement="diff_gain_pp"):
    answer = http.get(f"{station_path(name, 'series')}?measurement={measurement}{query}")
    assert answer.status_code == 200, answer.text
    return [
        (datetime.fromisoformat(time).timestamp() - MIDNIGHT, value)
        for time, value in answer.json()["points"]
    ]


def test_stations_have_their_latest_readings(http):
    answer = json.loads(http.get("/api/v1/stations").text, parse_constant=pytest.fail)
    assert list(answer) == ["stations"]
    stations = {each["name"]: each for each in answer["stations"]}
    assert set(stations) == {"studio", "relay", "tx", "new", *NAMES}
    relay = stations["relay"]
    assert (relay["system"], relay["status"]) == ("pal", "alarm")
    assert relay["last_seen"] == "2026-01-01T00:00:15.000000Z"
    assert relay["measurements"] == {
        "diff_gain_pp": {"value": 20, "unit": "%", "uncertainty": 0.5, "status": "alarm"}
    }
    assert (stations["new"]["last_seen"], stations["new"]["measurements"]) == (None, {})
    assert (stations["a"]["status"], stations["a"]["measurements"]) == ("no signal", {})


@pytest.mark.parametrize("query", ["", "&from=&to="])
def test_a_series_is_the_last_hour_by_default(http, query):
    assert points(http, query=query) == [(0, 1.0), (5, 1.1), (10, 1.2), (15, 1.3)]


@pytest.mark.parametrize(
    "query",
    [
        "&from=2026-01-01T00:00:05Z&to=2026-01-01T00:00:15Z",
        "&from=2026-01-01T01:00:05+01:00&to=2026-01-01T01:00:15%2B01:00",
        f"&from={MIDNIGHT + 5}&to={MIDNIGHT + 15}",
    ],
)
def test_a_period_has_its_start_but_not_its_end(http, query):
    assert points(http, query=query) == [(5, 1.1), (10, 1.2)]


def test_either_end_may_be_left_out(http):
    assert len(points(http, query="&from=3h")) == 5
    assert points(http, query="&to=2025-12-31T22:30:00Z") == [(-7200, 0.25)]


def test_thinning_keeps_the_extremes(http):
    query = {"measurement": "diff_gain_pp", "max_points": 2, "ranges": True}
    answer = http.get(station_path("studio", "series"), params=query).json()
    assert answer["step"] > 0
    assert len(answer["points"]) <= 2
    assert (answer["ranges"][0][0], answer["ranges"][-1][1]) == (1.0, 1.3)


@pytest.mark.parametrize("index", range(1, len(NAMES)))
def test_any_name_reaches_its_own_station(http, index):
    assert points(http, NAMES[index], measurement="hum")[0] == (0, index / 10)
    assert http.get(station_path(NAMES[index], "readings")).json()["name"] == NAMES[index]


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("nowhere/series?measurement=hum", 404, "no station 'nowhere'"),
        ("studio/series?measurement=diff_gain", 404, "did you mean 'diff_gain_pp'"),
        ("studio/series", 422, "measurement"),
        ("studio/series?measurement=hum&from=yesterday", 400, "'yesterday' is not a time"),
        ("studio/series?measurement=hum&from=1h&to=2h", 400, "after its end"),
        ("studio/series?measurement=hum&max_points=0", 422, "max_points"),
        ("studio/views?id=" + "0" * 32, 404, "not kept"),
        ("new/snapshot", 404, "No snapshot"),
    ],
)
def test_a_bad_request_is_told_why(http, path, status, words):
    answer = http.get(f"/api/v1/stations/{path}")
    assert answer.status_code == status
    assert words in answer.json()["detail"]


def test_alarms_name_their_cause(http):
    answer = http.get("/api/v1/alarms").json()
    assert list(answer) == ["alarms"]
    found = [
        [each[key] for key in ("station", "measurement", "severity", "caused_by")]
        for each in answer["alarms"]
    ]
    assert found == [
        ["a", "no_signal", "alarm", None],
        ["relay", "diff_gain_pp", "alarm", None],
        ["tx", "diff_gain_pp", "alarm", "relay"],
    ]
    assert 0 <= datetime.fromisoformat(answer["alarms"][1]["opened"]).timestamp() - MIDNIGHT <= 15


def test_a_link_in_an_email_leads_to_its_station(http):
    answer = http.get("/stations/a%2Fseries", follow_redirects=True)
    assert str(answer.url).endswith(f"{http.base_url.port}/#/station/a%2Fseries")
    assert "<title>vitsmon</title>" in answer.text


def test_a_real_collector_is_served(tmp_path):
    with collecting(tmp_path) as collector, serving(collector) as http:
        with Client.enrolled("studio", collector.data_dir, collector.endpoint) as probe:
            assert probe.send().verdict == "stored"
        assert [value for _, value in points(http, measurement="k_2t")] == [0.5]
        assert http.get("/healthz").json() == {"status": "ok"}
        assert "# TYPE vitsmon_" in http.get("/metrics").text
        assert http.get("/api/v1/messages").json()["messages"] == []
        collector.stop()
        assert http.get("/healthz").status_code == 503
        assert http.get("/api/v1/status").json()["healthy"] is False
