"""Each RF reading recovers a fault of a known size."""

import numpy as np
import pytest

from tests.support.off_air import RATE, assert_reads, noise, received, shifted, transmitted
from vitsmon.schemas.catalogue import GROUPS

RF_NAMES = {entry.name for entry in GROUPS["off-air"]}


def test_a_clean_transmitter_reads_as_its_standard():
    report = received(transmitted("ntsc", carrier=-83_210, sound_ratio=-7, level=-9), full_scale=2)
    assert report.notes[0] == "System M: negative modulation, sound at +4.5 MHz."
    assert_reads(
        report,
        rf_blanking_level=(75, 0.1),
        rf_white_level=(12.5, 0.1),
        rf_carrier_offset=(-83_210, 0.5),
        icpm=(0, 0.05),
        rf_sound_ratio=(-7, 0.05),
        rf_sound_spacing=(4.5e6, 1),
        rf_level=(-9, 0.05),
        pulse_bar_ratio=(100, 1.5),
        k_2t=(0, 0.6),
        chroma_luma_gain=(0, 0.2),
        chroma_luma_delay=(0, 1),
        diff_gain_pp=(0, 0.4),
        diff_phase_pp=(0, 0.4),
        multiburst_1=(0, 0.03),
        multiburst_4=(0, 0.05),
    )
    assert {*report.measurements, *report.unavailable} >= RF_NAMES
    assert "channel ends at 4.2 MHz" in report.unavailable["multiburst_6"]
    for name in ("bar_amplitude", "sync_amplitude", "burst_amplitude", "insertion_gain"):
        assert "off air" in report.unavailable[name]


def test_too_little_modulation_raises_blanking_and_white():
    sync, white = 0.3 * 0.8, 0.7 * 0.8  # system I's shares of the carrier, at 2 dB less
    gain = 10 ** (-2 / 20)
    peak = 0.76 + gain * sync
    report = received(transmitted(standard="i", faults={"gain": -2}))
    assert_reads(
        report, rf_blanking_level=(76 / peak, 0.1), rf_white_level=(100 * (0.76 - gain * white) / peak, 0.1)
    )


def test_system_l_is_measured_against_white():
    gain = 10 ** (-2 / 20)
    peak = 0.3 + 0.7 * gain
    report = received(transmitted("secam", standard="l", faults={"gain": -2}, icpm=2))
    assert (report.system, report.notes[0][:29]) == ("secam", "System L: positive modulation")
    assert_reads(
        report,
        rf_blanking_level=(30 / peak, 0.1),
        rf_sync_level=(100 * (0.3 - 0.3 * gain) / peak, 0.1),
        icpm=(2 * gain, 0.1),
    )


@pytest.mark.parametrize(("system", "degrees", "top"), [("pal", 12, 1), ("pal", -1.5, 1), ("ntsc", -6, 0.9)])
def test_icpm_is_the_phase_of_the_top_tread_and_leaves_the_levels_alone(system, degrees, top):
    report = received(transmitted(system, icpm=degrees))
    assert_reads(report, icpm=(top * degrees, 0.15), rf_white_level=(12.5, 0.1))
    assert report.profiles["carrier_phase"] == pytest.approx(np.linspace(0, top * degrees, 6), abs=0.15)


def test_a_sound_carrier_off_its_place_with_a_loud_programme():
    vision = transmitted(sound_ratio=-200, carrier=0)
    seconds = np.arange(len(vision)) / RATE
    programme = 30e3 / 440 * np.sin(2 * np.pi * 440 * seconds) + 20e3 / 170 * np.sin(
        2 * np.pi * 170 * seconds
    )
    sound = 10 ** ((-6 - 16) / 20) * np.exp(1j * (2 * np.pi * 5_503_000 * seconds + programme))
    report = received(shifted(vision + sound, RATE, 61e3), clock_ppm=0)
    assert_reads(report, rf_sound_spacing=(5_503_000, 20), rf_sound_ratio=(-16, 0.1))
    assert report.measurements["snr_unweighted"].value > 75


def test_no_sound_carrier_is_no_reading():
    report = received(transmitted(sound_ratio=-200))
    assert "no sound carrier" in report.unavailable["rf_sound_ratio"]
    assert "no sound carrier" in report.unavailable["rf_sound_spacing"]


def test_video_faults_come_through_the_demodulator():
    faults = {"diff_gain": 8, "diff_phase": 4, "hum": 3}
    assert_reads(
        received(transmitted(faults=faults)), diff_gain_pp=(8, 0.3), diff_phase_pp=(4, 0.3), hum=(3, 0.15)
    )


def test_noise_reads_as_the_nyquist_slope_passes_it():
    iq, rms = transmitted(), 0.004
    # One-sided noise counts twice its power; over the slope, the sum of the squared gains falls short.
    band = 5e6 - 0.75e6 / 4
    bar = 10 ** (-6 / 20) * 0.875 * 0.7
    truth = 20 * np.log10(bar / np.sqrt(2 * rms**2 * band / RATE))
    report = received(iq + noise(len(iq), rms))
    assert_reads(report, snr_unweighted=(truth, 0.6), rf_white_level=(12.5, 0.4), icpm=(0, 1.5))


def test_phase_noise_and_drift_widen_the_uncertainty():
    iq = transmitted(icpm=4)
    seconds = (np.arange(len(iq)) - len(iq) / 2) / RATE
    wander = np.cumsum(np.random.default_rng(1).standard_normal(len(iq))) * np.radians(2) / 32  # 2° a line
    report = received(iq * np.exp(1j * (wander + np.pi * 1000 * seconds**2)), clock_ppm=0)
    assert_reads(
        report, icpm=(4, 1.5), rf_carrier_offset=(37e3, 30), rf_white_level=(12.5, 0.3), diff_gain_pp=(0, 0.6)
    )
    assert report.measurements["icpm"].uncertainty > 0.3


def test_an_overloaded_radio_gives_no_carrier_levels():
    report = received(2 * transmitted())
    assert "The radio is overloaded: turn its gain down." in report.notes
    for name in ("rf_blanking_level", "rf_white_level", "rf_sound_ratio", "rf_level"):
        assert "overloaded" in report.unavailable[name]
    assert "clipped" in report.unavailable["sync_amplitude_error"]


@pytest.mark.parametrize("system", ["pal", "ntsc"])
def test_fm_gives_volts_once_the_deviation_is_known(system):
    iq = transmitted(system, faults={"gain": -1}, modulation="fm", deviation=5e6)
    report = received(iq, deviation=5e6)
    assert f"{625 if system == 'pal' else 525}-line pre-emphasis" in report.notes[0]
    assert_reads(
        report,
        rf_deviation=(5 * 10 ** (-1 / 20), 0.01),
        rf_level=(-6, 0.05),
        insertion_gain=(-1, 0.01),
        chroma_luma_gain=(0, 0.2),
        chroma_luma_delay=(0, 1.5),
        multiburst_2=(0, 0.03),
        multiburst_4=(0, 0.03),
    )
    assert "FM" in report.unavailable["icpm"]


def test_fm_without_a_stated_deviation_or_with_its_sidebands_cut():
    report = received(transmitted(modulation="fm", deviation=8e6, radio_rate=12e6), 12e6)
    assert "--deviation" in report.unavailable["bar_amplitude"]
    assert "sidebands" in report.unavailable["diff_gain_pp"]
    assert_reads(report, rf_deviation=(8, 0.02))


PAL_CHROMA = ("chroma_luma_gain", "diff_gain_pp", "burst_amplitude_error")


@pytest.mark.parametrize(
    ("rate", "carrier", "lost", "kept"),
    [
        (12.5e6, 37e3, ("multiburst_5", "rf_sound_ratio"), (*PAL_CHROMA, "multiburst_4", "rf_sound_spacing")),
        (10e6, 37e3, (*PAL_CHROMA, "k_2t", "snr_weighted", "rf_sound_spacing"), ("multiburst_3",)),
        (8e6, -2.75e6, (), (*PAL_CHROMA, "multiburst_5", "k_2t", "rf_sound_ratio", "snr_weighted")),
        (2.4e6, 37e3, ("multiburst_2", "luma_nonlinearity", "bar_tilt"), ("hum",)),
    ],
)
def test_a_narrow_radio_loses_only_what_it_must(rate, carrier, lost, kept):
    report = received(transmitted(carrier=carrier, radio_rate=rate, icpm=1), rate, carrier=carrier)
    assert all("radio" in report.unavailable[name] for name in lost)
    assert set(kept) <= set(report.measurements)
    assert_reads(report, rf_white_level=(12.5, 0.1), icpm=(1, 0.1), multiburst_1=(0, 0.1))


def test_a_stronger_channel_on_each_side_is_kept_out():
    wanted = transmitted("ntsc", level=-20, icpm=2)
    others = [transmitted("pal-m", carrier=hertz, level=-14) for hertz in (-5.96e6, 6.04e6)]
    # A whole channel does not fit beside ours, so the radio's own filter has cut these short.
    report = received(wanted + sum(np.roll(each, 123_457) for each in others))
    assert report.system == "ntsc"
    assert_reads(report, rf_white_level=(12.5, 0.1), icpm=(1.8, 0.15), rf_sound_ratio=(-10, 0.1))
    assert report.measurements["snr_unweighted"].value > 65
