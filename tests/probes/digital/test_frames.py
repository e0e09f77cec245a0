import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.digital import DIGITISER, frames_of, snapshot_of
from vitsmon.analytics.analyse import analyse
from vitsmon.probes.digital import DigitalCutter, open_frames
from vitsmon.probes.digital.y4m import parse_header
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.signals.digital import encode_frames, find_pattern


def opened(path, data):
    path.write_bytes(data)
    return open_frames(path, CaptureOptions())


@pytest.mark.parametrize("container", ["uyvy", "y4m"])
@pytest.mark.parametrize(("height", "rate"), [(576, 25), (480, 30000 / 1001)])
def test_reading_and_skipping(tmp_path, container, height, rate):
    pattern = find_pattern(9)
    with opened(tmp_path / "a", b"".join(encode_frames(pattern, 4, container, height))) as source:
        assert (source.length, source.digitiser.rate) == (4, pytest.approx(rate))
        assert source.skip(1) == 1
        assert np.array_equal(source.read(2), np.tile(pattern.line, (2, height, 1)))
        assert (source.skip(5), len(source.read(1)), source.leftover) == (1, 0, 0)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is not Y4M"),
        (b"YUV4MPEG2 W720 H576 C420jpeg\n", "yuv422p"),
        (b"YUV4MPEG2 W720 H576 C422p10\n", "8-bit"),
        (b"YUV4MPEG2 W1920 H1080 C422\n", "1920 × 1080"),
        (b"YUV4MPEG2 W720 C422\n", "damaged"),
        (b"YUV4MPEG2 W720 H576 C422\njunk\n", "frame 1 has no FRAME"),
    ],
)
def test_bad_y4m(tmp_path, data, message):
    with pytest.raises(VitsmonError, match=message), opened(tmp_path / "a.Y4M", data) as source:
        source.read(1)


@given(st.text("WHFC 0247:-x", max_size=16))
def test_any_header_is_refused_or_sane(tail):
    try:
        raster = parse_header(f" W720 H576 C422 {tail}\n".encode(), "a")
    except VitsmonError as error:
        assert str(error).startswith("a ")
    else:
        assert 0 < raster.width * raster.height <= 720 * 625
        assert 0 < raster.rate <= 1000


def test_snapshots_are_small():
    clean = frames_of("bars-75", 8, 576)
    assert len(codec.encode(snapshot_of(clean))) < 2_000
    noisy = clean + np.random.default_rng(0).integers(-4, 5, clean.shape)
    assert len(codec.encode(snapshot_of(noisy))) < 45_000


def test_black_is_a_loss_of_signal_except_just_after_the_white_of_signal_2():
    cutter = DigitalCutter(DIGITISER, CaptureOptions())
    black = np.tile(np.uint8([128, 16]), (1, 48, 720))
    cutter.cut(frames_of(2).astype(np.uint8), 0, 8)
    report = analyse(cutter.cut(black, 125, 8).snapshot)
    assert report.measurements["digital_wrong_samples"].value == 0
    with pytest.raises(NoSignalError, match="black"):
        cutter.cut(black, 25 * 20, 8)
    cutter.cut(frames_of("bars-75").astype(np.uint8), 1000, 8)
    with pytest.raises(NoSignalError, match="black"):
        cutter.cut(black, 1010, 8)
