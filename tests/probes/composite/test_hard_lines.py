"""Lines that are used in some frames only, strong echoes, and signals that resemble one another."""

import numpy as np
import pytest

from tests.support.composite import (
    RATE,
    delayed,
    line_times,
    measure,
    noisy,
    sample_at,
    values,
    video,
)
from vitsmon.signals.faults import filtered

LINES = {17: "itu-17", 18: "itu-18", 330: "itu-330", 331: "itu-331"}


def in_frames(frames, these, others):
    return np.where(np.isin(np.arange(len(these)) * 4 // len(these), frames), these, others)


@pytest.mark.parametrize("frames", [[3], [1, 3]])
def test_sparse_teletext_is_not_noise(frames):
    busy = video(lines={22: "teletext", 335: "teletext"})
    report = measure(noisy(in_frames(frames, busy, video()), "pal", 50))
    assert report.test_lines[22] == "teletext"
    assert values(report)["snr_unweighted"] == pytest.approx(50, abs=0.5)
    assert "snr_impulsive" in report.unavailable


def test_test_lines_in_every_other_frame():
    volts = in_frames([1, 3], video(diff_gain=4), video(options={"test_lines": False}))
    read = values(measure(noisy(volts, "pal", 60)))
    assert (read["bar_amplitude"], read["diff_gain_pp"]) == pytest.approx((700, 4), abs=0.5)


def test_a_dropout_in_one_of_two_frames():
    volts = video()[: sample_at("pal", 2, 1, 0)].copy()
    for line in (17, 330):
        volts[sample_at("pal", 1, line, 15) : sample_at("pal", 1, line, 18)] = 0
    read = values(measure(noisy(volts, "pal", 60)))
    assert (read["bar_amplitude"], read["line_time_distortion"]) == pytest.approx((700, 0), abs=0.5)


@pytest.mark.parametrize(("size", "microseconds"), [(0.3, 1.0), (-0.3, 1.0), (0.2, 7.5)])
def test_a_strong_echo(size, microseconds):
    volts = video() + size * np.roll(video(), round(microseconds * RATE / 1e6))
    report = measure(noisy(volts, "pal", 55), full_scale=3.0)
    assert LINES.items() <= report.test_lines.items()
    if microseconds == 1.0:
        assert values(report)["k_2t"] == pytest.approx(100 * abs(size), abs=0.5)


def test_sync_at_a_quarter_of_its_depth():
    luma = video(options={"colour": False})
    read = values(measure(noisy(video() - 0.75 * np.minimum(luma, 0), "pal", 55)))
    assert read["sync_amplitude_error"] == pytest.approx(-75, abs=0.3)


def test_noise_at_the_subcarrier_is_not_secam():
    luma = video(options={"colour": False})
    white = np.random.default_rng(0).standard_normal(len(luma))
    hiss = filtered(white, RATE, lambda hertz: np.exp(-(((hertz - 4.43e6) / 0.4e6) ** 2)))
    assert measure(luma + 0.02 * hiss / hiss.std()).system == "pal"


@pytest.mark.parametrize("picture", ["special-multipulse-1", "special-multipulse"])
def test_a_multipulse_is_told_by_its_frequencies(picture):
    read = values(measure(video("ntsc", picture, options={"test_lines": False})))
    assert [read[f"multipulse_gain_{n}"] for n in range(1, 6)] == pytest.approx([0] * 5, abs=0.1)


def test_jitter_is_within_the_uncertainty_of_differential_phase():
    volts = video("ntsc")
    times = line_times(volts, "ntsc")[1]
    lines = np.cumsum(np.diff(times > 62.7, prepend=False) & (times > 62.7))
    jitter = np.random.default_rng(1).normal(0, 80e-9, lines[-1] + 1)
    reading = measure(noisy(delayed(volts, jitter[lines]), "ntsc", 65)).measurements["diff_phase_pp"]
    assert reading.value <= reading.uncertainty
