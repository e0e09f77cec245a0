import signal
import subprocess
import threading
import time

import numpy as np
import pytest

from tests.support.network import RATE, RAW, video
from tests.support.processes import VITSMON, eventually, running, vitsmon
from tests.support.sink import Sink, station_for
from vitsmon.analytics.analyse import analyse
from vitsmon.probes.runner import Probe
from vitsmon.probes.sources import from_array
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.reference import Reference, save_reference
from vitsmon.schemas.station import write_station

FRAME = int(RATE / 25)


@pytest.fixture
def sink():
    with Sink() as made:
        yield made


@pytest.fixture
def probe(sink, tmp_path):
    def make(samples, **settings):
        config = station_for(sink.address, spool=tmp_path / "spool", **settings)
        return Probe(config, lambda: from_array(samples, CaptureOptions(rate=RATE, full_scale=2)))

    return make


def bars(sink):
    return [analyse(snapshot).measurements["bar_amplitude"].value for snapshot in sink.snapshots]


def test_a_recording_is_played_at_its_real_speed(probe, sink):
    steps = np.concatenate([video(), video(gain=-2), video(gain=0.5)])
    started, now = time.monotonic(), time.time()
    probe(steps, interval=0.16, frames=1).run()
    assert time.monotonic() - started >= len(steps) / RATE
    assert bars(sink) == pytest.approx([700, 556, 741.5], abs=3)
    assert all(each.header.station == "north" and each.header.captured_at >= now for each in sink.snapshots)


@pytest.mark.parametrize(("samples", "frames"), [(int(2.37 * FRAME), 8), (int(3.81 * FRAME), 1)])
def test_the_wrap_of_a_loop_is_no_fault(probe, sink, samples, frames):
    probe(video()[:samples], interval=0.047, frames=frames, loop=True, count=7).run()
    assert bars(sink) == pytest.approx([700] * 7, abs=2)
    for snapshot in sink.snapshots:
        assert analyse(snapshot).measurements["line_frequency"].value == pytest.approx(15_625, abs=0.1)


def test_a_recording_too_short_for_the_count_says_so_and_sends_no_loss_of_signal(probe, sink):
    with pytest.raises(VitsmonError, match="after 1 of 3 snapshots; add --loop"):
        probe(video(), interval=0.155, count=3).run()
    assert [each.header.kind for each in sink.snapshots] == ["composite"]


def test_a_recording_with_no_video(probe, sink):
    with pytest.raises(NoSignalError):
        probe(np.zeros(3 * FRAME, "i2")).run()
    assert [each.header.kind for each in sink.snapshots] == ["no-signal"]


@pytest.mark.parametrize("count", [None, 1])
def test_a_recording_with_no_video_says_why_even_if_no_collector_answers(probe, sink, count):
    sink.verdict = lambda _: "retry"
    with pytest.raises(NoSignalError, match=r"^every sample has the same value"):
        probe(np.zeros(3 * FRAME, "i2"), count=count, timeout_seconds=0.2).run()


def test_a_looped_recording_with_no_video_is_a_station_without_signal(probe, sink):
    probe(np.zeros(3 * FRAME, "i2"), count=2, loop=True, interval=0.05).run()
    assert [each.header.kind for each in sink.snapshots] == ["no-signal"] * 2


def test_the_count_waits_for_the_receipts(probe, sink):
    sink.verdict = lambda _: "retry"
    thread = threading.Thread(target=probe(video(), count=1).run, daemon=True)
    thread.start()
    eventually(lambda: len(sink.messages) > 1)
    assert thread.is_alive()
    sink.verdict = lambda _: "stored"
    eventually(lambda: not thread.is_alive())


def test_a_refusal_is_an_error(probe, sink):
    sink.verdict = lambda _: "refused"
    with pytest.raises(VitsmonError, match="refused 1 of"):
        probe(video(), count=1).run()


def test_a_stored_reference_travels_with_each_snapshot(probe, sink, tmp_path):
    probe(video(diff_phase=8), count=1).run()
    save_reference(Reference.of(analyse(sink.snapshots[0])), path := tmp_path / "line-up.json")
    probe(video(diff_phase=8), count=1, reference=path).run()
    phases = [analyse(snapshot).measurements["diff_phase_pp"].value for snapshot in sink.snapshots]
    assert phases == pytest.approx([8, 0], abs=0.5)


def station_file(tmp_path, sink, **settings):
    write_station(path := tmp_path / "north.toml", station_for(sink.address, **settings))
    return path


def test_every_option_may_come_from_the_file_and_a_flag_wins(tmp_path, sink):
    video().tofile(tmp_path / "pal.raw")
    settings = {"capture": "pal.raw", "rate": RATE, "format": "s16", "full_scale": 1, "spool": "waiting"}
    path = station_file(tmp_path, sink, **settings, loop=True, count=2, interval=0.05, frames=2)
    assert vitsmon("probe", path, "--full-scale", 2).returncode == 0
    assert bars(sink) == pytest.approx([700, 700], abs=2)
    assert [each.header.frames for each in sink.snapshots] == [2, 2]
    assert (tmp_path / "waiting" / "state").exists()


def test_a_pipe_that_ends_leaves_no_signal_behind(tmp_path, sink):
    result = vitsmon("probe", station_file(tmp_path, sink), "-", *RAW, input=video().tobytes(), text=False)
    assert result.returncode == 0
    assert [each.header.kind for each in sink.snapshots] == ["composite", "no-signal"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "name a capture"),
        (("absent.u8", "--rate", "27M"), "No such file"),
        (("-", "--format", "u8"), "--rate"),
    ],
)
def test_wrong_usage_is_one_line_and_status_2(tmp_path, sink, arguments, words):
    result = vitsmon("probe", station_file(tmp_path, sink), *arguments, stdin=subprocess.DEVNULL)
    assert (result.returncode, result.stderr.count("\n"), words in result.stderr) == (2, 1, True)
    assert not sink.messages


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_it_cleanly_even_on_a_stalled_pipe(tmp_path, sink, number):
    command = (*VITSMON, "probe", station_file(tmp_path, sink), "-", *RAW, "--frames", 1, "--interval", 0.1)
    with running(*command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(video().tobytes())
        eventually(lambda: sink.stored)
        process.send_signal(number)
        assert process.wait(60) == 0
        assert b"Traceback" not in process.stderr.read()
