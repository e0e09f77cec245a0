"""A collector's logic on a hand-set clock, and a bare client for its socket."""

import time
from contextlib import contextmanager, suppress
from itertools import pairwise

import httpx
import zmq

from tests.support.analysers import SCRIPTED
from tests.support.processes import VITSMON, eventually, free_port, running
from tests.support.readings import report_of
from vitsmon.collector.alarms.pager import CHANNEL
from vitsmon.collector.enrolment import enrol
from vitsmon.collector.ingest.arrival import arrive
from vitsmon.collector.monitor import Monitor
from vitsmon.collector.service import Collector
from vitsmon.collector.store import Store
from vitsmon.probes.detect import cutter_for
from vitsmon.probes.sources import from_array
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.config import load_config
from vitsmon.schemas.message import Message
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Header, Snapshot
from vitsmon.schemas.wire import Receipt
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.generator import generate

MIDNIGHT = 1_767_225_600.0  # 2026-01-01 00:00 UTC
NO_SIGNAL = Report(no_signal="no sync pulses")


def chain_text(*names):
    """The tables of stations that each feed the next."""
    links = pairwise(names)
    return f"[stations.{names[0]}]\n" + "".join(f'[stations.{b}]\nupstream = "{a}"\n' for a, b in links)


class Bench:
    """Hand-made reports through the real monitor into a real store. Set `now`, or let `run` move it."""

    def __init__(self, folder, config_text="", now=MIDNIGHT):
        self.folder, self.now = folder, now
        self.store = Store(folder, create=True, clock=lambda: self.now)
        self.store.database.all("PRAGMA synchronous = OFF")
        self.config = self._load(config_text)
        self.enrolled = set(self.config.stations)
        self.restart()

    def restart(self):
        self.monitor = Monitor(self.store, self.config, self.enrolled)

    def reload(self, config_text):
        self.config = self._load(config_text)
        self.monitor.reconfigure(self.config)

    def arrival(self, station, report, age=0.0, clock_error=0.0, snapshot=None, **header):
        """`report` may be a dict of readings. `snapshot` is what is kept as evidence."""
        if station not in self.enrolled:
            self.enrolled.add(station)
            self.monitor.set_enrolled(self.enrolled)
        fields = {"id": Header(kind="no-signal").id, "captured_at": self.now - age + clock_error, **header}
        snapshot = (snapshot or Snapshot.without_signal("made by hand")).stamped(station=station, **fields)
        late = self.config.alarms.late_seconds
        arrival = arrive(snapshot.header, codec.encode(snapshot), self.now, age, late)
        arrival.report = report_of(**report) if isinstance(report, dict) else report
        return arrival

    def send(self, station, report, **options):
        """Store one snapshot, and return its id."""
        arrival = self.arrival(station, report, **options)
        self.monitor.accept([arrival])
        return arrival.header.id

    def run(self, reports, rounds=1, interval=5.0, **options):
        """Each station of `reports` sends its report once an interval."""
        for _ in range(rounds):
            for station, report in reports.items():
                self.send(station, report, interval=interval, **options)
            self.wait(interval)

    def wait(self, seconds):
        end = self.now + seconds
        while self.now < end:
            self.now = min(end, self.now + 5)
            self.monitor.tick({})

    def tidy(self):
        """Roll up and expire all that is due."""
        while self.store.upkeep.step(self.config.retention, self.now):
            pass

    def alarms(self):
        """The open ones, as {(station, measurement): (severity, caused_by)}."""
        return {(a.station, a.measurement): (a.severity, a.caused_by) for a in self.store.alarms.open()}

    def messages(self):
        return [Message.model_validate_json(entry.payload) for entry in self.store.outbox.peek(CHANNEL, 1000)]

    def told(self):
        """Each message so far, as its kind and the stations that it names."""
        return [(m.kind, *sorted({f.station or "" for f in m.findings})) for m in self.messages()]

    def _load(self, text):
        path = self.folder / "collector.toml"
        path.write_text(text)
        return load_config(path)


@contextmanager
def collecting(folder, config_text="", analyser=SCRIPTED, listen="tcp://127.0.0.1:*"):
    """A running collector in this process, with its data in `folder`/data."""
    (folder / "collector.toml").write_text(config_text)
    with Collector(folder / "data", folder / "collector.toml", listen, analyser=analyser) as collector:
        yield collector


def scripted_snapshot(station, report=None, do=None, detail=None, **header):
    """For a collector that runs `analysers.scripted`."""
    detail = {"report": (report or report_of(k_2t=0.5)).model_dump(mode="json"), "do": do, **(detail or {})}
    return Snapshot(
        Header(kind="composite", station=station, detail=detail, **{"captured_at": time.time(), **header})
    )


def pal_snapshot(faults, rate=17_734_475, format="s16", frames=4, seed=0):
    """Generated, digitised and cut, as a probe would send it."""
    codes = to_codes(generate("pal", rate, frames + 4, faults, seed), format, 2)
    options = CaptureOptions(rate=rate, format=format, full_scale=2)
    return cutter_for(from_array(codes, options), options).cut(codes, 0, frames).snapshot


class Client:
    """Speaks the wire protocol with a station's key, with no spool and no manners."""

    def __init__(self, station):
        self.station = station
        self.socket = socket = zmq.Context.instance().socket(zmq.DEALER)
        socket.linger, socket.rcvtimeo, socket.sndtimeo = 0, 90_000, 90_000
        socket.curve_serverkey = station.collectors[0].public_key.encode()
        socket.curve_publickey, socket.curve_secretkey = (
            station.public_key.encode(),
            station.secret_key.encode(),
        )
        socket.connect(station.collectors[0].endpoint)

    @classmethod
    def enrolled(cls, name, data_dir, endpoint, sources=()):
        return cls(enrol(name, data_dir, [endpoint], data_dir.parent / f"{name}.station.toml", sources))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def post(self, snapshot, age=0.0):
        self.socket.send_multipart([snapshot.header.id.encode(), codec.encode(snapshot), str(age).encode()])

    def receipt(self):
        return Receipt.model_validate_json(self.socket.recv())

    def send(self, snapshot=None, age=0.0):
        self.post(snapshot or scripted_snapshot(self.station.name), age)
        return self.receipt()

    def send_frames(self, *frames):
        self.socket.send_multipart(frames)
        return self.receipt()


class CollectorProcess:
    """`vitsmon collector` as users run it. Its standard error goes to `log`."""

    def __init__(self, folder, config_text=""):
        self.data, self.config, self.log = (
            folder / "data",
            folder / "collector.toml",
            folder / "collector.log",
        )
        self.endpoint, self.http = f"tcp://127.0.0.1:{free_port()}", f"127.0.0.1:{free_port()}"
        self.config.write_text(config_text)

    @contextmanager
    def running(self, *wrapper, **options):
        arguments = [
            "--data",
            self.data,
            "--config",
            self.config,
            "--listen",
            self.endpoint,
            "--http",
            self.http,
        ]
        with (
            self.log.open("a") as log,
            running(*wrapper, *VITSMON, "collector", *arguments, stderr=log, **options) as self.process,
        ):
            eventually(self._is_up)
            yield self
        assert "Traceback" not in self.log.read_text(), self.log.read_text()

    def get(self, route):
        return httpx.get(f"http://{self.http}{route}", timeout=60, trust_env=False).raise_for_status()

    def alarms(self):
        return self.get("/api/v1/alarms").json()["alarms"]

    def _is_up(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(httpx.TransportError):
            return self.get("/healthz")
