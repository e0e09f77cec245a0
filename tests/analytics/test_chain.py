import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.readings import report_of
from vitsmon.analytics.chain import Chain, link_contributions
from vitsmon.analytics.limits import next_status
from vitsmon.schemas.limits import Band, Limit, Template, load_template
from vitsmon.schemas.report import Report

DEFAULT = load_template("default")
NO_SIGNAL = Report(no_signal="no sync")


def power_sum(*ratios):
    return -10 * math.log10(sum(10 ** (-ratio / 10) for ratio in ratios))


def in_line(*reports, template=DEFAULT, baselines=()):
    """Stations a, b, c… each fed by the one before. None is a silent one."""
    names = "abcdefgh"[: len(reports)]
    chain = Chain(dict(zip(names, [None, *names], strict=False)))
    for index, report in enumerate(reports):
        if report is not None:
            chain.update(names[index], report, template, baselines[index] if baselines else None)
    return chain


def of(name, *values):
    return [None if value is None else report_of(**{name: value}) for value in values]


@pytest.mark.parametrize(
    ("name", "before", "after", "link"),
    [
        ("insertion_gain", -0.5, 0.25, 0.75),
        ("chroma_luma_delay", 40.0, 10.0, -30.0),
        ("chroma_luma_gain", 10.0, 32.0, 20.0),
        ("pulse_bar_ratio", 90.0, 72.0, 80.0),
        ("bar_amplitude", 700.0, 650.0, -50.0),
        ("snr_weighted", 55.0, power_sum(55, 48), 48.0),
        ("ber", 1e-4, 3e-4, 2e-4),
        ("k_2t", 2.0, 1.5, 0.0),
        ("sch_phase", 85.0, -85.0, 10.0),
    ],
)
def test_a_link_is_taken_out_by_the_law_of_the_reading(name, before, after, link):
    added = link_contributions(report_of(**{name: after}), report_of(**{name: before}))[name]
    assert added.value == pytest.approx(link) and not added.bound


def test_treads_subtract_one_by_one_where_the_peaks_would_cancel():
    bend, link = np.array([0, 1, 2, 3, 4, 5.0]), np.array([0, -2, -4, -6, -8, -10.0])
    gain = 100 * ((1 + bend / 100) * (1 + link / 100) - 1)
    peaks = {"diff_gain_pp": 5.0, "diff_phase_pp": 5.0, "diff_phase_pos": 5.0, "luma_nonlinearity": 5.0}
    before = {"diff_gain": list(bend), "diff_phase": list(bend), "risers": [1, 1, 1, 1, 0.95]}
    after = {"diff_gain": list(gain), "diff_phase": list(bend + link), "risers": [0.9, 1, 1, 1, 0.95]}
    added = link_contributions(report_of(profiles=after, **peaks), report_of(profiles=before, **peaks))
    assert [added[name].value for name in peaks] == pytest.approx([10, 10, 0, 10])


def test_the_uncertainty_of_a_link_s_noise_covers_the_truth():
    random, covered = np.random.default_rng(0), 0
    for _ in range(400):
        before, after = np.array([50.0, power_sum(50, 53)]) + random.normal(0, 0.1, 2)
        added = link_contributions(*of("snr_weighted", (after, 0.196), (before, 0.196)))["snr_weighted"]
        covered += abs(added.value - 53) <= added.uncertainty
    assert 0.93 <= covered / 400 < 1


def test_noise_too_small_to_resolve_is_a_bound():
    added = link_contributions(*of("snr_weighted", (50.1, 0.3), (50.0, 0.3)))["snr_weighted"]
    assert added.bound and 59 < added.value < 61  # ± 0.3 dB twice over hides a tenth of the power


def test_stations_below_a_fault_point_to_it():
    chain = in_line(*of("diff_gain_pp", 1.0, 15.0, None, 15.5, 16.0))
    for station in "bde":
        cause = chain.cause(station, "diff_gain_pp", "alarm")
        assert (cause.station, cause.upstream, cause.kind) == ("b", "a", "link")
    assert cause.contributors[0].value == 14.0
    assert chain.link("e")["diff_gain_pp"].value == 0.5 and chain.link("d") == {}


def test_a_fault_behind_a_silent_station_says_what_is_not_ruled_out():
    cause = in_line(*of("hum", 0.1, None, 5.0)).cause("c", "hum", "alarm")
    assert (cause.station, cause.upstream, cause.unseen) == ("c", "a", ("b",))


def test_a_second_fault_further_down_is_its_own():
    chain = in_line(*of("snr_weighted", *((value, 0.2) for value in (60, 43, 43, power_sum(43, 42), 39.4))))
    assert [chain.cause(station, "snr_weighted", "alarm").station for station in "bcde"] == list("bbdd")


def test_a_total_names_its_largest_contributors():
    chain = in_line(*of("chroma_luma_delay", 5.0, 50.0, 40.0, 75.0, 110.0, 112.0))
    for station in "ef":
        cause = chain.cause(station, "chroma_luma_delay", "alarm")
        assert (cause.station, cause.kind) == ("e", "total")
    assert [(part.station, part.value) for part in cause.contributors][:2] == [("b", 45), ("e", 35)]
    assert cause.contributors[0].share == pytest.approx(45 / 120)


def test_a_link_that_all_but_breaks_the_limit_is_named_for_the_total():
    cause = in_line(*of("diff_gain_pp", 0.5, 11.8, 12.3)).cause("c", "diff_gain_pp", "alarm")
    assert (cause.station, cause.kind) == ("b", "total")


def test_a_fault_that_was_corrected_is_not_blamed():
    cause = in_line(*of("insertion_gain", 0.0, 3.0, 0.0, 0.6, 1.15)).cause("e", "insertion_gain", "alarm")
    assert cause.station == "e" and [part.station for part in cause.contributors] == ["d", "e"]


def test_a_station_that_lags_its_upstream_s_recovery_is_not_blamed():
    chain = in_line(*of("hum", 0.1, 5.0, 5.0))
    chain.update("b", report_of(hum=0.1), DEFAULT)
    assert chain.cause("c", "hum", "alarm").station == "b"
    for _ in range(2):
        chain.update("b", report_of(hum=0.1), DEFAULT)
    assert chain.cause("c", "hum", "alarm").station == "c"


def test_nothing_is_handed_down_through_a_change_of_system():
    chain = in_line(report_of(snr_weighted=40.0), report_of("d2-mac", snr_weighted=40.0))
    cause = chain.cause("b", "snr_weighted", "alarm")
    assert (cause.station, cause.kind, chain.link("b")) == ("b", "source", {})


def test_against_a_baseline_the_link_that_changed_is_at_fault():
    limit = Limit(alarm=Band(min=-0.3, max=0.3), against="baseline")
    template = Template(name="t", source="test", limits={"insertion_gain": limit})
    baselines = [{"insertion_gain": value} for value in (0.0, 2.0, 2.0, -1.0)]
    chain = in_line(*of("insertion_gain", 0.0, 2.0, 2.5, -0.5), template=template, baselines=baselines)
    assert chain.cause("d", "insertion_gain", "alarm").station == "c"


def test_a_limit_around_a_nominal_value_is_traced_too():
    chain = in_line(*of("bar_amplitude", 700.0, 680.0, 679.0), template=load_template("j63-source"))
    cause = chain.cause("c", "bar_amplitude", "alarm")
    assert (cause.station, cause.kind) == ("b", "link")


def test_a_loss_is_traced_to_the_first_station_that_has_it():
    whole, stripped = report_of(test_lines={17: "itu-17"}), report_of(test_lines={22: "quiet"})
    chain = in_line(whole, stripped, stripped, NO_SIGNAL, None, NO_SIGNAL)
    assert [(c.station, c.upstream) for c in map(chain.cause_of_no_signal, "df")] == [("d", "c")] * 2
    assert chain.cause_of_lost_line("c", "itu-17").station == "b"
    chain.forget("d")
    assert chain.cause_of_no_signal("f").unseen == ("e", "d")


_VALUES = st.sampled_from([0.0, -100.0, 100.0]) | st.floats(-1e15, 1e15)
_TREADS = st.lists(_VALUES, min_size=2, max_size=3)
_STATION = st.none() | st.tuples(_VALUES, st.floats(0, 1e6), _TREADS)


@given(st.sampled_from(sorted(DEFAULT.limits)), st.lists(_STATION, min_size=1, max_size=5))
def test_any_readings_give_a_cause_on_the_path_and_finite_contributions(name, stations):
    reports = [
        each and report_of(profiles=dict.fromkeys(["diff_gain", "risers"], each[2]), **{name: each[:2]})
        for each in stations
    ]
    chain, path = in_line(*reports), "abcde"[: len(reports)]
    assert chain.cause(path[-1], name, "alarm").station in path
    assert all(math.isfinite(added.value) for added in chain.link(path[-1]).values())


# What a sound link adds (σ), what a faulty one adds, and the σ of a reading.
_LINKS = {
    "insertion_gain": (0.08, (1.2, 3), 0.02),
    "chroma_luma_delay": (8, (120, 300), 3),
    "diff_phase_pp": (0.3, (7, 15), 0.1),
    "k_2t": (0.15, (3.5, 8), 0.1),
    "snr_weighted": (10**-6.2, (10**-4.45, 10**-3.2), 0.25),
}


def random_network(random):
    """A tree of 5 to 40 stations with one faulty link, and what each station then reads."""
    count = random.integers(5, 41)
    upstream = {"0": None} | {str(i): str(random.integers(max(0, i - 4), i)) for i in range(1, count)}
    faulty, broken = str(random.integers(count)), random.choice(list(_LINKS))
    totals, reports = {None: dict.fromkeys(_LINKS, 0.0)}, {}
    for station, above in upstream.items():
        totals[station], readings, profiles = {}, {}, {}
        for name, (sound, fault, noise) in _LINKS.items():
            added = random.normal(0, sound)
            if (station, name) == (faulty, broken):
                added = random.uniform(*fault) * random.choice([-1, 1])
            total = totals[above][name] + (abs(added) if name in ("k_2t", "snr_weighted") else added)
            totals[station][name] = total
            value = (-10 * math.log10(total) if name == "snr_weighted" else total) + random.normal(0, noise)
            if name == "diff_phase_pp":
                profiles["diff_phase"], value = list(np.linspace(0, value, 6)), abs(value)
            readings[name] = (value, 1.96 * noise)
        reports[station] = report_of(profiles=profiles, **readings)
    return upstream, reports, faulty


def test_the_right_link_and_no_other_is_named_in_99_of_100_random_chains():
    right = 0
    for seed in range(100):
        upstream, reports, faulty = random_network(np.random.default_rng(seed))
        chain = Chain(upstream)
        for station, report in reports.items():
            chain.update(station, report, DEFAULT)
        named = {
            chain.cause(station, name, "alarm").station
            for station, report in reports.items()
            for name, reading in report.measurements.items()
            if next_status(name, reading, DEFAULT.limits[name], "ok") == "alarm"
        }
        right += named == {faulty}
    assert right >= 99
