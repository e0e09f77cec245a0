"""The collector's CPU time for InfluxDB, against a real influxd; and that of the digital check."""

import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from prometheus_client import CollectorRegistry

from tests.support.collecting import Bench
from tests.support.digital import DIGITISER, frames_of
from tests.support.influx import Influxd
from tests.support.readings import report_of
from vitsmon.analytics.analyse import analyse
from vitsmon.analytics.limits import judge
from vitsmon.collector.influx.exporter import Exporter
from vitsmon.collector.influx.lines import CHANNEL, snapshot_lines
from vitsmon.collector.influx.state import StateLines
from vitsmon.probes.digital import DigitalCutter
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.catalogue import GROUPS

STATIONS, ROUNDS, RATE = 1000, 5, 200


def timed(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def influx_rows(folder, influxd):
    random = np.random.default_rng(0)
    values = {entry.name: random.normal() for entry in GROUPS["composite"]} | {
        "snr_weighted": 60.1,
        "pulse_bar_ratio": 99.9,
    }
    bench = Bench(folder, influxd.table())
    report = judge(report_of(**values), bench.config.default_template)
    count = STATIONS * ROUNDS

    def queue():
        with bench.store.database.transaction():
            for n in range(count):
                lines = snapshot_lines(
                    f"station-{n % STATIONS}", bench.now + n, "default", report, "studio", values
                )
                bench.store.outbox.put(CHANNEL, lines)
        return len(lines)

    def drain():
        exporter = Exporter(bench.store, lambda: bench.config.influxdb, lambda *_: None, CollectorRegistry())
        thread = threading.Thread(target=exporter.send)
        thread.start()
        while bench.store.outbox.peek(CHANNEL, 1):
            time.sleep(0.1)
        exporter.stop()
        thread.join()

    queue()
    drain()  # loads the client, and makes the server's series
    (queued, size), (sent, _) = timed(queue), timed(drain)
    bench.run(dict.fromkeys((f"station-{n}" for n in range(STATIONS)), report))
    state, _ = timed(lambda: StateLines(bench.store).at(bench.now))
    share = (queued + sent) / count * RATE + state / 10
    yield (
        "InfluxDB: format and queue a snapshot, with its link",
        f"{queued / count * 1e6:.0f} µs, {size} bytes",
    )
    yield "InfluxDB: send a snapshot", f"{sent / count * 1e6:.0f} µs"
    yield (
        f"InfluxDB: all of it at {RATE} snapshots/s, with the state of {STATIONS} stations",
        f"{share:.1%} of a core",
    )


def digital_rows():
    clean = frames_of("bars-75", 8, 576)
    for name, frames in (
        ("clean", clean),
        ("noisy", clean + np.random.default_rng(0).integers(-4, 5, clean.shape)),
    ):
        codes = frames.astype(np.uint8)
        cut, data = timed(
            lambda codes=codes: codec.encode(
                DigitalCutter(DIGITISER, CaptureOptions()).cut(codes, 0, 8).snapshot
            )
        )
        checked, _ = timed(lambda data=data: analyse(codec.decode(data)))
        yield (
            f"Digital, 8 {name} frames: cut, size, check",
            f"{cut * 1e3:.0f} ms, {len(data) / 1e3:.1f} kB, {checked * 1e3:.0f} ms",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, Influxd(Path(scratch)) as server:
        for what, measured in (*influx_rows(Path(scratch), server), *digital_rows()):
            print(f"| {what} | {measured} | | |")
