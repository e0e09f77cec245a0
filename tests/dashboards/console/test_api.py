"""The routes behind the console: faults, one station's readings, operating, and paging."""

import logging

import jsonschema
import pytest

from tests.support.collecting import NO_SIGNAL, Bench
from tests.support.console import HOSTILE, collector_of, network_text, serving, station_path

NETWORK = {"studio": None, "relay": "studio", "tx": "relay", "repeater": "tx", "other": "studio"}
GOOD, BAD = {"chroma_luma_delay": 5, "hum": 0.1}, {"chroma_luma_delay": 150, "hum": 0.1}
RELAY_AT_FAULT = {"studio": GOOD, "other": GOOD, "relay": BAD, "tx": BAD, "repeater": BAD}


@pytest.fixture
def bench(tmp_path, caplog):
    caplog.set_level(logging.ERROR)
    return Bench(tmp_path, network_text(NETWORK))


@pytest.fixture
def http(bench):
    with serving(collector_of(bench)) as client:
        yield client


def faults(http):
    keys = ("place", "upstream", "unseen", "station", "affected")
    return [tuple(fault[key] for key in keys) for fault in http.get("/api/v1/network").json()["faults"]]


def pages(http, path, key, **query):
    found = []
    while True:
        answer = http.get(path, params={**query, "limit": 2}).json()
        assert 1 <= len(answer[key]) <= 2
        found += answer[key]
        if "next" not in answer:
            return found
        query["cursor"] = answer["next"]


def test_one_faulty_link_is_one_fault(bench, http):
    bench.run(RELAY_AT_FAULT, 4)
    bench.run(RELAY_AT_FAULT | {"relay": {**BAD, "chroma_luma_delay": 152}})
    assert faults(http) == [("link", "studio", [], "relay", ["repeater", "tx"])]
    network = http.get("/api/v1/network").json()
    assert [(each["station"], each["value"], each["latest"]) for each in network["alarms"]] == [
        ("relay", 150, 152)
    ]
    assert (network["open_alarms"], network["consequent_alarms"]) == (3, 2)


def test_a_fault_at_the_head_names_no_link(bench, http):
    bench.run(dict.fromkeys(NETWORK, NO_SIGNAL), 4)
    assert faults(http) == [("source", None, [], "studio", ["other", "relay", "repeater", "tx"])]
    assert {each["no_signal"] for each in http.get("/api/v1/network").json()["stations"]} == {
        "no sync pulses"
    }


def test_a_silent_station_widens_the_span_under_suspicion(bench, http):
    bench.run(dict.fromkeys(NETWORK, GOOD))
    bench.run({name: report for name, report in RELAY_AT_FAULT.items() if name != "relay"}, 12)
    assert faults(http) == [
        ("link", "studio", ["relay"], "tx", ["repeater"]),
        ("probe", "studio", [], "relay", []),
    ]
    for name in ("relay", "tx"):
        assert http.get(station_path(name, "readings")).json()["readings"][0]["upstream"] is None


def test_a_sum_of_links_blames_no_single_one(bench, http):
    delays = {"studio": 0, "other": 0, "relay": 30, "tx": 60, "repeater": 110}
    bench.run({name: {"chroma_luma_delay": delay} for name, delay in delays.items()}, 4)
    assert [(place, station) for place, _, _, station, _ in faults(http)] == [("total", "repeater")]


def test_headlines_suit_the_system(bench, http):
    bench.run({"studio": {"bar_amplitude": 701}, "other": {"system": "d2-mac", "ber": 0.01}})
    headlines = {
        station["name"]: {each["label"]: (each["value"], each["status"]) for each in station["headline"]}
        for station in http.get("/api/v1/network").json()["stations"]
    }
    assert (headlines["studio"]["Bar"], headlines["studio"]["DG"]) == ((701, None), (None, None))
    assert headlines["other"]["BER"] == (0.01, "alarm")


def test_a_reading_comes_with_its_limits_baseline_and_link(bench, http):
    bench.run(RELAY_AT_FAULT, 4)
    assert http.post(station_path("relay", "baseline")).json()["values"] == BAD
    station = http.get(station_path("relay", "readings")).json()
    delay = station["readings"][0]
    assert [delay[key] for key in ("value", "status", "baseline", "upstream", "link")] == [
        150,
        "alarm",
        150,
        5,
        145,
    ]
    assert delay["limit"]["alarm"] == {"min": -100, "max": 100}
    assert (station["downstream"], station["template"]["checked"]) == (["tx"], False)
    assert http.delete(station_path("relay", "baseline")).status_code == 204
    assert not http.get(station_path("relay", "readings")).json()["has_baseline"]


def test_a_trend_shows_its_gap(bench, http):
    for hum in (1, 2):
        bench.run({"studio": {"hum": hum}}, 2)
        bench.wait(100)
    trend = http.get(station_path("studio", "trends")).json()["trends"]["hum"]
    assert (trend[:2], set(trend[2:-2]), trend[-2:]) == ([1, 1], {None}, [2, 2])


def test_what_an_operator_does_is_logged(bench, http):
    bench.run(RELAY_AT_FAULT, 4)
    first, *others = http.get("/api/v1/alarms").json()["alarms"]
    acknowledged = http.post(f"/api/v1/alarms/{first['id']}/acknowledge", json={"note": HOSTILE}).json()
    assert (acknowledged["acknowledged_by"], acknowledged["acknowledged_note"]) == ("local", HOSTILE)
    assert not http.get("/api/v1/network").json()["faults"][0]["acknowledged"]
    assert http.post(station_path("relay", "acknowledge")).json() == {
        "alarms": [each["id"] for each in others]
    }
    assert http.get("/api/v1/network").json()["faults"][0]["acknowledged"]

    silence = http.post(station_path("tx", "silence"), json={"seconds": 3600, "note": "mast"}).json()
    assert (silence["start"], silence["end"]) == (
        "2026-01-01T00:00:20.000000Z",
        "2026-01-01T01:00:20.000000Z",
    )
    assert http.get(station_path("tx", "readings")).json()["silence"] == silence
    http.delete(station_path("tx", "silence"))
    assert http.get(station_path("tx", "readings")).json()["silence"] is None

    log = pages(http, "/api/v1/log", "actions")
    assert [each["action"].split()[0] for each in log] == ["unsilence", "silence", *["acknowledge"] * 3]
    assert http.post("/api/v1/alarms/99/acknowledge").status_code == 404
    assert http.post(station_path("nowhere", "acknowledge")).status_code == 404


@pytest.mark.parametrize(
    ("path", "key", "count"),
    [
        ("/api/v1/stations", "stations", 5),
        ("/api/v1/alarms", "alarms", 3),
        ("/api/v1/alarms/history", "alarms", 6),
        (station_path("relay", "records"), "records", 12),
        (station_path("relay", "snapshots"), "snapshots", 4),
    ],
)
def test_pages_add_up_to_the_whole(bench, http, path, key, count):
    for reports in (RELAY_AT_FAULT, dict.fromkeys(NETWORK, GOOD), RELAY_AT_FAULT):
        bench.run(reports, 4, interval=5.1)
    whole = http.get(path).json()[key]
    assert len(whole) == count
    assert pages(http, path, key) == whole


def test_a_large_network_shows_an_operators_action_at_once(tmp_path):
    bench = Bench(tmp_path, network_text(dict.fromkeys(f"s{n:03}" for n in range(250))))
    with serving(collector_of(bench)) as http:
        assert not http.get("/api/v1/network").json()["stations"][0]["silenced"]
        http.post(station_path("s000", "silence"), json={"seconds": 60})
        assert http.get("/api/v1/network").json()["stations"][0]["silenced"]


def test_a_report_that_cannot_be_made_says_why(http):
    answer = http.get(station_path("studio", "report"))
    assert (answer.status_code, answer.json()["detail"][:17]) == (400, "nothing is stored")


def test_answers_keep_to_the_description(bench, http):
    bench.run(RELAY_AT_FAULT, 4)
    description = http.get("/openapi.json").json()
    checked = 0
    for path, methods in description["paths"].items():
        content = methods.get("get", {}).get("responses", {}).get("200", {}).get("content", {})
        if "application/json" in content:
            answer = http.get(path.replace("{name}", "relay"), params={"measurement": "hum"})
            assert answer.status_code == 200, path
            schema = {**content["application/json"]["schema"], "components": description["components"]}
            jsonschema.Draft202012Validator(schema).validate(answer.json())
            checked += 1
    assert checked > 12
