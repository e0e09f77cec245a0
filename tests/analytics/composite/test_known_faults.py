from collections import defaultdict

import numpy as np
import pytest

from tests.support import known_faults
from tests.support.composite import RATE, measure, noisy, values, video
from tests.support.trials import run_trials
from vitsmon.schemas.catalogue import GROUPS
from vitsmon.signals.faults import filtered

# The first entry that starts a name applies. A VM700T is specified to 0.3 in gain, phase and K.
TOLERANCES = {
    "diff_": 0.05,
    "multiburst": 0.03,
    "insertion_gain": 0.01,
    "k_2t": 0.2,
    "luma_nonlinearity": 0.2,
    "chroma_luma_delay": 1.0,
    "line_jitter": 4,
    "sch_phase": 2,
    "sync_width": 0.005,
    "line_frequency": 0.01,
    "teletext": 3,
    "snr_": 0.5,
    "pulse_bar": 0.3,
    "bar_amp": 0.3,
    "sync_amp": 0.3,
    "burst_amp": 0.6,
    "": 0.15,
}


@pytest.mark.parametrize(
    ("case", "system"), known_faults.CASES, ids=lambda each: getattr(each, "__name__", each)
)
def test_a_fault_is_recovered_at_its_size(case, system):
    volts, truth = case(system)
    report = measure(volts)
    assert report.system == system
    for name, true in truth.items():
        tolerance = next(size for start, size in TOLERANCES.items() if name.startswith(start))
        assert report.measurements[name].value == pytest.approx(true, abs=tolerance), name


def test_every_measurement_is_either_read_or_explained():
    for volts in (video("pal"), video("secam"), video("ntsc", options={"test_lines": False})):
        report = measure(volts, full_field=False)
        assert sorted([*report.measurements, *report.unavailable]) == sorted(
            m.name for m in GROUPS["composite"]
        )
        assert "the signal has nothing to measure it on" not in report.unavailable.values()


@pytest.mark.parametrize(("slope", "weighting_gain"), [(0, 7.4), (1, 12.2)])
def test_weighting_gains_what_the_standard_says(slope, weighting_gain):
    volts = video("pal")
    noise = filtered(
        np.random.default_rng(1).standard_normal(len(volts)), RATE, lambda f: (f < 5e6) * f**slope
    )
    read = values(measure(volts + noise * 0.007 / noise.std()))
    assert read["snr_unweighted"] == pytest.approx(40, abs=0.3)
    assert read["snr_weighted"] == pytest.approx(40 + weighting_gain, abs=0.4)


def test_a_low_tone_is_not_enlarged_by_wideband_noise():
    volts, truth = known_faults.low_tone("pal")
    assert values(measure(noisy(volts, "pal", 30)))["snr_low_frequency"] == pytest.approx(
        truth["snr_low_frequency"], abs=1
    )


def test_noise_alone_is_no_tone_or_impulse():
    report = measure(noisy(video("pal"), "pal", 40))
    assert {"snr_periodic", "snr_impulsive", "snr_low_frequency"} <= set(report.unavailable)


def test_monochrome_has_luminance_readings_and_no_chroma_ones():
    report = measure(noisy(video("pal", options={"colour": False}), "pal", 45))
    assert report.measurements["pulse_bar_ratio"].value == pytest.approx(100, abs=1)
    assert {"diff_gain_pp", "chroma_luma_delay", "burst_amplitude", "sch_phase"} <= set(report.unavailable)


def test_noise_under_an_eight_bit_step_gives_no_signal_to_noise():
    assert "too small for this digitiser" in measure(video("pal"), "u8", 2.0).unavailable["snr_weighted"]


def test_the_truth_is_inside_the_uncertainty_nine_times_in_ten():
    faulty = (known_faults.curved_amplifier, known_faults.far_echo, known_faults.rising_chroma)
    cases = [(case, system) for system in ("pal", "ntsc") for case in (known_faults.clean, *faulty)]
    by_family = defaultdict(list)
    for (name, _), hits in run_trials(cases, (30, 40, 50, 60), 4).items():
        by_family[name.split("_")[0] if name != "k_2t" else name] += hits
    assert len(by_family["diff"]) > 400 and len(by_family["k_2t"]) == 64
    assert {name: np.mean(hits) for name, hits in by_family.items() if np.mean(hits) < 0.9} == {}
