"""Sources that are real, too fast, silent, stalled, ended or restarted."""

import os
import signal
import subprocess
import threading
from contextlib import suppress

import pytest

from tests.support import needs
from tests.support.network import RAW, video
from tests.support.processes import eventually, running


@pytest.mark.parametrize(("system", "bar"), [("pal", 700), ("ntsc", 714.3)])
def test_hacktv_through_a_pipe_reads_true_at_the_collector(network, collector, system, bar):
    arguments = f"-o file:- -t int16 -m {system} -s 27000000 --vits test:colourbars".split()
    with running(
        needs.program("hacktv"), *arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as hacktv:
        options = ("-", "--rate", "27e6", "--format", "s16", "--full-scale", 2, "--count", 2)
        assert network.wait(network.probe(*options, "--interval", 0.5, stdin=hacktv.stdout)) == 0
        hacktv.kill()
    station = collector.station()
    readings = {name: entry["value"] for name, entry in station["measurements"].items()}
    assert (station["system"], readings["bar_amplitude"]) == (system, pytest.approx(bar, abs=1.5))
    assert max(readings[name] for name in ("diff_gain_pp", "diff_phase_pp", "k_2t", "k_pulse_bar")) < 0.5
    network.assert_exactly_once(collector.ids())


class Writer:
    """Fills a FIFO as fast as it is read. With `data` None it stays open and sends nothing."""

    def __init__(self, path):
        self.data, self.rounds = video().tobytes(), 0
        self.ending = threading.Event()
        threading.Thread(target=self._write, args=[path], daemon=True).start()

    def _write(self, path):
        with suppress(BrokenPipeError), path.open("wb") as pipe:
            while not self.ending.wait(0 if (data := self.data) else 0.02):
                pipe.write(data or b"")
                self.rounds += 1


def test_a_source_that_goes_dark_stalls_ends_and_restarts(network, collector):
    def shows(words):
        known = set(collector.ids())
        eventually(
            lambda: [each for each in collector.records() if each.id not in known and words in state(each)]
        )

    def state(record):
        return "video" if "bar_amplitude" in record.values else "no signal" if record.no_signal else ""

    os.mkfifo(fifo := network.folder / "fifo")
    probe = network.probe(fifo, *RAW, "--frames", 1, "--interval", 0.2)
    writer = Writer(fifo)
    shows("video")
    for data in (bytes(1 << 20), None):
        writer.data = data
        shows("no signal")
        eventually(lambda: collector.station()["status"] == "no signal")
        writer.data = video().tobytes()
        shows("video")
    writer.ending.set()
    eventually(lambda: any("no signal: the source has ended" in line for line in network.log))
    shows("no signal")
    Writer(fifo).data = video("ntsc").tobytes()
    eventually(lambda: collector.station()["system"] == "ntsc")
    network.finish(probe)
    network.assert_exactly_once(collector.ids())


def test_a_frozen_collector_never_blocks_capture(network, collector):
    os.mkfifo(fifo := network.folder / "fifo")
    probe = network.probe(fifo, *RAW, "--frames", 1, "--interval", 0.1)
    writer = Writer(fifo)
    eventually(collector.ids)
    collector.process.send_signal(signal.SIGSTOP)
    try:
        rounds = writer.rounds
        network.take_more(20)
        assert writer.rounds > rounds + 5
    finally:
        collector.process.send_signal(signal.SIGCONT)
    network.finish(probe)
    network.assert_exactly_once(collector.ids())
