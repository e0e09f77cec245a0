"""Fault location on signals that are really passed through each link, digitised and measured."""

from functools import cache

import numpy as np
import pytest

import vitsmon
from vitsmon.analytics.chain import Chain
from vitsmon.analytics.limits import next_status
from vitsmon.schemas.limits import load_template
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults, distort, disturbance
from vitsmon.signals.generator import generate

RATE, WHITE = 16e6, 0.7
DEFAULT = load_template("default")
NAMES = "abcde"


@cache
def source():
    return generate("pal", RATE, 4)


def measured_chain(faults):
    """Each link has some noise and gain error of its own. `faults` gives further ones, by station."""
    chain, reports, volts = Chain(dict(zip(NAMES, [None, *NAMES], strict=False))), {}, source()
    for seed, name in enumerate(NAMES):
        gain = np.random.default_rng(seed).normal(0, 0.05)
        link = Faults(**{"snr": 60, "gain": gain, **faults.get(name, {})})
        volts = distort(volts, RATE, WHITE, link) + disturbance(len(volts), RATE, WHITE, link, seed)
        reports[name] = vitsmon.measure(to_codes(volts, "s16", 3), rate=RATE, format="s16", full_scale=3)
        chain.update(name, reports[name], DEFAULT)
    named = {
        chain.cause(station, name, status).station
        for station, report in reports.items()
        for name, reading in report.measurements.items()
        if name in DEFAULT.limits
        and (status := next_status(name, reading, DEFAULT.limits[name], "ok")) != "ok"
    }
    return chain, named


@pytest.mark.parametrize(
    ("station", "fault", "reading", "size"),
    [
        ("b", {"gain": -2.0}, "insertion_gain", pytest.approx(-2.0, abs=0.03)),
        ("c", {"nonlinearity": -20.0}, "diff_gain_pp", pytest.approx(20.0, abs=1.5)),
        ("d", {"snr": 35.0}, "snr_unweighted", pytest.approx(35.0, abs=0.7)),
        ("b", {"echo": 6.0, "echo_delay": 900}, "k_2t", pytest.approx(6.0, abs=0.8)),
    ],
)
def test_only_the_faulty_link_is_named_and_its_fault_is_sized(station, fault, reading, size):
    chain, named = measured_chain({station: fault})
    assert named == {station}
    assert chain.link(station)[reading].value == size


def test_two_faults_of_one_kind_are_both_named():
    assert measured_chain({"b": {"gain": -1.5}, "d": {"gain": -1.5}})[1] == {"b", "d"}


def test_a_total_is_shared_out_among_its_links():
    chain, _ = measured_chain({"b": {"gain": -0.3}, "c": {"gain": -0.5}, "d": {"gain": -0.4}})
    cause = chain.cause("e", "insertion_gain", "alarm")
    assert (cause.station, cause.kind) == ("d", "total")
    assert [part.station for part in cause.contributors[:3]] == ["c", "d", "b"]
