"""Real collector and probe processes on loopback, with a ledger of every snapshot taken."""

import os
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

import httpx

from tests.support.processes import VITSMON, eventually, free_port, running
from vitsmon.collector.enrolment import enrol
from vitsmon.collector.store import Store
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults
from vitsmon.signals.generator import generate

RATE = 16e6
RAW = ("--rate", RATE, "--format", "s16", "--full-scale", 2)


@cache
def video(system="pal", **faults):
    """Four frames that can be repeated without a seam."""
    return to_codes(generate(system, RATE, 4, Faults(**{"snr": 65} | faults)), "s16", 2)


def _gather(stream, lines):
    def gather():
        with suppress(ValueError):
            for line in stream:
                lines.append(line.decode().strip())

    thread = threading.Thread(target=gather, daemon=True)
    thread.start()
    return thread


class CollectorProcess:
    def __init__(self, network, name, config=""):
        self._network = network
        self.data, self._config = network.folder / name, network.folder / f"{name}.toml"
        self._config.write_text(f"{config}\n[ingest]\nworkers = 1\n")
        self.port, self._http = free_port(), f"127.0.0.1:{free_port()}"
        self.endpoint = f"tcp://127.0.0.1:{self.port}"
        self.process = None

    def start(self):
        options = (
            "--data",
            self.data,
            "--config",
            self._config,
            "--listen",
            self.endpoint,
            "--http",
            self._http,
        )
        self.process = self._network.launch(*VITSMON, "collector", *options)
        eventually(self._answers)
        return self

    def _answers(self):
        assert self.process.poll() is None, self._network.log
        with suppress(httpx.TransportError):
            return self.get("/healthz").is_success

    def kill(self):
        self.process.kill()
        self.process.wait()

    def get(self, route):
        return httpx.get(f"http://{self._http}{route}", timeout=60, trust_env=False)

    def station(self, name="north"):
        return next(each for each in self.get("/api/v1/stations").json()["stations"] if each["name"] == name)

    def _query(self, ask):
        store = Store(self.data)
        try:
            return ask(store)
        finally:
            store.close()

    def records(self, name="north"):
        return self._query(lambda store: list(store.history.records(name, 0, 1e11)))

    def ids(self, name="north"):
        return [record.id for record in self.records(name)]

    def alarms(self, name="north"):
        """Every alarm there has been, open or closed."""
        return self._query(lambda store: store.alarms.history(name, limit=1000))


class Network(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.station_file, self.spool = folder / "north.toml", folder / "north.spool"
        self.clock_offset = folder / "clock-offset"
        self.log, self._ledger = [], []
        self._readers = {}
        self.callback(lambda: print(*self.log, sep="\n"))

    def launch(self, *command, **options):
        environment = os.environ | {"CLOCK_OFFSET_FILE": str(self.clock_offset)}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = self.enter_context(running(*command, env=environment, **pipes, **options))
        self._readers[process] = _gather(process.stdout, self._ledger), _gather(process.stderr, self.log)
        return process

    def collector(self, name="collector", config=""):
        return CollectorProcess(self, name, config)

    def enrol(self, collector, endpoint=None, settings="", **options):
        enrol("north", collector.data, [endpoint or collector.endpoint], self.station_file, **options)
        self.station_file.write_text(f"{self.station_file.read_text()}{settings}\n")

    def probe(self, *arguments, **options):
        script = Path(__file__).with_name("ledgered_probe.py")
        return self.launch(sys.executable, "-P", script, "probe", self.station_file, *arguments, **options)

    def playing(self, *arguments):
        """A probe on a clean recording, as quick as it will go."""
        if not (path := self.folder / "pal.s16").exists():
            video().tofile(path)
        return self.probe(path, *RAW, "--loop", "--frames", 1, "--interval", 0.1, *arguments)

    def wait(self, process):
        """Its exit status, once all that it wrote has been read."""
        status = process.wait(120)
        for reader in self._readers[process]:
            reader.join(60)
        return status

    def ledger(self, stage="spooled"):
        return [line.split()[1] for line in list(self._ledger) if line.startswith(stage)]

    def take_more(self, count):
        goal = len(self.ledger()) + count
        eventually(lambda: len(self.ledger()) >= goal)

    def await_delivery(self, *collectors):
        """Wait until all that has been taken so far is stored."""
        taken = set(self.ledger())
        eventually(lambda: taken <= {each for collector in collectors for each in collector.ids()})

    def finish(self, probe=None):
        """Stop the probe, and let another deliver whatever is left in the spool."""
        if probe:
            probe.terminate()
            assert self.wait(probe) == 0, self.log
        if list(self.spool.glob("*.snap")):
            assert self.wait(self.playing("--count", 1)) == 0, self.log

    def assert_exactly_once(self, stored, lost=()):
        assert len(stored) == len(set(stored)) > 0
        assert set(self.ledger()) - set(lost) <= set(stored) <= set(self.ledger("begun")) - set(lost)
