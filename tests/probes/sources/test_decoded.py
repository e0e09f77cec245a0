"""`.tbc` and `.composite` files."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest

from tests.support import needs
from tests.support.captures import BLANKING, WHITE, write_cvbs, write_tbc
from vitsmon.probes.sources import open_capture
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

DETECT = CaptureOptions()


@pytest.mark.parametrize("sqlite", [False, True])
@pytest.mark.parametrize(
    ("system", "rate", "white"),
    [("PAL", 17_734_375, 0.7), ("NTSC", 14_318_181.8, 0.7143), ("PAL-M", 14_302_447.6, 0.7143)],
)
def test_a_tbc_is_one_calibrated_waveform_at_the_line_locked_rate(tmp_path, system, rate, white, sqlite):
    waveform = write_tbc(tmp_path / "a.tbc", system, [0, 1, 0, 1], sqlite)
    with open_capture(tmp_path / "a.tbc", DETECT) as source:
        assert (source.system, source.length) == (system.lower(), len(waveform))
        assert source.digitiser.time_base_corrected
        assert source.digitiser.rate == pytest.approx(rate, abs=0.1)
        assert source.digitiser.volts_per_code * (WHITE - BLANKING) == pytest.approx(white, abs=1e-4)
        np.testing.assert_array_equal(source.read(10**7), waveform)


@pytest.mark.parametrize("system", ["PAL", "NTSC"])
@pytest.mark.parametrize("order", [[1, 0, 1], [0, 0, 1], [0, 1, 1, 0]])
def test_missing_fields_and_wrong_parity_drop_only_the_padding(tmp_path, system, order):
    waveform = write_tbc(tmp_path / "a.tbc", system, order)
    with open_capture(tmp_path / "a.tbc.json", DETECT) as source:
        np.testing.assert_array_equal(source.read(1000), waveform[:1000])
        assert source.skip(400_000) == 400_000
        np.testing.assert_array_equal(source.read(10**7), waveform[401_000:])


def test_subcarrier_locked_pal_keeps_its_four_extra_samples(tmp_path):
    write_tbc(tmp_path / "a.tbc", "PAL", [0, 1], isSubcarrierLocked=True)
    with open_capture(tmp_path / "a.tbc", DETECT) as source:
        assert (round(source.digitiser.rate), len(source.read(10**7))) == (17_734_475, 709_379)


@pytest.mark.parametrize("setup", [0, 0.075])
def test_blanking_is_found_under_black_with_or_without_set_up(tmp_path, setup):
    write_tbc(tmp_path / "a.tbc", "NTSC", [0, 1], black16bIre=BLANKING + setup * (WHITE - BLANKING))
    with open_capture(tmp_path / "a.tbc", DETECT) as source:
        assert source.digitiser.volts_per_code == pytest.approx(1 / 1.4 / (WHITE - BLANKING))


def test_the_headroom_that_vhs_decode_adds_to_its_levels_is_taken_out(tmp_path):
    write_tbc(tmp_path / "a.tbc", "NTSC", [0, 1], black16bIre=18048 * 0.9, white16bIre=WHITE * 1.1)
    with open_capture(tmp_path / "a.tbc", DETECT) as source:
        assert source.digitiser.volts_per_code == pytest.approx(1 / 1.4 / (WHITE - BLANKING))


def test_a_tbc_cut_short_mid_sample_with_long_utf16_metadata(tmp_path):
    path, metadata = tmp_path / "a.tbc", tmp_path / "a.tbc.json"
    waveform = write_tbc(path, "PAL", [0, 1, 0])
    path.write_bytes(path.read_bytes()[:-1001])
    metadata.write_text(" " * ((1 << 20) - 100) + metadata.read_text()[:-1], encoding="utf-16")
    with open_capture(path, DETECT) as source:
        np.testing.assert_array_equal(source.read(10**7), waveform[:-501])


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"fieldWidth": 0}, "fieldWidth"),
        ({"fieldHeight": 263}, "does not fit"),
        ({"white16bIre": 5}, "below blanking"),
    ],
)
def test_impossible_metadata_is_named(tmp_path, stated, words):
    write_tbc(tmp_path / "a.tbc", "PAL", [0], **stated)
    with pytest.raises(VitsmonError, match=words):
        open_capture(tmp_path / "a.tbc", DETECT)


def test_metadata_that_never_ends_is_refused(tmp_path):
    (tmp_path / "a.tbc").write_bytes(bytes(99))
    with closing(sqlite3.connect(tmp_path / "a.tbc.db")) as database:
        database.execute(
            "CREATE VIEW capture AS WITH r(n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT max(n) FROM r"
        )
    with pytest.raises(VitsmonError, match="not readable metadata"):
        open_capture(tmp_path / "a.tbc", DETECT)


@pytest.mark.parametrize(
    ("preset", "blanking", "white", "volts", "rate"),
    [
        ("PAL", 256, 844, 0.7, 17_734_475),
        ("NTSC", 240, 800, 0.7143, 14_318_182),
        ("PAL_M", 240, 800, 0.7143, 14_302_448),
    ],
)
@pytest.mark.parametrize("encoding", ["CVBS_U10_4FSC", "CVBS_U16_4FSC", "CVBS_TPG21_4FSC", "CVBS_S16_4FSC"])
def test_each_cvbs_encoding_is_calibrated(tmp_path, encoding, preset, blanking, white, volts, rate):
    codes = np.array([blanking, white, 1019])
    words = {
        "CVBS_U10_4FSC": codes.astype("<i2"),
        "CVBS_U16_4FSC": (codes * 64).astype("<u2"),
        "CVBS_TPG21_4FSC": ((codes - 508) * 64).astype("<i2"),
        "CVBS_S16_4FSC": ((codes - blanking) * 32).astype("<i2"),
    }[encoding]
    write_cvbs(tmp_path / "a.composite", words, preset, encoding)
    with open_capture(tmp_path / "a.composite", DETECT) as source:
        low, high, peak = source.read(9).astype(float)
        assert (high - low) * source.digitiser.volts_per_code == pytest.approx(volts, abs=1e-4)
        assert round(source.digitiser.rate) == rate
        assert (peak >= source.digitiser.clip_high) == (encoding != "CVBS_U10_4FSC")


@pytest.mark.parametrize(("encoding", "rate"), [("RAW_S16_28M", 28_636_360), ("RAW_S16_40M", 40e6)])
def test_raw_cvbs_is_uncalibrated(tmp_path, encoding, rate):
    write_cvbs(tmp_path / "a.composite", np.arange(9, dtype="<i2"), "PAL", encoding, "NONSTANDARD_RAW")
    with open_capture(tmp_path / "a.composite", DETECT) as source:
        found = source.digitiser
        assert (found.rate, found.volts_per_code, found.time_base_corrected) == (rate, None, False)


@pytest.mark.parametrize(
    ("presets", "words"),
    [
        (("SECAM", "CVBS_U10_4FSC"), "SECAM"),
        (("PAL", "CVBS_U12"), "CVBS_U12"),
        (("PAL", "CVBS_U10_4FSC", "NONSTANDARD_TBC_LOCKED"), "--rate"),
    ],
)
def test_an_unknown_preset_is_never_guessed(tmp_path, presets, words):
    write_cvbs(tmp_path / "a.composite", np.arange(9, dtype="<i2"), *presets)
    with pytest.raises(VitsmonError, match=words):
        open_capture(tmp_path / "a.composite", DETECT)


@pytest.mark.parametrize(
    ("name", "samples"),
    [
        ("pal-disc.tbc", 625 * 1135),
        ("ntsc-disc.tbc", 3 * 525 * 910),
        ("ntsc-unknown-line.tbc", 525 * 910),
        ("ntsc-generator.composite", 2 * 525 * 910),
    ],
)
def test_real_files_hold_whole_frames(name, samples):
    with open_capture(needs.shared(f"captures/{name}"), DETECT) as source:
        assert len(source.read(10**7)) == source.length == samples
