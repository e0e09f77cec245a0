"""MAC through real processes."""

import json
import subprocess

import pytest

from tests.support.mac import CLOCK, hacktv_command
from tests.support.network import Network
from tests.support.processes import eventually, running, vitsmon

RAW = ("--format", "s16", "--full-scale", 2)


def test_a_hacktv_pipe_shows_ber_and_eye_at_the_collector(tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with Network(tmp_path) as network, running(*hacktv_command("d2mac", CLOCK), **pipes) as source:
        collector = network.collector()
        network.enrol(collector)
        collector.start()
        probe = network.probe(
            "-", "--rate", CLOCK, *RAW, "--interval", 0.5, "--count", 2, stdin=source.stdout
        )
        assert network.wait(probe) == 0
        source.kill()
        eventually(lambda: len(collector.records()) == 2)
        station = collector.station()
    readings = station["measurements"]
    assert (station["system"], station["status"]) == ("d2-mac", "ok")
    assert readings["ber"]["value"] == 0 and readings["ber"]["uncertainty"] < 1e-5
    assert readings["eye_height"]["value"] > 99 and 50 < readings["eye_width"]["value"] < 100


def test_generate_then_measure_and_plot(tmp_path):
    capture, plot = tmp_path / "mac.s16", tmp_path / "mac.png"
    assert (
        vitsmon(
            "generate", capture, "--system", "d-mac", "--rate", CLOCK, *RAW, "--frames", 4, "--snr", 40
        ).returncode
        == 0
    )
    report = json.loads(vitsmon("measure", capture, "--rate", CLOCK, *RAW, "--json", "--plot", plot).stdout)
    assert report["system"] == "d-mac" and plot.read_bytes().startswith(b"\x89PNG")
    assert report["measurements"]["snr_unweighted"]["value"] == pytest.approx(40.1, abs=0.4)
    wrong = vitsmon("measure", capture, "--rate", CLOCK, *RAW, "--system", "d2-mac")
    assert wrong.returncode == 2 and "is d-mac, not d2-mac" in wrong.stderr
