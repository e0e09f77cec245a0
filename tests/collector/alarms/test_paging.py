"""Which message goes when."""

import random

import pytest

from tests.support.collecting import NO_SIGNAL, Bench, chain_text

NAMES = "abcde"
HOUR = 3600


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path, chain_text(*NAMES) + 'groups = ["north"]\n[alarms]\nreminder_hours = 1')
    bench.run(network(), rounds=3)
    return bench


def network(without="", **added):
    """Each link adds 5 ns of delay, and those named add more. Caution is at 67 ns and alarm at 100."""
    reports, delay = {}, 0
    for name in NAMES:
        delay += 5 + added.get(name, 0)
        reports[name] = {"chroma_luma_delay": (delay, 1.0), "k_2t": (1, 0.1)}
    return {name: report for name, report in reports.items() if name not in without}


def causes(bench):
    return {station: cause for (station, name), (_, cause) in bench.alarms().items() if name != "silent"}


def test_one_fault_is_one_message_after_the_group_wait_and_one_on_recovery(bench):
    bench.run(network(c=150), rounds=4)
    assert causes(bench) == {"c": None, "d": "c", "e": "c"} and bench.told() == []
    bench.run(network(c=150), rounds=30)
    ((finding,),) = [message.findings for message in bench.messages()]
    assert (finding.station, finding.cause.upstream, finding.affected) == ("c", "b", ("d", "e"))
    assert (finding.value, finding.limit.max, finding.groups) == (165, 100, ("north",))
    assert [finding.trend[0][1], finding.trend[-1][1]] == [15, 165]
    bench.run(network(), rounds=30)
    assert bench.told() == [("alarm", "c"), ("recovery", "c")]


@pytest.mark.parametrize("seed", range(8))
def test_stations_out_of_step_still_make_one_message(tmp_path, seed):
    chance = random.Random(seed)
    settings = (
        f"[alarms]\nconsecutive = {chance.randint(1, 3)}\ngroup_wait_seconds = {chance.choice([0, 2, 15])}"
    )
    bench = Bench(tmp_path, chain_text(*NAMES) + settings)
    intervals = {name: chance.choice([1, 2, 5, 10]) for name in NAMES}
    phases = {name: chance.randrange(intervals[name]) for name in NAMES}
    for second in range(200):
        reports = network(b=150 if 40 <= second < 120 else 0)
        for name in chance.sample(NAMES, len(NAMES)):
            if second % intervals[name] == phases[name]:
                bench.now += 0.01
                bench.send(name, reports[name], interval=intervals[name])
        bench.wait(0.95)
    assert bench.told() == [("alarm", "b"), ("recovery", "b")]


def test_a_second_fault_further_down_has_its_own_message(bench):
    bench.run(network(b=150), rounds=8)
    bench.run(network(b=150, d=150), rounds=8)
    assert causes(bench) == {"b": None, "c": "b", "d": None, "e": "d"}
    bench.run(network(d=150), rounds=8)
    assert bench.told() == [("alarm", "b"), ("alarm", "d"), ("recovery", "b")]


def test_a_total_that_no_single_link_causes_names_its_contributors(bench):
    bench.run(network(a=45, b=50, c=10), rounds=8)
    (alarm,) = bench.store.alarms.open("b")
    assert alarm.accumulated and alarm.contributors == [("b", 55), ("a", 50)]
    assert bench.told() == [("alarm", "b")] and bench.messages()[0].findings[0].cause.kind == "total"


def test_a_blip_shorter_than_the_group_wait_is_only_history(bench):
    bench.run(network(e=150), rounds=3, interval=1)
    bench.run(network(), rounds=30, interval=1)
    assert len(bench.store.alarms.history()) == 1 and bench.told() == []


def test_getting_worse_is_news_and_getting_less_bad_is_not(bench):
    for added in (55, 150, 55, 150, 0):
        bench.run(network(e=added), rounds=8)
    told = [(m.kind, m.severity) for m in bench.messages() if m.kind != "drift"]
    assert told == [("alarm", "caution"), ("alarm", "alarm"), ("recovery", "alarm")]


def test_a_different_fault_on_the_same_link_is_news(bench):
    bench.run(network(e=150), rounds=8)
    bench.run({**network(), "e": NO_SIGNAL}, rounds=8)
    assert bench.told() == [("alarm", "e")] * 2
    assert bench.messages()[1].findings[0].measurement == "no_signal"


def test_a_relapse_within_the_group_wait_sends_nothing(bench):
    bench.run(network(e=150), rounds=8)
    bench.run(network(), rounds=3, interval=1)
    bench.run(network(e=150), rounds=30, interval=1)
    assert bench.told() == [("alarm", "e")]


def test_reminders_go_until_someone_acknowledges(bench):
    bench.run(network(d=150), rounds=15, interval=600)
    assert bench.told() == [("alarm", "d"), ("reminder", "d"), ("reminder", "d")]
    alarm = bench.store.operator.acknowledge(bench.store.alarms.open("d")[0].id, "ana", "van is out")
    bench.run(network(d=150), rounds=13, interval=600)
    bench.run(network(), rounds=8)
    assert bench.told()[3:] == [("recovery", "d")]
    assert bench.store.alarms.get(alarm.id).acknowledged_note == "van is out"


def test_maintenance_mutes_a_station_and_what_it_causes_until_it_ends(bench):
    bench.store.operator.silence("b", 120, "ana", "new modulator")
    bench.run(network(b=150), rounds=22)
    assert len(causes(bench)) == 4 and bench.told() == []
    bench.run(network(b=150), rounds=6)
    assert bench.told() == [("alarm", "b")]


def test_ending_a_silence_as_the_work_is_finished_pages_nobody(bench):
    bench.store.operator.silence("b", HOUR, "ana")
    bench.run(network(b=150), rounds=10)
    bench.run(network())
    bench.store.operator.unsilence("b", "ana")
    bench.run(network(), rounds=10)
    assert bench.told() == []


def test_maintenance_downstream_does_not_hide_a_fault_upstream(bench):
    bench.store.operator.silence("e", HOUR, "ana")
    bench.run(network(b=150), rounds=8)
    assert bench.told() == [("alarm", "b")]


def test_the_faulty_station_going_silent_does_not_shift_the_blame(bench):
    bench.run(network(b=150), rounds=8)
    bench.run(network(without="b", b=150), rounds=20)
    assert causes(bench) == {"b": None, "c": "b", "d": "b", "e": "b"}
    assert [m.findings[0].measurement for m in bench.messages()] == ["chroma_luma_delay", "silent"]


def test_a_restart_does_not_shift_the_blame(bench):
    bench.run(network(b=150), rounds=8)
    bench.restart()
    bench.run(network(without="ab", b=150), rounds=20, interval=1)
    assert causes(bench) == {"b": None, "c": "b", "d": "b", "e": "b"} and bench.told() == [("alarm", "b")]


def test_a_silent_station_downstream_does_not_hold_up_the_recovery(bench):
    bench.run(network(b=150), rounds=8)
    bench.run(network(without="e"), rounds=14)
    assert sorted(bench.told()) == [("alarm", "b"), ("alarm", "e"), ("recovery", "b")]


def test_a_step_within_limits_is_one_drift_message_for_the_branch(bench):
    bench.run(network(), rounds=100)
    bench.run(network(c=30), rounds=60)
    assert {(a.station, a.kind, a.caused_by) for a in bench.store.alarms.open()} == {
        ("c", "drift", None),
        ("d", "drift", "c"),
        ("e", "drift", "c"),
    }
    bench.monitor.save()
    bench.restart()
    bench.run(network(c=30), rounds=20)
    assert len(bench.store.alarms.history()) == 3
    bench.run(network(), rounds=60)
    assert bench.alarms() == {} and bench.told() == [("drift", "c")]
    assert bench.messages()[0].findings[0].affected == ("d", "e")


def test_a_fault_after_a_long_calm_sends_no_drift_message(bench):
    for added, rounds in ((0, 100), (150, 80), (0, 80)):
        bench.run(network(c=added), rounds=rounds)
    assert bench.told() == [("alarm", "c"), ("recovery", "c")]


def test_the_collectors_own_trouble_is_an_alarm_with_its_messages(tmp_path):
    bench = Bench(tmp_path)
    for reason in ("InfluxDB answers 401", None):
        bench.monitor.tick({"influxdb": reason})
        for _ in range(4):
            bench.now += 5
            bench.monitor.tick({"influxdb": reason})
    assert bench.told() == [("alarm", ""), ("recovery", "")]
    assert bench.messages()[0].findings[0].detail == "InfluxDB answers 401"


def test_a_caution_that_briefly_gets_worse_still_has_its_recovery(bench):
    bench.run(network(e=55), rounds=8)
    bench.run(network(e=150), rounds=3, interval=1)
    bench.run(network(), rounds=30, interval=1)
    assert bench.told() == [("alarm", "e"), ("recovery", "e")]


def test_a_message_waits_for_a_slow_station_upstream_to_look(bench):
    bench.send("a", network()["a"], interval=60)
    bench.wait(5)
    bench.run(network(without="a", a=150), rounds=10)
    assert bench.told() == []
    bench.send("a", network(a=150)["a"], interval=60)
    bench.run(network(without="a", a=150), rounds=2)
    assert bench.told() == [("alarm", "a")]


def test_a_fault_there_from_the_start_is_one_message_whichever_probe_starts_first(tmp_path):
    bench = Bench(tmp_path, chain_text(*NAMES) + "[alarms]\ngroup_wait_seconds = 2")
    for waiting in ("abcd", "abc", "ab", "a", ""):
        bench.run(network(without=waiting, b=150), rounds=8, interval=1)
    assert bench.told() == [("alarm", "b")] and bench.messages()[0].findings[0].cause.kind == "link"


def test_an_upstream_probe_that_never_starts_holds_a_message_only_until_it_is_overdue(tmp_path):
    bench = Bench(tmp_path, chain_text(*NAMES) + "[alarms]\ngroup_wait_seconds = 2")
    bench.run(network(without="a", b=150), rounds=20, interval=1)
    assert bench.told() == [("alarm", "b")]
