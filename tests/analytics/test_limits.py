import math
from itertools import pairwise

import numpy as np
import pytest

from tests.support.readings import report_of
from vitsmon.analytics.limits import judge, next_status, status_of, unjudged, worst_status
from vitsmon.schemas.limits import Band, Limit, Template, load_template
from vitsmon.schemas.report import Reading

DEFAULT = load_template("default")
RELATIVE = Template(
    name="relative", source="test", limits={"snr_weighted": Limit(alarm=Band(min=-6), against="baseline")}
)


@pytest.mark.parametrize(
    ("name", "value", "status"),
    [
        ("diff_gain_pp", 8.0, "ok"),
        ("diff_gain_pp", 8.01, "caution"),
        ("diff_gain_pp", 12.0, "caution"),
        ("diff_gain_pp", 12.01, "alarm"),
        ("insertion_gain", -1.01, "alarm"),
        ("pulse_bar_ratio", 91.0, "caution"),
        ("snr_weighted", 49.9, "caution"),
        ("snr_weighted", 44.9, "alarm"),
        ("ber", 2e-5, "caution"),
        ("digital_stuck_bits", 0.0, "ok"),
        ("bar_amplitude", 1.0, None),
    ],
)
def test_a_status_is_a_plain_threshold_whatever_the_uncertainty(name, value, status):
    judged = judge(report_of(**{name: (value, 5.0)}), DEFAULT)
    assert judged.measurements[name].status == worst_status(judged) == status


def test_nan_never_passes():
    assert status_of(math.nan, DEFAULT.limits["hum"]) == "alarm"


def test_a_limit_that_cannot_be_tested_is_no_pass():
    report = judge(report_of(snr_weighted=53.0), DEFAULT)
    assert judge(report, RELATIVE).measurements["snr_weighted"].status is None
    assert "baseline" in unjudged(report, RELATIVE)["snr_weighted"]
    assert worst_status(judge(report, RELATIVE, {"snr_weighted": 60.0})) == "alarm"
    missing = report.model_copy(update={"unavailable": {"hum": "too short", "sch_phase": "no burst"}})
    assert unjudged(missing, DEFAULT) == {"hum": "too short"}


def follow(name, values, uncertainty, status="ok"):
    statuses = []
    for value in values:
        reading = Reading(value=value, unit="", uncertainty=uncertainty)
        statuses.append(status := next_status(name, reading, DEFAULT.limits[name], status))
    return statuses


def test_an_alarm_moves_only_when_the_reading_is_clearly_over_or_back():
    values = [8.1, 8.3, 12.1, 12.3, 11.5, 11.3, 7.7, 7.5]  # 5 % hysteresis: 11.4 and 7.6
    expected = ["ok", "caution", "caution", "alarm", "alarm", "caution", "caution", "ok"]
    assert follow("diff_gain_pp", values, 0.2) == expected


def test_noise_within_the_uncertainty_changes_nothing():
    values = 45 + np.random.default_rng(0).uniform(-1, 1, 1000)
    for start in ("caution", "alarm"):
        assert all(a == b for a, b in pairwise([start, *follow("snr_weighted", values, 1.0, start)]))


@pytest.mark.parametrize(("name", "uncertainty"), [("hum", 50.0), ("ber", 3e-5), ("digital_stuck_bits", 0.0)])
def test_a_perfect_reading_closes_its_alarm_however_uncertain(name, uncertainty):
    assert follow(name, [0.0], uncertainty, "alarm") == ["ok"]
