import csv
import io
import json
import signal
import subprocess

import numpy as np
import pytest
from PIL import Image

import vitsmon
from tests.support.composite import RATE, noisy, video
from tests.support.processes import VITSMON, running
from tests.support.processes import vitsmon as run
from vitsmon.signals.digitise import to_codes

OPTIONS = ["--rate", "21.6M", "--format", "s16", "--full-scale", "2"]


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    path = tmp_path_factory.mktemp("capture") / "faulty.raw"
    assert run("generate", path, *OPTIONS, "--frames", 5, "--diff-phase", 8, "--snr", 55).returncode == 0
    return path


def test_json_has_the_published_shape_and_equals_the_python_call(capture):
    printed = json.loads(run("measure", capture, *OPTIONS, "--json").stdout, parse_constant=pytest.fail)
    assert (printed["system"], printed["frames"], printed["test_lines"]["330"]) == ("pal", 5, "itu-330")
    reading = printed["measurements"]["diff_phase_pp"]
    assert reading == {
        "value": pytest.approx(8, abs=0.3),
        "unit": "°",
        "uncertainty": pytest.approx(0.25, abs=0.2),
    }
    assert printed == vitsmon.measure(capture, rate=RATE, format="s16", full_scale=2).to_json()


def test_table_plot_and_a_broken_limit(capture, tmp_path):
    result = run("measure", capture, *OPTIONS, "--limits", "default", "--plot", tmp_path / "plot.png")
    assert result.returncode == 1
    assert "alarm" in next(line for line in result.stdout.splitlines() if "Differential phase  " in line)
    assert "alarm: diff_phase_pp is" in result.stderr
    assert Image.open(tmp_path / "plot.png").height > 1000


def test_a_pipe_that_ends_mid_sample_and_a_met_limit(capture):
    command = [*VITSMON, "measure", "-", *OPTIONS, "--limits", "fcc-cable", "--json"]
    result = subprocess.run(command, input=capture.read_bytes()[:-1], capture_output=True)
    assert result.returncode == 0
    assert json.loads(result.stdout)["measurements"]["diff_phase_pos"]["status"] == "ok"


def test_a_series_follows_the_signal(tmp_path):
    volts = noisy(np.tile(video("pal"), 2), "pal", 50)
    to_codes(np.concatenate([volts, 0 * volts, volts / 2]), "s16", 2).tofile(tmp_path / "long.raw")
    rows = list(
        csv.DictReader(io.StringIO(run("measure", tmp_path / "long.raw", *OPTIONS, "--every", 0.32).stdout))
    )
    assert [row["time"] for row in rows] == ["0", "0.32", "0.64"]
    assert [float(row["bar_amplitude"] or 0) for row in rows] == pytest.approx([700, 0, 350], abs=1)
    lines = run("measure", tmp_path / "long.raw", *OPTIONS, "--every", 0.32, "--json").stdout.splitlines()
    assert ["no_signal" in json.loads(line) for line in lines] == [False, True, False]


def test_every_frame_of_a_long_capture_is_used_once():
    assert vitsmon.measure(np.tile(to_codes(video("pal"), "s16", 2), 20)[4321:], rate=RATE).frames == 80


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["measure", "absent.raw", *OPTIONS], 2, "absent.raw"),
        (["measure", "{}", "--rate", "21,6M", "--format", "s16"], 2, "point"),
        (["measure", "{}", "--rate", "27M", "--format", "s16"], 3, "--rate 21.60M"),
        (["measure", "{}", *OPTIONS, "--plot", "plot.doc"], 2, ".png"),
        (["measure", "{}", *OPTIONS, "--every", "1", "--plot", "plot.png"], 2, "does not go with"),
        (["generate", "-", "--picture", "barz"], 2, "did you mean 'bars'"),
        (["generate", "-", "--line", "400=itu-17"], 2, "vertical interval"),
        (["generate", "-", "--echo", "500"], 2, "echo"),
    ],
)
def test_bad_input_gets_one_line(capture, arguments, status, words):
    result = run(*(word.format(capture) for word in arguments))
    assert (result.returncode, result.stdout) == (status, "")
    assert words in result.stderr and result.stderr.count("\n") == 1


def test_a_generated_transmission_is_measured_off_air(tmp_path):
    options = ["--rate", "20M", "--format", "cs16"]
    assert run("generate", tmp_path / "rf.raw", *options, "--frames", 4, "--icpm", 4).returncode == 0
    printed = json.loads(run("measure", tmp_path / "rf.raw", *options, "--json").stdout)
    assert printed["measurements"]["icpm"]["value"] == pytest.approx(4, abs=0.3)


def test_ctrl_c_ends_a_live_capture_with_its_readings(capture):
    with running(
        *VITSMON, "measure", "-", *OPTIONS, "--json", stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as meter:
        for _ in range(10):  # more than a block, so these writes end only once it is reading the second
            meter.stdin.write(to_codes(video(), "s16", 2).tobytes())
        meter.stdin.flush()
        meter.send_signal(signal.SIGINT)
        assert json.loads(meter.stdout.read())["measurements"]["bar_amplitude"]["value"] == pytest.approx(
            700, abs=1
        )
