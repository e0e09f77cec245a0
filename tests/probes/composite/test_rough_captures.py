"""What users of ld-decode, vhs-decode and cxadc report. Each capture has the same known faults under it."""

import numpy as np
import pytest

import vitsmon
from tests.support.composite import (
    RATE,
    delayed,
    hacktv_codes,
    line_times,
    measure,
    noisy,
    sample_at,
    seconds,
    values,
    video,
)
from vitsmon.signals import shapes
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import filtered, noise

FAULTS = {"diff_gain": 4, "diff_phase": 3, "chroma_delay": 30}
TRUTH = {"diff_gain_pp": 4, "diff_phase_pp": 3, "chroma_luma_delay": 30, "pulse_bar_ratio": 100, "k_2t": 0}
TRUTH |= {"multiburst_6": 0, "sync_amplitude_error": 0, "bar_tilt": 0, "luma_nonlinearity": 0}
LINES = {17: "itu-17", 18: "itu-18", 330: "itu-330", 331: "itu-331"}


@pytest.fixture
def volts():
    return np.tile(video("pal", **FAULTS), 2)


def check(report, **instead):
    assert report.system == "pal"
    assert LINES.items() <= report.test_lines.items()
    for name, true in (TRUTH | instead).items():
        tolerance = 2.5 if name == "chroma_luma_delay" else 0.06 if name == "multiburst_6" else 0.45
        assert report.measurements[name].value == pytest.approx(true, abs=tolerance), name


def rough(volts, **options):
    return measure(noisy(volts, "pal", 62), **options)


@pytest.mark.parametrize(
    ("start", "sign", "ppm"), [(0.001, 1, 200), (0.024, -1, -200), (0.51, -1, 0), (0.999, 1, 0)]
)
def test_any_start_polarity_and_clock(volts, start, sign, ppm):
    first = round(start * RATE / 25)
    report = rough(sign * volts[first:] + 0.1, rate=RATE * (1 + ppm * 1e-6))
    check(report)
    assert report.frames in (7, 8)


@pytest.mark.parametrize("format", ["u8", "s8", "u16", "f32"])
def test_each_format_gives_volts(volts, format):
    read = values(measure(noisy(volts, "pal", 48), format, 2.0))
    assert (read["bar_amplitude"], read["sync_amplitude"]) == pytest.approx((700, 300), abs=1)


@pytest.mark.parametrize("rate", [14e6, 60e6])
def test_the_lowest_and_highest_rates(rate):
    source = video("ntsc", diff_phase=4)
    count = round(len(source) * rate / RATE)
    resampled = np.fft.irfft(np.fft.rfft(source), count) * count / len(source)
    assert values(measure(resampled, rate=rate))["diff_phase_pp"] == pytest.approx(3.6, abs=0.1)


def test_an_unstable_time_base(volts):
    t = seconds(volts)
    report = rough(
        delayed(volts, 5e-6 * np.sin(2 * np.pi * 25 * t + 1) + 0.2e-6 * np.sin(2 * np.pi * 150 * t))
    )
    check(report)
    assert 9000 < values(report)["line_jitter"] < 12_000


def test_a_head_switch_before_field_sync(volts):
    line, _ = line_times(volts, "pal")
    check(rough(delayed(volts, 6e-6 * ((line > 305) & (line < 618)))))


def test_an_inserter_whose_subcarrier_is_500_hz_off(volts):
    line, t = line_times(volts, "pal")
    chroma = volts - np.tile(video("pal", options={"colour": False}), 2)
    turn = 2 * np.pi * 500e-6 * t * (line == 330)
    shifted = chroma * np.cos(turn) + filtered(chroma, RATE, lambda f: 1j * np.sign(f)) * np.sin(turn)
    check(measure(volts - chroma + shifted))


def test_shallow_sync(volts):
    mono = np.tile(video("pal", options={"colour": False}), 2)
    check(rough(volts - 0.6 * np.minimum(mono, 0)), sync_amplitude_error=-60)


def test_a_pilot_in_the_sync_tip(volts):
    _, t = line_times(volts, "pal")
    pilot = 0.3 * np.sin(2 * np.pi * 3.75 * t) * shapes.gate(t, 0.6, 4.1, 0.3)
    check(rough(volts + pilot * (np.tile(video("pal", options={"colour": False}), 2) < -0.29)))


def test_sound_in_the_sync_tip(volts):
    _, t = line_times(volts, "pal")
    symbols = np.repeat(np.random.default_rng(2).integers(0, 4, len(volts) // 4 + 1), 4)[: len(volts)]
    sound = np.convolve(0.7 / 3 * symbols * ((t > 0.5) & (t < 4.2)), [0.25, 0.5, 0.25], "same")
    report = rough(volts + sound * (volts < -0.29))
    check(report)
    assert "pilot or sound" in report.unavailable["sync_width"]


def test_copy_protection_pulses(volts):
    line, t = line_times(volts, "pal")
    inside = np.isin(line, [*range(8, 16), *range(321, 329)]) & (t > 10) & (t < 58)
    phase = (t - 10) % 7
    report = rough(volts + inside * (0.8 * ((phase > 2.4) & (phase < 5.4)) - 0.3 * (phase < 2.3)))
    check(report)
    assert 9 not in report.test_lines


@pytest.mark.parametrize("mode", ["pal", "ntsc"])
def test_hacktvs_copy_protection(mode):
    report = vitsmon.measure(hacktv_codes(mode, "--vits", "--acp"), rate=27e6, full_scale=2)
    assert report.system == mode
    assert values(report)["sync_amplitude_error"] == pytest.approx(0, abs=0.1)


def test_a_vertical_interval_full_of_teletext():
    data = {n: "teletext" for n in (*range(6, 23), *range(319, 336)) if n not in LINES}
    report = measure(noisy(np.tile(video("pal", lines=data, **FAULTS), 3), "pal", 58))
    check(report)
    assert data.items() <= report.test_lines.items()
    assert values(report)["snr_unweighted"] == pytest.approx(58, abs=0.5)


def test_ten_bit_codes_in_sixteen_bit_words(volts):
    codes = to_codes(noisy(volts, "pal", 56), "u16", 2.0)
    for words in (codes >> 6, codes & 0xFFC0):
        check(vitsmon.measure(words, rate=RATE, format="u16"))


@pytest.mark.parametrize("lost", [3, 700, 100_000])
def test_lost_samples(volts, lost):
    places = [sample_at("pal", 1, 330, 45), sample_at("pal", 3, 17, 24), sample_at("pal", 5, 150, 0)]
    report = rough(np.delete(volts, np.concatenate([np.arange(at, at + lost) for at in places])))
    check(report, hum=0)
    assert values(report)["line_jitter"] < 10


def test_snow_before_and_between_programmes(volts):
    snow = noise(len(volts) // 3, RATE, 0.25, 5e6, 1)
    report = rough(np.concatenate([snow, volts[: len(volts) // 2], snow[: len(snow) // 2], volts[777_777:]]))
    check(report)
    assert values(report)["snr_unweighted"] == pytest.approx(62, abs=0.5)


def test_a_gain_step(volts):
    volts = noisy(volts, "pal", 62)
    volts[sample_at("pal", 4, 200, 0) :] *= 0.8
    report = measure(volts)
    check(report, hum=0, snr_unweighted=62)
    bar = report.measurements["bar_amplitude"]
    assert 560 < bar.value < 700 and bar.uncertainty > 70


@pytest.mark.parametrize(
    ("line", "at"), [(17, 17), (17, 26.5), (17, 31), (17, 45), (18, 55), (330, 50), (330, 2), (22, 30)]
)
def test_a_dropout_on_one_frame_moves_nothing(volts, line, at):
    first = sample_at("pal", 2, line, at)
    volts[first : first + 30] = 0.55 if at != 17 else 0.1
    check(rough(volts), snr_unweighted=62, chroma_luma_gain=1.6)


def test_a_missing_field(volts):
    check(rough(np.delete(volts, slice(sample_at("pal", 2, 313, 0), sample_at("pal", 3, 1, 0)))))


def test_a_clipping_digitiser_withholds_only_what_it_touched(volts):
    report = rough(volts, full_scale=1.56)
    assert report.unavailable["diff_gain_pp"] == "line 330 is clipped by the digitiser"
    assert values(report)["chroma_luma_delay"] == pytest.approx(30, abs=2)
    assert "clipped" in rough(volts - 0.5, full_scale=1.56).unavailable["sync_amplitude"]


def test_a_bar_far_over_the_rail_is_called_clipped(volts):
    assert rough(volts + 0.2, full_scale=1.5).unavailable["bar_tilt"] == "line 17 is clipped by the digitiser"


def test_twenty_decibels_still_locks(volts):
    assert values(measure(noisy(volts, "pal", 20)))["snr_unweighted"] == pytest.approx(20, abs=0.5)
