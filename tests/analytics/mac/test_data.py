"""The data measurements. Truths are errors counted against what was sent, or follow from a formula."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.signal import resample
from scipy.special import ndtr, ndtri

from tests.support.mac import CLOCK, LINE, by_line, expect, filtered, hacktv, made, measured, noise

BITS = {"d2mac": slice(1, 206, 2), "dmac": slice(1, 205)}  # of a hacktv line


def counted(sent, received, columns):
    def decided(volts):
        return np.abs(volts.reshape(-1, LINE)[:, columns]) > 0.2

    return np.mean(decided(sent) != decided(received))


def noise_for(ber):
    """The RMS volts that give duobinary this error ratio."""
    return -0.2 / ndtri(ber / 1.5)


@pytest.mark.parametrize(
    ("mode", "system", "rate"),
    [
        ("d2mac", "d2-mac", CLOCK),
        ("dmac", "d-mac", CLOCK),
        ("d2mac", "d2-mac", 40e6),
        ("dmac", "d-mac", 27e6),
    ],
)
def test_hacktv_decodes_without_error(mode, system, rate):
    report = measured(hacktv(mode, rate), rate, "s16")
    assert (report.system, report.test_lines) == (system, {624: "mac-reference"})
    expect(report, 0, code_violation_ratio=0, ber=0, ber_sync=0, ber_golay=0)
    expect(report, 0.3, video_level=1000, equivalent_degradation=0)
    # Between its own bit instants, the short sinc pulses of hacktv do interfere with each other.
    assert report.measurements["eye_height"].value > (99.5 if rate == CLOCK else 88)
    errors, bits = report.counts["ber"]
    assert errors == 0 and report.measurements["ber"].uncertainty == pytest.approx(3 / bits, rel=0.01)
    assert report.counts["ber_golay"][1] >= 23 * 81 * 4
    for name in ("snr_weighted", "static_nonlinearity", "pulse_bar_ratio", "group_delay_4mhz"):
        assert "carries no" in report.unavailable[name]


@pytest.mark.parametrize("mode", BITS)
@pytest.mark.parametrize(("ratio", "frames"), [(1e-2, 4), (1e-3, 4), (1e-4, 16)])
def test_ber_is_within_15_percent_of_the_errors_counted(mode, ratio, frames):
    sent = np.tile(hacktv(mode), frames // 4)
    received = sent + noise(len(sent), noise_for(ratio), 0.49 * CLOCK / (BITS[mode].step or 1))
    truth = counted(sent, received, BITS[mode])
    report = measured(received)
    assert truth == pytest.approx(ratio, rel=0.3)
    assert report.measurements["ber"].value == pytest.approx(truth, rel=0.15)
    expect(report, 1, ber=truth, ber_sync=truth, ber_golay=truth)
    expect(
        report,
        0.5,
        decoding_margin=20 * np.log10(noise_for(1e-4) / noise_for(ratio)),
        equivalent_degradation=0,
    )


def test_cross_checks_count_exactly_the_errors_in_their_own_bits():
    lines = by_line(made("d-mac"))
    for frame, line, bit in ((1, 100, 3), (2, 624, 50), (2, 0, 7), (2, 0, 15), (3, 0, 8)):
        lines[frame, line, bit] = 0 if lines[frame, line, bit] else 0.4
    counts = measured(lines).counts
    assert [counts[name][0] for name in ("ber_sync", "ber_golay")] == [2, 2]


@pytest.mark.parametrize(("system", "step"), [("d2-mac", 2), ("d-mac", 1)])
def test_an_echo_closes_the_eye_and_costs_margin(system, step):
    echo, rms = 0.1, 0.02
    volts = made(system) + echo * np.roll(made(system), 5 * step)
    report = measured(volts)
    expect(report, 0.5, eye_height=100 * (1 - 2 * echo))

    def ratio(sigma):
        shifts = 0.4 * echo * np.array([-1, 0, 0, 1])
        return 1.5 * np.mean(ndtr((shifts - 0.2) / sigma))

    tolerated = brentq(lambda sigma: ratio(sigma) - 1e-4, 0.01, 0.1)
    noisy = measured(volts + noise(len(volts), rms, CLOCK / 2 / step))
    for each in (report, noisy):
        expect(each, 0.1, equivalent_degradation=20 * np.log10(noise_for(1e-4) / tolerated))
    expect(noisy, 0.2, decoding_margin=20 * np.log10(tolerated / rms))


def test_an_eye_closed_by_distortion_has_errors_but_no_margin():
    report = measured(made() + 0.35 * np.roll(made(), 6) + 0.3 * np.roll(made(), 14))
    assert report.measurements["ber"].value > 1e-2 and report.measurements["eye_height"].value < 3
    assert "decoding_margin" not in report.measurements or report.measurements["decoding_margin"].value < 0


@pytest.mark.parametrize("polarity", [1, -1])
def test_thresholds_follow_a_bent_transfer_curve(polarity):
    report = measured(polarity * (made() + 0.25 * made() ** 2))  # levels of -0.36, 0 and 0.44 V
    expect(
        report, 0.2, best_threshold_upper=55, best_threshold_lower=-45, eye_height=90, best_sampling_phase=0
    )


@pytest.mark.parametrize("echo", [0, 0.15])
def test_eye_width_is_that_of_the_oversampled_waveform(echo):
    volts = made() + echo * np.roll(made(), 10)
    fine = resample(volts[: 100 * LINE], 20 * 100 * LINE)
    centres = (LINE * np.arange(100)[:, None] + np.arange(22, 184, 2)).ravel()
    traces, symbols = fine[20 * centres[:, None] + np.arange(-20, 21)], np.rint(made()[centres] / 0.4)
    gaps = [traces[symbols == low + 1].min(axis=0) - traces[symbols == low].max(axis=0) for low in (-1, 0)]
    truth = 100 * np.mean(np.interp(np.linspace(0, 40, 1000), np.arange(41), np.minimum(*gaps)) > 0)
    expect(measured(volts), 2, eye_width=truth)


@pytest.mark.parametrize(
    ("size", "hertz", "rms"), [(0.1, 3000, 0), (0.3, 200, 0.04), (1.2, 25, 0.01), (0, 0, 0.06)]
)
def test_jitter_is_recovered(size, hertz, rms):
    rows = np.roll(made(), 300).reshape(-1, LINE)
    delays = size * np.sin(2 * np.pi * hertz * 64e-6 * np.arange(len(rows)))  # a bit is two samples
    turns = np.exp(-2j * np.pi * np.outer(delays, np.fft.rfftfreq(LINE)))
    volts = np.fft.irfft(np.fft.rfft(rows) * turns).ravel() + noise(rows.size, rms, 5e6)
    report = measured(volts)
    assert report.frames == 4
    expect(report, 0.01 + 0.1 * size, data_jitter=size)
    if rms <= 0.01:
        expect(report, 0, ber=0, ber_sync=0)


def test_hum_and_ac_coupling_are_clamped_out():
    volts = filtered(made(), lambda f: 1j * f / (100 + 1j * f))
    report = measured(volts + 0.25 * np.sin(2 * np.pi * 50 / CLOCK * np.arange(len(volts))))
    expect(report, 0, ber=0)
    assert report.measurements["eye_height"].value > 96


def test_a_dropout_counts_as_errors_but_moves_neither_eye_nor_jitter():
    lines = by_line(made())
    lines[1, 100:130] = noise(30 * LINE, 0.3, 5e6).reshape(30, LINE)
    report = measured(lines)
    assert report.frames == 4 and report.measurements["ber"].value > 1e-3
    expect(report, 0.5, eye_height=100, data_jitter=0)


def test_clipped_data_has_a_ber_but_no_eye():
    report = measured(made(), format="u8", full_scale=0.78)
    expect(report, 0, ber=0)
    for name in ("eye_height", "decoding_margin", "video_level", "static_nonlinearity", "pulse_bar_ratio"):
        assert "clips" in report.unavailable[name]


def test_field_interval_data_has_its_own_error_ratio():
    sent = by_line(made("hd-mac"))
    received = sent.copy()
    field = np.r_[1:22, 313:334]
    received[:, field, 230:1290] += noise(4 * 42 * 1060, noise_for(3e-3), CLOCK / 2).reshape(4, 42, -1)
    report = measured(received)
    truth = counted(sent[:, field], received[:, field], slice(235, 1283))
    assert report.measurements["datv_ber"].value == pytest.approx(truth, rel=0.15)
    expect(report, 0.3, datv_decoding_margin=20 * np.log10(noise_for(1e-4) / noise_for(3e-3)))
    expect(report, 0, ber=0)


def test_half_rate_teletext_is_not_taken_for_field_interval_data():
    lines = by_line(made("hd-mac"))
    lines[:, np.r_[1:22, 313:334], 230:1290] = lines[:, 624:, 230:1290]
    assert "no 20.25 Mbit/s data" in measured(lines).unavailable["datv_ber"]


def test_blank_bursts_are_noted_and_show_in_the_sync_words():
    lines = by_line(made("d-mac"))
    lines[1, 100:130] = 0
    report = measured(lines)
    assert report.counts["ber_sync"][0] == 30 * 3  # either sync word has three ones
    assert report.notes[0].startswith("30 data bursts are blank")
