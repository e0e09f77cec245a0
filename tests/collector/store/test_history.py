"""Series, summaries, roll-ups and expiry, against sums done here on the same numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.collecting import MIDNIGHT, NO_SIGNAL, Bench
from tests.support.readings import report_of
from vitsmon.collector.store import NotFoundError

HOUR, DAY = 3600, 86_400
STEP = 20
QUIET = "[alarms]\ndrift = false\n"


def fill(bench, values, step=STEP, name="snr_weighted"):
    """None is a gap."""
    for value in values:
        if value is not None:
            bench.send("a", {name: (value, 0.25)}, interval=step)
        bench.now += step


@pytest.fixture(scope="module", params=["readings", "rolled up", "readings expired"])
def past(request, tmp_path_factory):
    """Three hours around the caution limit of 50 dB, with a dip below the alarm limit of 45 and a gap."""
    values = np.random.default_rng(1).normal(51, 1, 3 * HOUR // STEP)
    values[100:103], values[300:330] = (44, 40.55, 43), np.nan
    bench = Bench(tmp_path_factory.mktemp("past"), QUIET)
    fill(bench, [None if np.isnan(value) else value for value in values.tolist()])
    if request.param != "readings":
        bench.now += HOUR
        bench.tidy()
    if request.param == "readings expired":
        bench.now += 8 * DAY
        bench.tidy()
        assert list(bench.store.history.records("a", 0, 1e11)) == []
    return bench.store.history, values


@pytest.mark.parametrize(("start", "end"), [(0, 3 * HOUR), (600, 2 * HOUR + 900), (1800, 2400)])
def test_a_summary_is_the_same_whatever_it_is_read_from(past, start, end):
    history, values = past
    part = values[start // STEP : end // STEP]
    known = part[~np.isnan(part)]
    summary = history.summary("a", MIDNIGHT + start, MIDNIGHT + end)
    stats = summary.stats["snr_weighted"]
    assert (summary.snapshots, summary.not_monitored) == (len(known), STEP * np.isnan(part).sum())
    assert (stats.low, stats.high, stats.low_at) == (40.55, known.max(), MIDNIGHT + 101 * STEP)
    assert stats.mean == pytest.approx(known.mean())
    assert (stats.alarm, stats.ok) == (3 * STEP, STEP * (known >= 50).sum())
    assert stats.caution == STEP * ((known < 50) & (known >= 45)).sum()
    for share in (0.8, 0.99, 0.999):
        reached = np.sort(known)[int((1 - share) * len(known) + 1e-9)]
        assert reached - 0.1 < stats.met_for(share) <= reached


def test_buckets_cover_the_period_and_skip_the_gap(past):
    history, values = past
    buckets = list(history.buckets("a", 0, 1e11, step=300))
    expected = [(i, part) for i, part in enumerate(values.reshape(-1, 15)) if not np.isnan(part).all()]
    assert [(b.start - MIDNIGHT, b.stats["snr_weighted"].low) for b in buckets] == [
        (300 * i, np.nanmin(part)) for i, part in expected
    ]


@given(max_points=st.integers(2, 600))
def test_a_thinned_series_keeps_the_extremes(past, max_points):
    history, values = past
    points = history.series("a", "snr_weighted", 0, 1e11, max_points).points
    assert 0 < len(points) <= max_points and points == sorted(points)
    assert (min(p.low for p in points), max(p.high for p in points)) == (40.55, np.nanmax(values))
    assert all(p.low - 1e-9 <= p.value <= p.high + 1e-9 for p in points)


def test_a_series_has_every_snapshot_however_wide_the_range(tmp_path):
    bench = Bench(tmp_path)
    values = [4_433_618.75 + 0.01 * index for index in range(5)]
    fill(bench, values, step=0.25, name="subcarrier_frequency")
    series = bench.store.history.series("a", "subcarrier_frequency", 0, 1e11)
    assert series.step == 0
    assert [(p.time, p.value) for p in series.points] == [(MIDNIGHT + i / 4, v) for i, v in enumerate(values)]
    assert bench.store.history.series("a", "hum", 0, 1e11).points == []
    assert bench.store.history.trends("a", 0, 1e11) == {"subcarrier_frequency": series}
    with pytest.raises(NotFoundError, match="no station 'b'"):
        bench.store.history.series("b", "hum", 0, 1e11)


def test_a_series_joins_roll_ups_to_the_hour_in_progress(tmp_path):
    bench = Bench(tmp_path, QUIET)
    fill(bench, [60, 62])
    for days in (1, 9):
        bench.now = MIDNIGHT + days * DAY
        bench.tidy()
    fill(bench, [50, 54])
    points = bench.store.history.series("a", "snr_weighted", 0, 1e11).points
    assert points == [(MIDNIGHT, 61, 60, 62), (MIDNIGHT + 9 * DAY, 52, 50, 54)]


@pytest.mark.parametrize("days", [1, 10], ids=["rolled up", "readings expired"])
def test_a_snapshot_that_comes_days_late_is_counted_once(tmp_path, days):
    bench = Bench(tmp_path, QUIET)
    fill(bench, [60, 60])

    def pass_time(seconds):
        bench.now += seconds
        bench.tidy()

    pass_time(2 * HOUR)
    pass_time(days * DAY)
    late = bench.arrival("a", {"snr_weighted": 42}, age=bench.now - MIDNIGHT - 600, interval=STEP)
    for wait in (0, 600, 9 * DAY):
        assert bench.monitor.accept([late]) in (["late"], ["repeated"])
        pass_time(wait)
        stats = bench.store.history.summary("a", MIDNIGHT, MIDNIGHT + HOUR).stats["snr_weighted"]
        assert (stats.count, stats.mean, stats.alarm) == (3, 54, STEP)


def test_silenced_time_and_time_without_signal_are_never_compliant(tmp_path):
    bench = Bench(tmp_path, QUIET)
    bench.run({"a": {"hum": 0.1, "sync_width": 4.7}}, rounds=4)
    bench.run({"a": NO_SIGNAL}, rounds=3)
    bench.store.operator.silence("a", HOUR, "ana")
    bench.run({"a": {"hum": 0.1}}, rounds=2)
    bench.store.operator.unsilence("a", "bo")
    bench.run({"a": {"hum": 0.1}})
    summary = bench.store.history.summary("a", MIDNIGHT, MIDNIGHT + 60)
    assert (summary.no_signal, summary.silenced, summary.not_monitored) == (15, 10, 10)
    assert (
        summary.stats["hum"].ok,
        summary.stats["sync_width"].ok,
        summary.stats["sync_width"].unjudged,
    ) == (25, 0, 20)
    (silence,) = bench.store.operator.silences("a", 0, 1e11)
    assert (silence.end - silence.start, silence.by) == (10, "ana")
    assert [(each.by, each.action) for each in bench.store.operator.log()] == [
        ("bo", "unsilence"),
        ("ana", "silence"),
    ]


def test_errors_and_bits_add_up_to_a_ratio_that_no_snapshot_can_show(tmp_path):
    bench = Bench(tmp_path, QUIET)
    for errors in (0, 0, 1, 0):
        bench.run({"a": report_of("d2-mac", ber=0).model_copy(update={"counts": {"ber": (errors, 500_000)}})})
    total = bench.store.stations.get("a").totals["ber"]
    assert (total.ratio, total.since) == (5e-7, MIDNIGHT)
    assert total.upper_bound == pytest.approx(4.744 / 2e6, rel=1e-3)  # the Poisson limit for one event
    bench.store.operator.reset_totals("a", "ana")
    assert bench.store.stations.get("a").totals == {}
    assert bench.store.history.error_counts("a", 0, 1e11)["ber"][:2] == (1, 2_000_000)


def test_one_snapshot_an_hour_is_kept(tmp_path):
    bench = Bench(tmp_path, QUIET)
    fill(bench, [60] * 4, step=1200)
    bench.restart()
    fill(bench, [60] * 3, step=1200)
    kept = bench.store.evidence.list("a", 0, 1e11)
    assert [(each.time - MIDNIGHT, each.reasons) for each in kept] == [
        (h * HOUR, ("hourly",)) for h in range(3)
    ]


def test_the_store_stops_growing(tmp_path):
    days = "readings_days = 1\nfive_minute_days = 2\nhourly_days = 3\nevidence_days = 2\nalarms_days = 3"
    bench = Bench(tmp_path, f"{QUIET}consecutive = 1\n[retention]\n{days}")
    database, sizes = bench.store.database, []
    tables = [name for (name,) in database.all("SELECT name FROM sqlite_master WHERE type = 'table'")]
    for _ in range(7):
        for value in (0, 0.5, 0):
            report = report_of(ber=value).model_copy(update={"counts": {"ber": (value, 1)}})
            bench.send("a", report, interval=60)
            bench.store.operator.silence("a", 1, "ana")
            bench.now += 8 * HOUR
            bench.tidy()
        sizes.append({table: database.one(f"SELECT count(*) FROM {table}")[0] for table in tables})
    assert sizes[-1] == sizes[-3] != sizes[0]
    assert bench.store.history.summary("a", 0, bench.now).snapshots == 9
    for alarm in bench.store.alarms.history():
        assert bench.store.evidence.snapshot("a", alarm.opening_evidence)
