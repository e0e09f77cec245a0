"""`vitsmon digital`, with ffmpeg as the path under test."""

import json
import subprocess

import pytest

from tests.support import needs
from tests.support.collecting import collecting
from tests.support.processes import vitsmon
from vitsmon.analytics.digital import check
from vitsmon.collector.enrolment import enrol
from vitsmon.collector.ingest.worker import ANALYSER
from vitsmon.probes.digital import cut_whole, open_frames
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.signals.digital import encode_frames, find_pattern

Y4M = ("-pix_fmt", "yuv422p", "-f", "yuv4mpegpipe")


def ffmpeg(data, *arguments, before=()):
    command = [needs.program("ffmpeg"), "-v", "error", *before, "-i", "-", *arguments, "-"]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


@pytest.fixture
def through(tmp_path):
    def run(signal, *path):
        sent = b"".join(encode_frames(find_pattern(signal), 2, "y4m"))
        data = ffmpeg(ffmpeg(sent, *path, "-f", "nut"), *Y4M) if "-c:v" in path else ffmpeg(sent, *path, *Y4M)
        (tmp_path / "out").write_bytes(data)
        with open_frames(tmp_path / "out", CaptureOptions()) as source:
            result = check(cut_whole(source))
        assert result.pattern is find_pattern(signal)
        return result

    return run


def test_a_lossless_codec_is_clean(through):
    result = through(9, "-c:v", "ffv1")
    assert (result.bit_exact, result.findings) == (True, ())


@pytest.mark.parametrize("signal", [4, "bars-75"])
@pytest.mark.parametrize(("ranges", "gain"), [("tv:out_range=pc", 255 / 219), ("pc:out_range=tv", 219 / 255)])
def test_a_range_conversion(through, signal, ranges, gain):
    result = through(signal, "-vf", f"scale=in_range={ranges}")
    assert result.findings[0] == "range-conversion"
    assert not {"lossy", "crop", "shift", "stuck-bits"} & set(result.findings)
    assert ("reserved-codes" in result.findings) == (gain > 1)
    reading = result.report.measurements["digital_luma_gain"]
    assert reading.value == pytest.approx(100 * (gain - 1), abs=max(reading.uncertainty, 0.1))


@pytest.mark.parametrize(
    ("filters", "findings"),
    [
        ("crop=700:ih:12:0,pad=720:ih:12:0", ("crop",)),
        ("crop=700:ih:12:0", ("crop",)),
        ("crop=700:ih:12:0,scale=720:ih", ("rescaled", "crop")),
    ],
)
def test_a_crop(through, filters, findings):
    result = through(10, "-vf", filters)
    assert result.findings == findings
    assert "The line is cropped by 12 samples at the start and 8 samples at the end." in result.report.notes


@pytest.mark.parametrize("signal", [5, 9, 11, "bars-100"])
def test_a_plane_swap(through, signal):
    assert through(signal, "-vf", "shuffleplanes=0:2:1").findings == ("chroma-swap",)


@pytest.mark.parametrize("codec", [("mpeg2video", "-q:v", "6"), ("libx264", "-crf", "28")])
def test_a_lossy_codec(through, codec):
    assert through("bars-75", "-c:v", *codec).findings == ("lossy",)


def test_a_chroma_shift(through):
    result = through("bars-100", "-vf", "chromashift=cbh=1:crh=1")
    assert result.findings == ("chroma-delay",)
    assert result.report.measurements["digital_chroma_delay"].value == pytest.approx(1e3 / 6.75)


def test_a_wrong_colour_matrix(through):
    assert "levels" in through("bars-75", "-vf", "colormatrix=bt601:bt709").findings


def test_ffmpeg_reads_both_files_as_the_same_picture(tmp_path):
    for name in ("a.uyvy", "a.y4m"):
        assert (
            vitsmon("digital", "generate", 9, tmp_path / name, "--frames", 2, "--height", 480).returncode == 0
        )
    raw = ffmpeg((tmp_path / "a.y4m").read_bytes(), "-pix_fmt", "uyvy422", "-f", "rawvideo")
    assert raw == (tmp_path / "a.uyvy").read_bytes()
    assert len(raw) == 2 * 480 * 1440
    assert (
        "Signal: multiplex-ramp (No. 9), 2 frames\nBit-exact"
        in vitsmon("digital", "check", tmp_path / "a.uyvy").stdout
    )


def test_a_pipe_with_json_and_limits():
    sent = vitsmon("digital", "generate", "bars-75", "-", "--frames", 3, text=False).stdout
    raw = ("-f", "rawvideo", "-pix_fmt", "uyvy422")
    swapped = ffmpeg(sent, "-vf", "format=yuv422p,shuffleplanes=0:2:1", *raw, before=(*raw, "-s", "720x576"))
    result = vitsmon(
        "digital", "check", "-", "--json", "--limits", "default", input=swapped + b"x", text=False
    )
    found = json.loads(result.stdout)
    assert (result.returncode, found["signal"], found["findings"]) == (1, "bars-75", ["chroma-swap"])
    assert found["measurements"]["digital_chroma_swap"]["status"] == "alarm"
    assert b"1 bytes into a frame" in result.stderr


def test_exit_status_of_a_picture_and_of_an_empty_file(tmp_path):
    picture = ffmpeg(
        b"".join(encode_frames(find_pattern(4), 1, "y4m")), "-vf", "transpose,scale=720:576", *Y4M
    )
    result = vitsmon("digital", "check", "-", input=picture, text=False)
    assert (result.returncode, b"no test signal" in result.stderr) == (3, True)
    (tmp_path / "empty.uyvy").touch()
    result = vitsmon("digital", "check", tmp_path / "empty.uyvy")
    assert (result.returncode, "no whole frame" in result.stderr) == (2, True)


def test_a_probe_watches_a_path_and_its_fault_raises_an_alarm(tmp_path):
    sent = b"".join(encode_frames(find_pattern("bars-75"), 8, "y4m"))
    (tmp_path / "path.y4m").write_bytes(ffmpeg(sent, "-vf", "shuffleplanes=0:2:1", *Y4M))
    with collecting(tmp_path, "[ingest]\nworkers = 1", ANALYSER) as collector:
        enrol("sdi", collector.data_dir, [collector.endpoint], tmp_path / "sdi.toml")
        options = ("--loop", "--count", 3, "--interval", 0.4)
        assert vitsmon("probe", tmp_path / "sdi.toml", tmp_path / "path.y4m", *options).returncode == 0
        alarms = {alarm.measurement: alarm.severity for alarm in collector.store.alarms.open("sdi")}
    assert alarms == {"digital_chroma_swap": "alarm", "digital_wrong_samples": "caution"}
