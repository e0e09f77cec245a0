"""I/Q through a pipe into a real probe, and on to a real collector."""

import subprocess
from contextlib import suppress

import pytest

from tests.support.network import Network
from tests.support.off_air import RATE, transmitted
from tests.support.processes import eventually
from vitsmon.signals.off_air import to_iq_codes


def test_a_piped_radio_reaches_the_collector(tmp_path):
    codes = to_iq_codes(transmitted(standard="i", icpm=-4), "cs16").tobytes()
    with Network(tmp_path) as network:
        collector = network.collector()
        network.enrol(collector)
        collector.start()
        options = ("--rate", RATE, "--format", "cs16", "--frames", 1, "--count", 1)
        probe = network.probe("-", *options, stdin=subprocess.PIPE)
        with suppress(BrokenPipeError), probe.stdin as pipe:
            pipe.write(codes)
        assert network.wait(probe) == 0, network.log
        values = eventually(collector.records)[0].values
        eventually(lambda: "rf-spectrum" in collector.get("/api/v1/stations/north/views").text)
    found = [values[name] for name in ("icpm", "rf_white_level", "rf_carrier_offset", "diff_gain_pp")]
    assert found == pytest.approx([-4, 20, 37e3, 0], abs=0.15)
