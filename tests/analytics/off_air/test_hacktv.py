"""Signals from hacktv. The levels are those of its modes, and the rates give whole samples to a line."""

import numpy as np
import pytest

from tests.support.off_air import assert_reads, hacktv, received, shifted, vestigial

NICAM = ", and NICAM"


def sound_ratio(mode, rate):
    """From hacktv's output with and without its first sound carrier."""
    vision, both = (hacktv(mode, rate, flag, seconds=0.001) for flag in ("--noaudio", "--nonicam"))
    return 20 * np.log10(np.abs(both - vision).mean() / np.abs(vision).max())


@pytest.mark.parametrize(
    ("mode", "flags", "rate", "offset", "system", "name", "second", "levels", "spacing"),
    [
        ("i", (), 16e6, 125e3, "pal", "I", NICAM, (76, 20), 5_999_600),
        ("g", (), 20e6, -249e3, "pal", "B/G", NICAM, (76, 20), 5.5e6),
        ("g", ("--a2stereo",), 16e6, 9e3, "pal", "B/G", ", and A2", (76, 20), 5.5e6),
        ("pal-d", (), 18e6, 4e4, "pal", "D/K", NICAM, (76, 20), 6.5e6),
        ("m", (), 13.5e6, -2e4, "ntsc", "M", "", (75, 12.5), 4.5e6),
        ("l", (), 18e6, 7e4, "secam", "L", NICAM, (30, 100), 6.5e6),
    ],
)
def test_each_system_is_named_and_its_sound_is_kept_out(
    mode, flags, rate, offset, system, name, second, levels, spacing
):
    report = received(0.7 * shifted(vestigial(hacktv(mode, rate, *flags), rate), rate, offset), rate)
    sense = "positive" if name == "L" else "negative"
    assert report.system == system
    assert report.notes[0] == f"System {name}: {sense} modulation, sound at +{spacing / 1e6:.1f} MHz{second}."
    assert_reads(
        report,
        rf_blanking_level=(levels[0], 0.1),
        rf_white_level=(levels[1], 0.1),
        rf_carrier_offset=(offset, 0.5),
        rf_sound_spacing=(spacing, 5),
        icpm=(0, 0.05),
        luma_nonlinearity=(0, 0.15),
        multiburst_3=(0, 0.03),
    )
    if name != "L":
        assert_reads(report, rf_sound_ratio=(sound_ratio(mode, rate), 0.05), diff_gain_pp=(0, 0.4))
    assert report.measurements["snr_unweighted"].value > 75


def test_a_sound_carrier_folded_over_by_the_radio_is_not_taken_for_a_mirrored_one():
    report = received(0.7 * shifted(hacktv("g", 10e6), 10e6, 3e4), 10e6)
    assert_reads(report, rf_carrier_offset=(3e4, 0.5))
    assert "within the band of the radio" in report.unavailable["rf_sound_ratio"]


@pytest.mark.parametrize(
    ("mode", "flags", "words", "bar", "packet"),
    [
        ("pal-fm", (), "FM without pre-emphasis.", 700, 2e6),
        ("pal-fm", ("--filter",), "FM with the 625-line pre-emphasis of CCIR 405.", 700, 2e6),
        ("ntsc-fm", ("--filter",), "FM with the 525-line pre-emphasis of CCIR 405.", 714.3, 2e6),
    ],
)
def test_fm_is_recognised_with_or_without_pre_emphasis(mode, flags, words, bar, packet):
    rate = 20.25e6
    iq = 0.7 * hacktv(mode, rate, "-D", "8000000", *flags)
    report = received(iq + 0.02j * iq.conj() + 0.02, rate, deviation=8e6)
    assert report.notes[0] == words
    assert_reads(report, bar_amplitude=(bar, 0.5), rf_deviation=(8, 0.02), luma_nonlinearity=(0, 0.15))
    # hacktv adds up its phase sample by sample, which raises high frequencies by x / sin x.
    boost = -20 * np.log10(np.sinc(packet / rate))
    assert report.measurements["multiburst_3"].value == pytest.approx(boost, abs=0.05)
    assert report.measurements["snr_unweighted"].value > 75
