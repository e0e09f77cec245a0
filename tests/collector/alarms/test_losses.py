"""Loss of signal, of a test line, of a reading and of the probe itself."""

import pytest

from tests.support.collecting import NO_SIGNAL, Bench, chain_text

GOOD = {"k_2t": 1, "hum": 0.1, "test_lines": {17: "itu-17", 18: "itu-18", 22: "quiet", 9: "teletext"}}
NO_MULTIBURST = {**GOOD, "test_lines": {17: "itu-17", 22: "quiet"}}


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path, chain_text("a", "b", "c"))
    bench.run(dict.fromkeys("abc", GOOD), rounds=3)
    return bench


def status(bench, name):
    return bench.store.stations.get(name).status


def test_loss_of_signal_is_one_alarm_at_each_station_and_points_upstream(bench):
    bench.run({"a": GOOD, "b": NO_SIGNAL, "c": NO_SIGNAL}, rounds=8)
    assert bench.alarms() == {("b", "no_signal"): ("alarm", None), ("c", "no_signal"): ("alarm", "b")}
    assert (status(bench, "b"), bench.store.stations.get("b").system) == ("no signal", "pal")
    bench.run(dict.fromkeys("abc", GOOD), rounds=8)
    assert bench.told() == [("alarm", "b"), ("recovery", "b")]


def test_a_line_that_was_there_is_missed_even_after_a_restart(bench):
    bench.restart()
    bench.run({"a": GOOD, "b": NO_MULTIBURST, "c": NO_MULTIBURST}, rounds=3)
    assert bench.alarms() == {
        ("b", "test_line:itu-18"): ("alarm", None),
        ("c", "test_line:itu-18"): ("alarm", "b"),
    }
    bench.run(dict.fromkeys("abc", GOOD), rounds=3)
    assert bench.alarms() == {}


def test_a_line_that_moved_or_only_flashed_by_is_not_missed(bench):
    bench.run({"a": {**GOOD, "test_lines": {**GOOD["test_lines"], 330: "itu-330"}}, "b": GOOD, "c": GOOD})
    moved = {**GOOD, "test_lines": {19: "itu-17", 20: "itu-18"}}
    bench.run(dict.fromkeys("abc", moved), rounds=5)
    assert bench.alarms() == {}


def test_a_new_baseline_accepts_that_a_line_has_gone_for_good(bench):
    bench.run(dict.fromkeys("abc", NO_MULTIBURST), rounds=3)
    bench.store.operator.set_baseline("a", "ana")
    bench.restart()
    bench.run(dict.fromkeys("abc", NO_MULTIBURST), rounds=4)
    assert {station for station, _ in bench.alarms()} == {"b", "c"}


def test_a_limited_reading_that_can_no_longer_be_made_is_a_caution(bench):
    clipped = {name: value for name, value in GOOD.items() if name != "k_2t"}
    bench.run({"a": GOOD, "b": clipped, "c": clipped}, rounds=3)
    assert bench.alarms() == {("b", "unavailable"): ("caution", None), ("c", "unavailable"): ("caution", "b")}


def test_a_silent_probe_is_its_own_alarm_and_blames_nobody(bench):
    bench.run({"a": GOOD, "c": GOOD}, rounds=4)
    assert bench.alarms() == {}
    bench.run({"a": GOOD, "c": GOOD}, rounds=4)
    assert bench.alarms() == {("b", "silent"): ("alarm", None)} and status(bench, "b") == "silent"
    bench.run(dict.fromkeys("abc", GOOD), rounds=5)
    assert bench.told() == [("alarm", "b"), ("recovery", "b")] and status(bench, "b") == "ok"


def test_silence_allows_for_the_length_of_a_router_scan(tmp_path):
    bench = Bench(tmp_path)
    bench.run({"camera": GOOD}, rounds=2, interval=300)
    bench.wait(600)
    assert bench.alarms() == {}
    bench.wait(20)
    assert ("camera", "silent") in bench.alarms()


def test_probes_that_go_silent_together_make_one_message(bench):
    bench.run({"a": GOOD})
    bench.wait(120)
    bench.run(dict.fromkeys("abc", GOOD), rounds=5)
    assert bench.told() == [("alarm", "a", "b", "c"), ("recovery", "a", "b", "c")]


@pytest.mark.parametrize("restart", [True, False], ids=["restart", "stall or step of the clock"])
def test_the_collectors_own_absence_is_not_the_probes_silence(bench, restart):
    bench.now += 3600
    if restart:
        bench.restart()
    bench.wait(10)
    assert bench.alarms() == {} and status(bench, "a") == "silent"
    bench.wait(30)
    assert len(bench.alarms()) == 3


def test_a_station_never_heard_is_unknown_and_a_revoked_one_raises_nothing(tmp_path):
    bench = Bench(tmp_path, "[stations.planned]")
    bench.run({"old": NO_SIGNAL}, rounds=3)
    bench.monitor.set_enrolled({"planned"})
    bench.wait(120)
    assert bench.alarms() == {} and bench.told() == []
    assert [(s.name, s.status) for s in bench.store.stations.all()] == [
        ("old", "unknown"),
        ("planned", "unknown"),
    ]


def test_a_standby_station_alarms_while_it_is_here_and_leaves_without_a_word(tmp_path):
    bench = Bench(tmp_path, "[stations.guest]\nstandby = true")
    bench.run({"guest": {"k_2t": 9}}, rounds=8)
    bench.wait(120)
    assert bench.alarms() == {} and bench.told() == [("alarm", "guest")]


def test_a_router_that_did_not_switch_is_not_a_loss_of_signal(bench):
    for _ in range(5):
        bench.send("a", NO_SIGNAL, faults={"router": "the destination is locked"})
        bench.run({"b": NO_SIGNAL, "c": NO_SIGNAL})
    assert bench.alarms() == {
        ("a", "router"): ("alarm", None),
        ("b", "no_signal"): ("alarm", None),
        ("c", "no_signal"): ("alarm", "b"),
    }
    assert bench.store.alarms.open("a")[0].message == "the destination is locked"
    past = bench.store.history.summary("a", bench.now - 25, bench.now)
    assert (past.no_signal, past.not_monitored) == (0, 25)
    bench.run(dict.fromkeys("abc", GOOD), rounds=3)
    assert bench.alarms() == {}


def test_snapshots_lost_from_a_full_spool_are_reported_once(bench):
    bench.run(dict.fromkeys("abc", GOOD))
    bench.send("a", GOOD, dropped=42)
    assert "lost 42 snapshots" in bench.store.alarms.open("a")[0].message
    bench.restart()
    bench.run({"a": GOOD}, rounds=3, interval=301, dropped=42)
    assert bench.store.alarms.open("a") == [] and len(bench.store.alarms.history("a")) == 2  # and a silence


@pytest.mark.parametrize("error", [-86_400, 86_400])
def test_a_probe_whose_clock_jumps_is_still_judged_and_stored_in_its_place(bench, error):
    start = bench.now
    bench.run({"a": {**GOOD, "k_2t": 9}}, rounds=3, clock_error=error)
    assert bench.alarms() == {("a", "k_2t"): ("alarm", None), ("a", "clock"): ("caution", None)}
    bench.run({"a": GOOD}, rounds=3)
    assert bench.store.alarms.open("a") == []
    assert [record.time - start for record in bench.store.history.records("a", start, 1e11)] == [
        0,
        5,
        10,
        15,
        20,
        25,
    ]


def test_a_small_step_back_does_not_make_the_collector_deaf(bench):
    bench.run({"a": {**GOOD, "k_2t": 9}}, rounds=3, clock_error=-25)
    assert bench.alarms() == {("a", "k_2t"): ("alarm", None)}


def test_setting_the_collectors_clock_back_does_not_make_it_deaf(bench):
    bench.now -= 3600
    bench.wait(5)
    bench.run({"a": {**GOOD, "k_2t": 9}, "c": GOOD}, rounds=8)
    assert bench.alarms() == {("a", "k_2t"): ("alarm", None), ("b", "silent"): ("alarm", None)}


def test_a_fault_that_takes_a_test_line_sends_no_drift_message_for_what_else_it_moves(bench):
    good, faulty = {**GOOD, "multiburst_1": (0, 0.03)}, {**NO_MULTIBURST, "multiburst_1": (-4, 0.03)}
    bench.run(dict.fromkeys("abc", good), rounds=100)
    bench.run({"a": good, "b": faulty, "c": faulty}, rounds=60)
    assert bench.told() == [("alarm", "b")]
