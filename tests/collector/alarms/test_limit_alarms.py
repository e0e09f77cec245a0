"""The default template has differential gain at 8 % for caution and 12 % for alarm."""

import numpy as np
import pytest

from tests.support.collecting import NO_SIGNAL, Bench, pal_snapshot
from vitsmon.analytics.analyse import analyse
from vitsmon.schemas import codec
from vitsmon.signals.faults import Faults

KEY = ("a", "diff_gain_pp")


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path, "[alarms]\ndrift = false")


def feed(bench, *values, uncertainty=0.1):
    """The severity after each value."""
    severities = []
    for value in values:
        bench.run({"a": {"k_2t": 1} if value is None else {"k_2t": 1, "diff_gain_pp": (value, uncertainty)}})
        severities.append(bench.alarms().get(KEY, [None])[0])
    return severities


def test_it_opens_and_closes_only_after_three_in_a_row(bench):
    assert feed(bench, 20, 20, 1, 20, 20, 20) == [None] * 5 + ["alarm"]
    assert feed(bench, 1, 1, 20, 1, 1, 1) == ["alarm"] * 5 + [None]


def test_consecutive_is_configurable(tmp_path):
    assert feed(Bench(tmp_path, "[alarms]\nconsecutive = 1"), 1, 20, 1) == [None, "alarm", None]


def test_one_alarm_moves_between_caution_and_alarm(bench):
    assert feed(bench, 9, 20, 20, 20) == [None, None, "caution", "alarm"]
    assert feed(bench, 9, 1, 1, 1) == ["alarm", "alarm", "caution", None]
    (alarm,) = bench.store.alarms.history()
    assert (alarm.peak, alarm.outcome) == ("alarm", "recovered")


def test_a_reading_just_back_inside_does_not_close_it(bench):
    feed(bench, 9, 9, 9)
    assert feed(bench, *[7.9] * 10) == ["caution"] * 10


@pytest.mark.parametrize("offset", [-1, -0.5, 0, 0.5, 1])
def test_noise_within_the_uncertainty_does_not_flap(bench, offset):
    uncertainty = 0.6
    values = np.random.default_rng(5).normal(8 + offset * uncertainty, uncertainty / 1.96, 400)
    assert np.count_nonzero(np.diff(values > 8)) > 10
    feed(bench, *values.tolist(), uncertainty=uncertainty)
    assert [alarm.closed for alarm in bench.store.alarms.history()] in ([], [None])


def test_a_steady_excess_smaller_than_the_uncertainty_opens_in_the_end(bench):
    severities = feed(bench, *[8.2] * 40, uncertainty=0.5)
    assert (severities[20], severities[-1]) == (None, "caution")


def test_a_meter_too_uncertain_to_test_the_limit_opens_nothing(bench):
    assert set(feed(bench, *[9] * 40, uncertainty=6)) == {None}


def test_missing_data_never_counts_as_good(bench):
    feed(bench, 20, 20, 20)
    assert feed(bench, 1, 1, None, 1, None, None, None, None) == ["alarm"] * 8
    bench.run({"a": NO_SIGNAL}, rounds=5)
    bench.wait(600)
    assert KEY in bench.alarms()


def test_it_survives_a_restart_without_a_second_message(bench):
    feed(bench, *[20] * 8)
    (before,) = bench.store.alarms.open()
    bench.restart()
    feed(bench, *[20] * 8)
    assert bench.store.alarms.open() == [before]
    bench.restart()
    feed(bench, *[1] * 8)
    assert bench.told() == [("alarm", "a"), ("recovery", "a")]


def test_the_snapshots_behind_its_opening_and_closing_are_kept(bench):
    ids = []
    for value in (1, 20, 20, 21, 1, 1, 2):
        ids.append(bench.send("a", {"diff_gain_pp": value}))
        bench.wait(5)
    (alarm,) = bench.store.alarms.history()
    assert (alarm.value, alarm.limit, alarm.closed - alarm.opened) == (21, 12, 15)
    assert (alarm.opening_evidence, alarm.closing_evidence) == (ids[3], ids[6])
    assert codec.decode_header(bench.store.evidence.snapshot("a", ids[3])).id == ids[3]
    assert bench.store.evidence.report("a", ids[6]).measurements["diff_gain_pp"].value == 2


def test_late_snapshots_go_into_history_and_page_nobody(bench):
    feed(bench, 1)
    for age in range(3600, 3500, -5):
        bench.send("a", {"diff_gain_pp": 20}, age=age)
    feed(bench, *[1] * 6)
    assert bench.store.alarms.history() == [] and bench.told() == []
    assert bench.store.history.summary("a", 0, bench.now).stats["diff_gain_pp"].alarm == 100
    assert bench.store.stations.get("a").status == "ok"


def test_late_good_snapshots_do_not_close_a_present_alarm(bench):
    feed(bench, 20, 20, 20)
    for age in (9, 8, 7, 6):
        bench.send("a", {"diff_gain_pp": 1}, age=age)
    assert KEY in bench.alarms()


def test_a_new_template_takes_effect_and_a_dropped_limit_withdraws_its_alarm(bench):
    feed(bench, *[7] * 3)
    (bench.folder / "own.toml").write_text("[limits.diff_gain_pp]\nalarm = 5")
    bench.reload('limits = "own.toml"\n[alarms]\ndrift = false')
    assert feed(bench, *[7] * 3) == [None, None, "alarm"]
    (bench.folder / "own.toml").write_text("[limits.k_2t]\nalarm = 5")
    bench.reload('limits = "own.toml"')
    assert [alarm.outcome for alarm in bench.store.alarms.history()] == ["withdrawn"]
    in_force = bench.store.stations.limits("a", 0, bench.now + 1)
    assert [list(each.template.limits) for each in in_force[1:]] == [["diff_gain_pp"], ["k_2t"]]
    assert [each.until for each in in_force] == [in_force[1].since, in_force[2].since, None]


def test_a_limit_against_the_baseline_starts_when_one_is_set(tmp_path):
    (tmp_path / "own.toml").write_text('[limits.diff_gain_pp]\nagainst = "baseline"\nalarm = 2')
    bench = Bench(tmp_path, 'limits = "own.toml"\n[alarms]\ndrift = false')
    assert set(feed(bench, 5, 50, 5, 5.2, 4.8)) == {None}
    assert bench.store.operator.set_baseline("a", "ana").values["diff_gain_pp"] == 5
    assert feed(bench, 6.5, 6.5, 6.5, 8, 8, 8) == [None] * 5 + ["alarm"]
    assert bench.store.stations.limits("a", bench.now, bench.now + 1)[0].baseline["diff_gain_pp"] == 5


@pytest.mark.parametrize(("limit", "still_open"), [(45, []), (70, ["snr_weighted"])])
def test_noise_too_small_to_see_closes_an_alarm_only_if_that_proves_the_limit(tmp_path, limit, still_open):
    """Steps of 7.8 mV hide noise that is more than about 50 dB down."""
    clean = analyse(pal_snapshot(Faults(), format="u8"))
    assert "snr_weighted" in clean.unavailable
    (tmp_path / "own.toml").write_text(f"[limits.snr_weighted]\nalarm = {limit}")
    bench = Bench(tmp_path, 'limits = "own.toml"')
    bench.run({"a": {"snr_weighted": 40}}, rounds=3)
    assert len(bench.alarms()) == 1
    bench.run({"a": clean}, rounds=4)
    assert [name for _, name in bench.alarms()] == still_open
