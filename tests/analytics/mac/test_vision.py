"""The vision measurements. Each test injects one fault, whose truth follows from its formula."""

import numpy as np
import pytest

from tests.support.mac import (
    BAR,
    CLOCK,
    FRAME,
    RAMP,
    REFERENCE,
    by_line,
    cut,
    expect,
    filtered,
    made,
    measured,
    noise,
)
from vitsmon.analytics.analyse import analyse
from vitsmon.analytics.mac.noise import annex_c_low_pass
from vitsmon.schemas.catalogue import GROUPS

PULSE = np.array([0.13, 0.63, 1, 0.63, 0.13])


def decibels(power):
    return -10 * np.log10(power)


@pytest.mark.parametrize("system", ["d2-mac", "d-mac", "hd-mac"])
@pytest.mark.parametrize("rate", [CLOCK, 27e6])
def test_a_perfect_signal_reads_ideal(system, rate):
    report = measured(made(system, rate), rate)
    hd = "-hd" * (system == "hd-mac")
    assert report.test_lines == {
        1: "j67-5",
        311: "j67-4",
        312: "j67-1" + hd,
        313: "j67-6",
        623: "j67-2",
        624: "j67-3" + hd,
    }
    assert set(report.unavailable.values()) - {"too few lines are empty or repeat"} == (
        set() if hd else {"only HD-MAC has it"}
    )
    ideals = {
        each.name: each.ideal
        for each in GROUPS["mac"]
        if each.ideal is not None and each.name in report.measurements
    }
    expect(report, 0.6, **ideals)


def test_an_uncalibrated_capture_has_ratios_but_no_level():
    snapshot = cut(0.5 * made())
    report = analyse(
        snapshot.stamped(digitiser=snapshot.header.digitiser.model_copy(update={"volts_per_code": None}))
    )
    assert "--full-scale" in report.unavailable["video_level"]
    expect(report, 0.01, amplitude_response_4mhz=0)


@pytest.mark.parametrize(("a2", "a3", "polarity"), [(0.03, -0.05, 1), (-0.1, 0.2, -1)])
def test_static_nonlinearity_is_told_from_tilt(a2, a3, polarity):
    curved = made() + a2 * made() ** 2 + a3 * made() ** 3
    report = measured(polarity * filtered(curved, lambda f: 1j * f / (50 + 1j * f)))
    x = np.linspace(-0.5, 0.5, 1001)
    slope = 1 + 2 * a2 * x + 3 * a3 * x**2
    truths = {"": 100 * np.ptp(slope) / slope.max(), "_quadratic": 100 * a2, "_cubic": 100 * a3}
    for name, truth in truths.items():
        assert report.measurements["static_nonlinearity" + name].value == pytest.approx(truth, abs=0.2)


def test_one_ramp_owns_up_to_the_tilt_in_it():
    report = measured(filtered(made(), lambda f: 1j * f / (100 + 1j * f))[: FRAME + 100])
    assert abs(report.measurements["static_nonlinearity_quadratic"].value) > 1
    expect(report, 2, static_nonlinearity_quadratic=0)


@pytest.mark.parametrize(
    ("system", "start", "frames"), [("d2-mac", 1.3, 4), ("d-mac", 2.6, 1), ("hd-mac", 3.1, 4)]
)
def test_response_is_found_from_any_place_in_the_sequence(system, start, frames):
    def channel(f):
        x = f / 8e6
        return 10 ** (-3 * x**2 / 20) * np.exp(-2j * np.pi * f * 40e-9 * x**2 / 3)

    report = measured(-np.roll(filtered(made(system), channel), -round(start * FRAME))[: frames * FRAME])
    expect(report, 0.02, **{f"amplitude_response_{n}mhz": -3 * (n / 8) ** 2 for n in range(1, 9)})
    expect(report, 1, **{f"group_delay_{n}mhz": 40 * (n**2 - 1) / 64 for n in range(2, 9)})


def test_response_follows_the_ripple_of_an_echo():
    size, samples = 0.05, 9
    report = measured(made() + size * np.roll(made(), samples))
    turn = size * np.exp(-2j * np.pi * np.arange(9) * 1e6 * samples / CLOCK)
    delays = 1e9 * samples / CLOCK * (turn / (1 + turn)).real
    expect(
        report,
        0.02,
        **{f"amplitude_response_{n}mhz": 20 * np.log10(abs(1 + turn[n]) / (1 + size)) for n in range(1, 9)},
    )
    expect(report, 0.5, **{f"group_delay_{n}mhz": delays[n] - delays[1] for n in range(2, 9)})


def test_pulses_under_a_roll_off():
    report = measured(filtered(made(), lambda f: 0.8 + 0.2 * np.cos(2 * np.pi * f / CLOCK)))
    expect(
        report, 0.1, pulse_bar_ratio=100 * np.convolve(PULSE, [0.1, 0.8, 0.1]).max(), dynamic_nonlinearity=0
    )


def test_dynamic_nonlinearity_of_a_bend_that_only_fast_signals_meet():
    bend = 0.1
    fast = made() - (np.roll(made(), 1) + np.roll(made(), -1)) / 2  # 0.37 at the peak of either pulse
    expect(measured(made() + bend * fast**2), 0.05, dynamic_nonlinearity=100 * 2 * bend * 0.37**2)


@pytest.mark.parametrize(("snr", "slope"), [(50, 0), (30, 0), (42, 1)])
def test_noise_and_its_weighting(snr, slope):
    report = measured(0.7 * (made() + noise(4 * FRAME, 10 ** (-snr / 20), 8.4e6, slope=slope)))
    f = np.linspace(0, 8.4e6, 8401)
    density = f ** (2 * slope) * (f > 200e3) / np.sum(f ** (2 * slope))
    x = 2 * np.pi * f * 163e-9
    weighting = (1 + (x / 4.5) ** 2) / (1 + (x * 5.5 / 4.5) ** 2)
    expect(
        report,
        0.5,
        snr_unweighted=snr + decibels(density.sum()),
        snr_weighted=snr + decibels(density @ weighting),
    )


def test_an_echo_of_the_ramp_is_not_noise():
    report = measured(made() + 0.1 * np.roll(made(), 70) + noise(4 * FRAME, 1e-3, 8.4e6))
    truth = decibels(1e-6 * 8.2 / 8.4) + 20 * np.log10(report.measurements["video_level"].value / 1e3)
    expect(report, 0.5, snr_unweighted=truth)


def test_hd_noise_has_its_own_filters():
    report = measured(made("hd-mac", 27e6) + noise(4_320_000, 0.01, 10e6, 27e6), 27e6)
    f = np.linspace(0, 10e6, 10_001)
    high_pass = f**2 / (f**2 + 200e3**2)
    weighting = 1 / (1 + (2 * np.pi * f * 50e-9) ** 2)
    expect(
        report,
        0.4,
        snr_unweighted=40 + decibels(high_pass.mean()),
        snr_weighted=40 + decibels(np.mean(high_pass * weighting)),
    )


def test_annex_c_low_pass_has_the_nulls_of_table_c1():
    assert decibels(annex_c_low_pass(np.linspace(0, 9.5e6, 96))).max() < 0.2
    assert decibels(annex_c_low_pass(1e7 * np.array([1.8816, 1.1011, 1.2290]))).min() > 70


@pytest.mark.parametrize("picture", ["grey", "bars"])
def test_low_frequency_noise_on_a_grey_field_and_in_service(picture):
    volts = made("d-mac", picture=picture) + noise(4 * FRAME, 0.003, 8.4e6)
    white = 0.003**2 * CLOCK / 2 / 1040 / 8.4e6  # what the mean of a line's 1040 picture samples keeps
    expect(measured(volts), 1.5 if picture == "grey" else 4, snr_low_frequency=decibels(white))
    hum = 0.004 * np.sin(2 * np.pi * 50 / CLOCK * np.arange(len(volts)))
    report = measured(volts + hum + noise(len(volts), 0.001, 2e3, seed=1))
    expect(report, 0.3, snr_low_frequency=decibels(0.004**2 / 2 + 0.001**2 + white))


@pytest.mark.parametrize(("system", "tolerance"), [("d-mac", 1), ("hd-mac", 4)])
def test_clamp_noise_is_what_a_noisy_clamp_adds(system, tolerance):
    lines = by_line(np.tile(made(system), 2))
    lines[..., 232:] += 0.002 * np.random.default_rng(1).standard_normal((8, 625, 1))
    expect(measured(lines), tolerance, clamp_noise=decibels(0.002**2))


def test_a_dropout_on_one_frame_moves_no_reading():
    lines = by_line(np.tile(made(), 2))
    lines[2, [BAR, RAMP, REFERENCE], 760:800] = 0.3
    lines[5, REFERENCE, 420:450] = 0
    report = measured(lines)
    expect(
        report, 0.05, video_level=1000, pulse_bar_ratio=100, static_nonlinearity=0, amplitude_response_8mhz=0
    )
    assert report.measurements["snr_unweighted"].value > 90


@pytest.mark.parametrize(
    ("row", "other", "name"),
    [
        (RAMP, BAR, "static_nonlinearity"),
        (RAMP, 0, "snr_weighted"),
        (BAR, RAMP, "pulse_bar_ratio"),
        (BAR, 100, "pulse_bar_ratio"),
    ],
)
def test_another_signal_is_not_taken_for_the_test_signal(row, other, name):
    lines = by_line(made()[: 2 * FRAME])
    lines[:, row, 230:1290] = lines[:, other, 230:1290]
    assert "carries no" in measured(lines).unavailable[name]


def test_without_line_624_the_data_is_still_measured():
    lines = by_line(made()[: 2 * FRAME])
    lines[:, REFERENCE, 230:1290] = 0
    report = measured(lines)
    assert "line 624" in report.unavailable["snr_weighted"] and "eye_height" in report.measurements


@pytest.mark.parametrize("rate", [CLOCK, 27e6])
def test_hd_impulse_and_step_response(rate):
    def channel(f):
        return 1.04 - 0.04 * np.exp(-2j * np.pi * f * 4 / CLOCK)

    report = measured(filtered(made("hd-mac", rate), channel, rate), rate)
    expect(report, 0.3, impulse_distortion=8, step_overshoot=4, pulse_bar_ratio=104)


def test_hd_pulses_are_withheld_where_they_alias():
    report = measured(made("hd-mac", 21.6e6), 21.6e6)
    assert (
        "22.3 MS/s" in report.unavailable["impulse_distortion"]
        and "22.3 MS/s" in report.unavailable["pulse_bar_ratio"]
    )
    expect(report, 0.02, amplitude_response_8mhz=0)


@pytest.mark.parametrize(("snr", "noted"), [(40, False), (56, True)])
def test_rounding_of_an_8_bit_digitiser_is_in_the_noise_and_is_noted(snr, noted):
    report = measured(made() + noise(4 * FRAME, 10 ** (-snr / 20), 8.4e6), format="u8", full_scale=1.5)
    rounding = (1.5 / 256) ** 2 / 12 * 8.2e6 / (CLOCK / 2)
    expect(report, 0.4, snr_unweighted=decibels(10 ** (-snr / 10) * 8.2 / 8.4 + rounding))
    assert any("rounding" in note for note in report.notes) == noted
