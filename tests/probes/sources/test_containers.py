"""WAV, FLAC and SigMF, as other people's tools write them."""

import json
import subprocess
import wave

import numpy as np
import pytest

from tests.support import needs
from vitsmon.probes.sources import open_capture
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

DETECT = CaptureOptions()
WORDS = (np.sin(np.arange(2_500_000) / 41) * 20_000).astype("<i2")


def write_wav(path, codes, rate):
    with wave.open(str(path), "wb") as file:
        file.setparams((codes.ndim, codes.itemsize, rate, 0, "NONE", ""))
        file.writeframes(codes.tobytes())
    return path


@pytest.mark.parametrize(("codes", "format"), [(WORDS, "s16"), (((WORDS >> 8) + 128).astype("u1"), "u8")])
def test_a_wav_header_in_kilohertz(tmp_path, codes, format):
    with open_capture(write_wav(tmp_path / "capture.bin", codes, 28_636), DETECT) as source:
        assert (source.digitiser.format, source.digitiser.rate) == (format, 28.636e6)
        assert source.digitiser.clock_ppm > 200 + 12.7  # 28.636363 MHz was rounded
        np.testing.assert_array_equal(source.read(100), codes[:100])
        assert source.skip(2_300_000) == 2_300_000
        np.testing.assert_array_equal(source.read(10**6), codes[2_300_100:])


def test_a_stereo_wav_is_iq_at_its_stated_rate(tmp_path):
    pairs = WORDS[:2000].reshape(-1, 2)
    with open_capture(write_wav(tmp_path / "a.wav", pairs, 20_000_000), DETECT) as source:
        assert (source.digitiser.format, source.digitiser.rate) == ("cs16", 20e6)
        np.testing.assert_array_equal(source.read(5000), pairs)


def test_a_wav_cut_short_and_a_rate_that_overrides_it(tmp_path):
    path = write_wav(tmp_path / "a.wav", WORDS[:5000], 28_636)
    path.write_bytes(path.read_bytes()[:-1001])
    with open_capture(path, CaptureOptions(rate=28_636_363)) as source:
        assert (source.digitiser.rate, source.digitiser.clock_ppm) == (28_636_363, 200)
        np.testing.assert_array_equal(source.read(5000), WORDS[:4499])


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("cut", [0, 777])
def test_flac_from_ffmpeg_with_or_without_its_length_and_its_end(tmp_path, piped, cut):
    path = tmp_path / "a.flac"
    command = [
        needs.program("ffmpeg"),
        *["-v", "error", "-f", "s16le", "-ar", "40000", "-i", "-", "-compression_level", "0", "-f", "flac"],
    ]
    made = subprocess.run(
        [*command, "-" if piped else path], input=WORDS.tobytes(), capture_output=True, check=True
    )
    data = made.stdout or path.read_bytes()
    path.write_bytes(data[: len(data) - cut])
    with open_capture(path, DETECT) as source:
        assert (source.digitiser.rate, source.length) == (40e6, None if piped else len(WORDS))
        assert source.skip(2_200_000) == 2_200_000
        rest = source.read(10**6)
    assert len(rest) >= 300_000 - (70_000 if cut else 0)
    np.testing.assert_array_equal(rest, WORDS[2_200_000:][: len(rest)])


def write_sigmf(tmp_path, values, datatype, **about):
    values.tofile(tmp_path / "a.sigmf-data")
    fields = {"datatype": datatype, "sample_rate": 2e7, "version": "1.2.0", **about}
    described = {"global": {f"core:{key}": value for key, value in fields.items()}}
    (tmp_path / "a.sigmf-meta").write_text(json.dumps(described | {"captures": [], "annotations": []}))
    return tmp_path / "a.sigmf-meta"


@pytest.mark.parametrize(
    ("datatype", "stored", "format", "scale"),
    [
        ("ru8", "u1", "u8", 1),
        ("ri16_le", "<i2", "s16", 1),
        ("ri16_be", ">i2", "s16", 1),
        ("rf64_le", "<f8", "f32", 1),
        ("ri32_le", "<i4", "f32", 2**-31),
        ("ci8", "i1", "cs8", 1),
        ("cu8", "u1", "cu8", 1),
        ("ci16_le", "<i2", "cs16", 1),
        ("cf32_le", "<f4", "cf32", 1),
        ("cf32_be", ">f4", "cf32", 1),
    ],
)
def test_sigmf_datatypes(tmp_path, datatype, stored, format, scale):
    with open_capture(write_sigmf(tmp_path, np.arange(100).astype(stored), datatype), DETECT) as source:
        assert (source.digitiser.format, source.digitiser.rate) == (format, 2e7)
        source.skip(10)
        np.testing.assert_array_equal(
            source.read(999).ravel(), np.arange(20 if datatype[0] == "c" else 10, 100) * scale
        )


def test_the_first_of_several_sigmf_channels(tmp_path):
    write_sigmf(tmp_path, np.arange(12, dtype="i1"), "ci8", num_channels=2)
    with open_capture(tmp_path / "a.sigmf-data", DETECT) as source:
        assert source.read(9).tolist() == [[0, 1], [4, 5], [8, 9]]


def test_an_archive_from_the_sigmf_library(tmp_path):
    import sigmf

    sigmf.sigmffile.fromfile(str(write_sigmf(tmp_path, WORDS[:1000], "ci16_le"))).archive(
        str(tmp_path / "b.sigmf")
    )
    with open_capture(tmp_path / "b.sigmf", DETECT) as source:
        np.testing.assert_array_equal(source.read(9999).ravel(), WORDS[:1000])


@pytest.mark.parametrize(
    ("about", "words"),
    [({"datatype": "cf16"}, "datatype"), ({"sample_rate": None}, "--rate"), ({"dataset": "../a"}, "dataset")],
)
def test_bad_sigmf_metadata_is_named(tmp_path, about, words):
    with pytest.raises(VitsmonError, match=words):
        open_capture(write_sigmf(tmp_path, WORDS[:10], **{"datatype": "ci8", **about}), DETECT)
