import os
import threading
from itertools import cycle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vitsmon.probes.sources import from_array, open_capture
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

TYPES = {"u8": "u1", "s8": "i1", "u16": "<u2", "s16": "<i2", "f32": "<f4"}
TYPES |= {"cu8": "u1", "cs8": "i1", "cs16": "<i2", "cf32": "<f4"}


def options(format=None, **more):
    return CaptureOptions(rate=27e6, format=format, **more)


def through_fifo(path, pieces):
    def write():
        with path.open("wb", buffering=0) as pipe:
            for piece in pieces:
                pipe.write(piece)

    os.mkfifo(path)
    threading.Thread(target=write, daemon=True).start()
    return path


@pytest.mark.parametrize("format", TYPES)
@pytest.mark.parametrize("live", [False, True])
def test_codes_come_unchanged_and_a_cut_last_sample_is_left_out(tmp_path, format, live):
    shape = (5000, 2) if format.startswith("c") else 5000
    codes = np.random.default_rng(1).integers(0, 120, shape).astype(TYPES[format])
    data = codes.tobytes() + bytes(codes[0].nbytes - 1)
    path = tmp_path / "capture"
    if live:
        through_fifo(path, (data[at : at + 333] for at in range(0, len(data), 333)))
    else:
        path.write_bytes(data)
    with open_capture(path, options(format)) as source:
        assert (source.live, source.length) == (live, None if live else 5000)
        np.testing.assert_array_equal(source.read(1001), codes[:1001])
        assert source.skip(2000) == 2000
        np.testing.assert_array_equal(source.read(9999), codes[3001:])
        assert (len(source.read(5)), source.skip(5)) == (0, 0)


@given(st.lists(st.integers(0, 400), max_size=12))
def test_any_run_of_reads_and_skips_keeps_its_place(tmp_path_factory, steps):
    path = tmp_path_factory.mktemp("raw") / "ramp.u16"
    np.arange(1500, dtype="<u2").tofile(path)
    at = 0
    with open_capture(path, options()) as source:
        for step, reading in zip(steps, cycle([True, False])):
            end = min(at + step, 1500)
            if reading:
                assert source.read(step).tolist() == list(range(at, end))
            else:
                assert source.skip(step) == end - at
            at = end
        assert source.rewind()
        assert source.read(2).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("format", "volts", "rails"),
    [
        ("u8", 2 / 256, (0, 255)),
        ("s8", 2 / 256, (-128, 127)),
        ("s16", 2 / 65536, (-32768, 32767)),
        ("f32", 1, (None, None)),
    ],
)
def test_full_scale_spans_the_whole_code_range(format, volts, rails):
    codes = np.arange(100).astype(TYPES[format])
    digitiser = from_array(codes, options(full_scale=2)).digitiser
    assert (digitiser.format, digitiser.volts_per_code) == (format, volts)
    assert (digitiser.clip_low, digitiser.clip_high) == rails
    assert from_array(codes, options()).digitiser.volts_per_code is None


def test_a_device_is_live():
    with open_capture("/dev/zero", options("u8")) as source:
        assert (source.live, source.skip(10**6), len(source.read(7))) == (True, 10**6, 7)


SWING = np.sin(np.arange(50_000) / 37)


@pytest.mark.parametrize(
    ("codes", "rails"),
    [
        (np.clip(SWING * 600 + 512, 0, 1023).astype("<u2"), (0, 1023)),
        (np.clip(SWING * 600 + 512, 0, 1023).astype("<i2"), (0, 1023)),
        (np.clip(SWING * 600, -512, 511).astype("<i2"), (-512, 511)),
        (np.clip(SWING * 3000, -2048, 2047).astype("<i2"), (-2048, 2047)),
        (np.clip(SWING * 600 + 512, 0, 1023).astype("<u2") << 6, (0, 1023 << 6)),
        (np.clip(SWING * 600, -512, 511).astype("<i2") << 6, (-32768, 511 << 6)),
        ((SWING * 400).astype("<i2"), (-32768, 32767)),
        (np.zeros(1000, "<i2"), (-32768, 32767)),
    ],
)
def test_a_narrow_converter_clips_at_its_own_rails(tmp_path, codes, rails):
    path = tmp_path / f"capture.{'u' if codes.dtype.kind == 'u' else 's'}16"
    codes.tofile(path)
    with open_capture(path, options()) as source:
        assert (source.digitiser.clip_low, source.digitiser.clip_high) == rails


def test_a_rail_is_withdrawn_when_a_later_code_passes_it(tmp_path):
    parts = [np.clip(SWING * 600, -512, 511).astype("<i2"), (SWING * 700).astype("<i2")]
    with open_capture(through_fifo(tmp_path / "fifo", map(bytes, parts)), options("s16")) as source:
        source.read(len(SWING))
        assert source.digitiser.clip_high == 511
        source.read(len(SWING))
        assert (source.digitiser.clip_low, source.digitiser.clip_high) == (-32768, 32767)


@pytest.mark.parametrize("size", [400, 20_000])
def test_a_pipe_whose_writer_restarts_mid_sample_is_realigned(tmp_path, size):
    codes = (SWING * size).astype("<i2")
    pieces = [codes.tobytes(), b"\x01", np.tile(codes, 2).tobytes()]
    with open_capture(through_fifo(tmp_path / "fifo", pieces), options("s16")) as source:
        source.read(len(codes))
        np.testing.assert_array_equal(source.read(len(codes)), codes)


def test_eight_bit_codes_at_the_top_of_their_words_are_not_taken_for_a_slip(tmp_path):
    first, second = (SWING * 20_000).astype("<i2"), (SWING * 100).astype("<i2") << 8
    with open_capture(through_fifo(tmp_path / "fifo", map(bytes, (first, second))), options("s16")) as source:
        source.read(len(first))
        np.testing.assert_array_equal(source.read(len(second)), second)


def test_arrays_of_other_types():
    iq = from_array(np.array([1 + 2j, 3 - 4j]), options())
    assert (iq.digitiser.format, iq.read(5).tolist()) == ("cf32", [[1, 2], [3, -4]])
    listed = from_array([0, 255], options("u8"))
    assert listed.read(2).dtype == np.uint8
    assert from_array(np.array([1, 2], ">i2"), options()).read(2).tolist() == [1, 2]


@pytest.mark.parametrize(
    ("samples", "given", "words"),
    [
        ([], options(), "no samples"),
        (np.zeros((4, 3)), options(), "shaped"),
        ([0, 256], options("u8"), "outside the range"),
        ([0, 1], options(full_scale=2), "give the format"),
        (np.zeros(4, "u1"), options("s16"), "holds u8"),
        (np.zeros(4), CaptureOptions(), "--rate"),
    ],
)
def test_an_unusable_array_is_explained(samples, given, words):
    with pytest.raises(VitsmonError, match=words):
        from_array(samples, given)


@pytest.mark.parametrize(
    ("name", "data", "given", "words"),
    [
        ("absent.u8", None, options(), "No such file"),
        ("empty.u8", b"", options(), "is empty"),
        ("short.s16", b"\0", options(), "no samples"),
        ("a.raw", bytes(99), CaptureOptions(), "--format .* and --rate"),
        ("a.raw", bytes(99), CaptureOptions(format="u8"), "give --rate"),
        ("a.u8", bytes(99), CaptureOptions(rate=28.636), "did you mean --rate 28.636M"),
        ("a.u8", bytes(99), CaptureOptions(rate=28636), "did you mean --rate 28.636M"),
        ("a.gz", b"\x1f\x8b\x08" + bytes(9), options(), "unpack"),
        ("a.ldf", b"OggS", options(), "ld-decode"),
        ("a.tbc", bytes(99), options(), "a.tbc.json or a.tbc.db"),
        ("a.composite", bytes(99), options(), "a.meta"),
        ("a.wav", b"RIFF\0\0\0\0WAVE", options(), "cut short"),
        ("a.sigmf", bytes(range(99)), options(), "archive"),
        ("a.sigmf-data", bytes(99), options(), "a.sigmf-meta"),
        ("a.csv", b"just\nwords\n", options(), "no columns"),
    ],
)
def test_an_unreadable_capture_gets_one_line_and_status_2(tmp_path, name, data, given, words):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    with pytest.raises(VitsmonError, match=words) as caught:
        open_capture(tmp_path / name, given)
    assert (caught.value.exit_status, str(caught.value).count("\n")) == (2, 0)


def test_a_missing_option_is_reported_without_waiting_for_a_fifo_writer(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    with pytest.raises(VitsmonError, match="--rate"):
        open_capture(tmp_path / "fifo", CaptureOptions(format="u8"))
