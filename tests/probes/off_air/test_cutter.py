"""Finding the channel, what the snapshot keeps, and what is said when there is nothing to find."""

import numpy as np
import pytest

from tests.support.off_air import RATE, assert_reads, cut, cutter, noise, received, shifted, transmitted
from vitsmon import measure
from vitsmon.analytics.analyse import analyse
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.signals.off_air import to_iq_codes
from vitsmon.signals.off_air.receiver import Receiver


@pytest.mark.parametrize("format", ["cu8", "cs8", "cs16", "cf32"])
def test_the_snapshot_holds_the_codes_that_were_received(format):
    iq = transmitted(level=-3)
    codes, snapshot = to_iq_codes(iq, format), cut(iq, format=format)
    rows, margin = snapshot.arrays["samples_iq"], snapshot.header.detail["margin"]
    assert rows.dtype == codes.dtype
    for row, place in zip(rows, snapshot.arrays["samples_at"], strict=True):
        assert np.array_equal(row, codes[place - margin :][: len(row)])
    assert_reads(analyse(snapshot), rf_white_level=(12.5, 0.3), rf_level=(-3, 0.05))


@pytest.mark.parametrize("offset", [400, 15_625, 125e3], ids=["slow", "line rate", "eighth harmonic"])
def test_the_radios_dc_and_image_are_taken_out_even_where_a_sideband_falls_on_them(offset):
    iq = transmitted(carrier=offset, icpm=3)
    report = received(iq.real * 1.03 + 1j * (iq.imag + 0.04 * iq.real) + (0.04 - 0.03j))
    assert_reads(report, rf_white_level=(12.5, 0.05), icpm=(3, 0.05), bar_tilt=(0, 0.05), hum=(0, 0.05))
    assert report.measurements["snr_unweighted"].value > 75


def test_a_dc_offset_larger_than_the_carrier():
    assert_reads(
        received(0.2 * transmitted() + 0.3), rf_carrier_offset=(37e3, 0.5), rf_white_level=(12.5, 0.1)
    )


def test_a_carrier_on_the_tuned_frequency_is_measured_with_a_warning():
    report = received(transmitted(carrier=0))
    assert_reads(report, rf_carrier_offset=(0, 0.5), rf_white_level=(12.5, 0.1))
    assert any("tune some kHz away" in note for note in report.notes)


@pytest.mark.parametrize("sound", [-13, -200])
def test_swapped_i_and_q_read_the_same(sound):
    iq = transmitted(icpm=3, sound_ratio=sound)
    report = received(1j * (iq + noise(len(iq), 0.002)).conj())
    assert_reads(report, rf_carrier_offset=(37e3, 0.5), icpm=(3, 0.6), multiburst_4=(0, 0.3))
    assert any("mirrored" in note for note in report.notes)


def test_noisy_fm_is_not_taken_for_positive_am():
    iq = transmitted(modulation="fm", deviation=5e6)
    iq += noise(len(iq), 0.12)
    assert received(iq).notes[0].startswith("FM with the 625-line")
    with pytest.raises(NoSignalError, match="no AM vision signal"):
        received(iq, modulation="am")


def test_the_lock_holds_in_heavy_noise():
    iq = transmitted()
    report = received(iq + noise(len(iq), 0.08))
    assert report.test_lines[17] == "itu-17"
    assert_reads(report, rf_carrier_offset=(37e3, 2), rf_sound_ratio=(-13, 0.3))


def test_once_locked_only_a_part_of_the_block_is_demodulated(monkeypatch):
    codes, taker = to_iq_codes(transmitted(), "cs16"), cutter(full_field=False)
    taker.cut(codes, 0, 2)
    touched, tuned = [], Receiver.tuned
    monkeypatch.setattr(Receiver, "tuned", lambda self, rows: touched.append(rows.size) or tuned(self, rows))
    assert taker.cut(codes, len(codes), 2).snapshot.header.frames == 2
    assert 0 < sum(touched) < 0.7 * codes.size


def test_a_radio_that_is_retuned_between_blocks_is_followed():
    taker, position = cutter(), 0
    for settings in ({"carrier": 37e3}, {"carrier": 52_625}, {"carrier": -2e5, "standard": "i"}):
        codes = to_iq_codes(transmitted(**settings), "cs16")
        report = analyse(taker.cut(codes, position, 2).snapshot)
        assert_reads(report, rf_carrier_offset=(settings["carrier"], 0.5))
        position += len(codes)
    assert report.notes[0].startswith("System I:")


def test_a_carrier_far_from_the_tuning_is_pointed_out():
    with pytest.raises(NoSignalError, match=r"try --carrier=-2\.75M"):
        received(transmitted(carrier=-2.75e6))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: noise(500_000, 0.1), "no vision carrier within 250 kHz"),
        (lambda: shifted(np.full(500_000, 0.5), RATE, 4e4), "no field sync"),
        (lambda: np.zeros(500_000), "same value"),
        (lambda: np.full(500_000, np.nan), "not numbers"),
        (lambda: transmitted()[:5000], "too few samples"),
    ],
)
def test_what_is_no_channel_is_explained(make, words):
    with pytest.raises(NoSignalError, match=words):
        received(make(), format="cf32")


def test_the_wrong_sign_is_explained():
    with pytest.raises(NoSignalError, match="probably cu8, not cs8"):
        measure(to_iq_codes(transmitted(), "cu8").view(np.int8), rate=RATE, format="cs8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rate": 1e6}, "2M to 150M"),
        ({"carrier": "471.25M"}, "distance from the tuned frequency"),
        ({"system": "d2-mac"}, "only composite"),
        ({"deviation": 16}, "did you mean 16M"),
        ({"deviation": 16e6, "modulation": "am"}, "is for FM"),
    ],
)
def test_options_that_cannot_be_right_are_refused(options, words):
    with pytest.raises(VitsmonError, match=words):
        cutter(**options)
