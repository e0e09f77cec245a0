import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.drifting import DAY, HOUR, START, TEMPLATE, Station, false_reports, trend_outcome
from tests.support.readings import report_of
from vitsmon.analytics.drift import DriftTracker, drift_origin
from vitsmon.schemas.errors import VitsmonError

FIXTURES = Path(__file__).parents[1] / "fixtures/v1"


class Feed:
    def __init__(self, interval=5.0, noise=0.01):
        self.tracker, self.time, self.changes = DriftTracker(), START, 0
        self.interval, self.noise, self.random = interval, noise, np.random.default_rng(1)

    def __call__(self, count, baseline=None, **readings):
        """A reading is a level, or the first and last value of a ramp."""
        ramps = {name: np.linspace(*np.broadcast_to(ends, 2), count) for name, ends in readings.items()}
        for index in range(count):
            self.time += self.interval
            noisy = {
                n: (v[index] + self.random.normal(0, self.noise), 2 * self.noise) for n, v in ramps.items()
            }
            self.changes += self.tracker.update(self.time, report_of(**noisy), TEMPLATE, baseline)
        return self.tracker.findings


def test_steady_stations_under_a_daily_cycle_send_less_than_one_email_a_month():
    assert sum(false_reports(seed, 30, 600) for seed in range(5)) < 5


def test_trends_are_reported_in_the_first_half_of_their_way():
    outcomes = [trend_outcome(seed, 600) for seed in range(100, 140)]
    assert sum(share is not None for share, _ in outcomes) >= 38
    assert np.median([forecast or np.inf for _, forecast in outcomes]) == pytest.approx(1, abs=0.15)


def test_a_step_is_reported_once_and_ends_when_the_reading_returns():
    feed = Feed()
    assert not feed(30, diff_gain_pp=1.0)
    stepped = feed.time
    drift = feed(200, diff_gain_pp=3.5)["diff_gain_pp"]
    assert (drift.kind, drift.crosses_at, feed.changes) == ("step", None, 1)
    assert (drift.baseline, drift.value) == pytest.approx((1.0, 3.5), abs=0.05)
    assert drift.since == pytest.approx(stepped, abs=30)
    assert "stepped from 1.0" in drift.describe() and "at most 12 %" in drift.describe()
    assert not feed(30, diff_gain_pp=1.0)
    assert feed.changes == 2


@pytest.mark.parametrize("interval", [1.0, 5.0, 60.0])
def test_a_trend_forecasts_its_crossing(interval):
    feed = Feed(interval)
    feed(30, snr_weighted=60.0)
    began = feed.time
    drift = feed(100, snr_weighted=(60.0, 52.5))["snr_weighted"]  # half of the way to 45 dB
    assert drift.kind == "trend" and feed.changes == 1
    assert (drift.crosses_at - began) / interval == pytest.approx(200, rel=0.05)
    assert drift.slope_per_day == pytest.approx(-7.5 / (100 * interval) * DAY, rel=0.05)
    assert "At this rate" in drift.describe()
    drift = feed(400, snr_weighted=52.5)["snr_weighted"]
    assert drift.crosses_at is None and "levelled off" in drift.describe()


def test_a_trend_after_a_step_is_news():
    feed = Feed()
    feed(30, insertion_gain=0.0)
    step = feed(60, insertion_gain=0.25)["insertion_gain"]
    trend = feed(200, insertion_gain=(0.25, 0.6))["insertion_gain"]
    assert (step.kind, trend.kind) == ("step", "trend") and trend.noticed > step.noticed


def test_a_reading_without_a_limit_is_followed_unless_another_tells_the_same():
    feed = Feed()
    feed(30, multiburst_5=0.0, diff_gain_pp=1.0, diff_gain_pos=1.0)
    findings = feed(30, multiburst_5=-1.0, diff_gain_pp=4.0, diff_gain_pos=4.0)
    assert set(findings) == {"multiburst_5", "diff_gain_pp"} and findings["multiburst_5"].limit is None


def test_improvements_wild_readings_and_small_changes_are_no_drift():
    feed = Feed()
    feed(30, snr_weighted=52.0, insertion_gain=-0.5, hum=0.5)
    feed(2, snr_weighted=20.0, insertion_gain=0.6, hum=1.9)
    feed(100, snr_weighted=62.0, insertion_gain=0.0, hum=0.7)
    assert feed.changes == 0


@pytest.mark.parametrize("hours", [0.1, 3])
def test_a_fault_and_its_repair_are_left_to_the_alarm(hours):
    feed = Feed(30.0)
    feed(40, k_2t=0.5, multiburst_6=0.0)
    feed(int(hours * 120), k_2t=5.0, multiburst_6=-2.0)
    feed(40, k_2t=0.5, multiburst_6=0.0)
    assert feed.changes == 0
    assert feed(30, k_2t=1.5, multiburst_6=0.0)["k_2t"].kind == "step"


def test_a_standing_fault_does_not_hide_another_reading_s_trend():
    feed = Feed(30.0)
    feed(40, k_2t=0.5, hum=0.2)
    assert set(feed(600, k_2t=5.0, hum=(0.2, 1.9))) == {"hum"}


@pytest.mark.parametrize("name", ["diff_gain_pp", "sch_phase"])
def test_a_reading_that_follows_the_programme_is_reported_twice_and_then_only_if_it_goes_further(name):
    feed = Feed()
    for _ in range(10):
        feed(60, **{name: 1.0})
        feed(60, **{name: 4.0})
    assert feed.changes == 4  # two beginnings and two ends
    feed(60, **{name: 1.0})
    assert feed(30, **{name: 7.0})[name].kind == "step"


def test_a_new_baseline_accepts_the_change_and_is_then_followed():
    feed = Feed()
    feed(30, hum=0.2)
    assert feed(30, hum=1.0)
    assert not feed(60, {"hum": 1.0}, hum=1.0)
    assert feed(30, {"hum": 1.0}, hum=1.6)["hum"].baseline == 1.0


def test_late_snapshots_are_ignored_but_a_clock_set_back_is_followed():
    feed = Feed()
    feed(30, hum=0.2)
    feed.time -= HOUR
    assert not feed(30, hum=1.5)
    assert feed.tracker.level()["hum"] == pytest.approx(0.2, abs=0.05)
    feed(60, hum=1.5)
    assert feed.tracker.level()["hum"] == pytest.approx(1.5, abs=0.05)


def test_a_drift_is_traced_to_the_first_station_that_shows_it():
    upstream = {"a": None, "b": "a", "unheard": "b", "c": "unheard"}
    trackers = {}
    for station, end in (("a", 0.0), ("b", 0.5), ("c", 0.5)):
        feed = Feed()
        feed(30, insertion_gain=0.0)
        feed(100, insertion_gain=(0.0, end))
        trackers[station] = feed.tracker
    assert [drift_origin(station, "insertion_gain", upstream, trackers) for station in "bc"] == ["b", "b"]


def test_a_restart_changes_nothing():
    station = Station(3, 600)
    trend = station.plan_trend(after_days=4, days=2)
    steady, restarted = DriftTracker(), DriftTracker()
    for count, (time, report) in enumerate(station.reports(5, trend)):
        if count % 50 == 0:
            restarted = DriftTracker.from_bytes(restarted.to_bytes())
        assert steady.update(time, report, TEMPLATE) == restarted.update(time, report, TEMPLATE)
    assert trend.measurement in steady.findings and restarted.findings == steady.findings
    assert len(steady.to_bytes()) < 35_000


_LEVELS = st.sampled_from([0.0, 0.3, 1.5, 55.0, 60.0]) | st.floats(allow_nan=False, allow_infinity=False)
_NAMED = st.dictionaries(st.sampled_from(["hum", "snr_weighted", "insertion_gain", "multiburst_1"]), _LEVELS)
_SPELLS = st.tuples(
    st.sampled_from([-5, 0, 1, 5, 700, HOUR, 9 * DAY]), st.integers(1, 40), _NAMED, st.booleans()
)


@pytest.mark.filterwarnings("error")
@given(st.lists(_SPELLS, max_size=8))
def test_no_readings_or_times_can_upset_the_tracker(spells):
    tracker, time = DriftTracker(), START
    for interval, count, readings, with_baseline in spells:
        for _ in range(count):
            time += interval
            tracker.update(time, report_of(**readings), TEMPLATE, {"hum": 0.1} if with_baseline else None)
        assert all(drift.describe() and drift.since <= drift.noticed for drift in tracker.findings.values())
        assert DriftTracker.from_bytes(tracker.to_bytes()).findings == tracker.findings


@given(st.integers(0, 300), st.binary(max_size=8))
def test_damaged_state_is_refused(cut, junk):
    with pytest.raises(VitsmonError, match="damaged"):
        DriftTracker.from_bytes((FIXTURES / "drift-state.bin").read_bytes()[:cut] + junk)


def test_version_1_still_opens():
    tracker = DriftTracker.from_bytes((FIXTURES / "drift-state.bin").read_bytes())
    assert tracker.findings["hum"].kind == "step"
    assert tracker.level()["hum"] == pytest.approx(1.0, abs=0.05)
    with pytest.raises(VitsmonError, match="later release"):
        DriftTracker.from_bytes(zlib.compress(json.dumps({"version": 2}).encode()))
