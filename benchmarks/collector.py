"""A real `vitsmon collector` under a national network's load, over CURVE on loopback. Linux only.

Each station has its own key and connection, and sends a snapshot of 8 PAL frames from an 8-bit card
every 5 s. The stations form a tree, so limits, drift and chain analysis all run, while a wall screen
polls the console. A snapshot's delay runs from when it was due to its receipt, which follows the commit.
The load generator shares the machine. The floor is the decoding and analysis alone.
"""

import argparse
import json
import os
import re
import resource
import statistics
import struct
import subprocess
import tempfile
import threading
import time
import urllib.request
import uuid
from collections import Counter
from pathlib import Path

import numpy as np
import zmq
import zstandard

from benchmarks.collector_history import DAY, disk_rows, seed_month
from tests.support.collecting import Client, pal_snapshot
from tests.support.processes import VITSMON, eventually, free_port, running
from vitsmon.analytics.analyse import analyse
from vitsmon.collector.keys import Grant, KeyPair, Keys
from vitsmon.collector.store import Store
from vitsmon.schemas import codec
from vitsmon.schemas.station import CollectorAddress, StationConfig
from vitsmon.signals.faults import Faults

INTERVAL = 5.0
PREAMBLE = struct.Struct("<4sHI")


class Stencil:
    """An encoded snapshot that takes a new header without its samples being compressed again."""

    def __init__(self, data: bytes) -> None:
        end = PREAMBLE.size + PREAMBLE.unpack_from(data)[2]
        index = json.loads(zstandard.decompress(data[PREAMBLE.size : end]))
        for name in ("id", "station", "captured_at"):
            del index["header"][name]
        self._rest, self._samples = json.dumps(index).removeprefix('{"header": {'), data[end:]
        self._compressor = zstandard.ZstdCompressor(1)

    def frames(self, station: str) -> list[bytes]:
        id = uuid.uuid4().hex
        stamp = f'{{"header": {{"id": "{id}", "station": "{station}", "captured_at": {time.time()}, '
        index = self._compressor.compress((stamp + self._rest).encode())
        return [
            id.encode(),
            PREAMBLE.pack(codec.MAGIC, codec.FORMAT_VERSION, len(index)) + index + self._samples,
            b"0",
        ]


def enrol_tree(folder: Path, names: list[str], endpoint: str) -> list[StationConfig]:
    """Each station feeds three."""
    links = (f'[stations.{name}]\nupstream = "{names[i // 3]}"\n' for i, name in enumerate(names[1:]))
    (folder / "collector.toml").write_text("".join(links))
    keys, stations = Keys(folder), []
    address = CollectorAddress(endpoint=endpoint, public_key=keys.own().public_key)
    for name in names:
        pair = KeyPair.new()
        keys.add(Grant(name=name, public_key=pair.public_key, stations=(name,)))
        stations.append(StationConfig(name=name, collectors=[address], **dict(pair)))
    return stations


def offer(clients: list[Client], stencils: list[Stencil], seconds: float) -> tuple[list[float], int]:
    """The delay of each snapshot that was stored, and how many were sent."""
    chance, total = np.random.default_rng(0), int(seconds / INTERVAL) * len(clients)
    start, sent, delays, due_at = time.monotonic(), 0, [], {}
    waiting: Counter[zmq.Socket] = Counter()
    while (sent < total or waiting) and time.monotonic() < start + seconds + 30:
        due = start + sent * INTERVAL / len(clients)
        if sent < total and time.monotonic() >= due:
            client = clients[sent % len(clients)]
            frames = stencils[chance.integers(len(stencils))].frames(client.station.name)
            client.socket.send_multipart(frames)
            due_at[frames[0].decode()] = due
            waiting[client.socket] += 1
            sent += 1
            continue
        time.sleep(0.02)  # the generator shares the cores, so it wakes seldom; the wait counts as delay
        for socket, _ in zmq.zmq_poll([(socket, zmq.POLLIN) for socket in waiting], 0):
            receipt = json.loads(socket.recv())
            if receipt["verdict"] == "stored":
                delays.append(time.monotonic() - due_at.pop(receipt["id"]))
            waiting[socket] -= 1
            if not waiting[socket]:
                del waiting[socket]
    return delays, total


def family(pid: int) -> list[int]:
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return [pid, *(int(child) for task in tasks for child in _text(task / "children").split())]


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:  # the thread has ended
        return ""


def processor_seconds(pids: list[int]) -> np.ndarray:
    fields = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in pids)
    return np.array([int(each[11]) + int(each[12]) for each in fields]) / os.sysconf("SC_CLK_TCK")


def megabytes(pids: list[int]) -> float:
    statuses = (Path(f"/proc/{pid}/status").read_text() for pid in pids)
    return sum(int(re.search(r"VmRSS:\s*(\d+)", status)[1]) for status in statuses) * 1024 / 1e6


def fetch_ms(url: str) -> float | None:
    start = time.perf_counter()
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=60) as answer:
            answer.read()
    except OSError:
        return None
    return (time.perf_counter() - start) * 1e3


def watch(pid: int, pages: dict[str, str], samples: dict[str, list], stop: threading.Event) -> None:
    while not stop.wait(INTERVAL):
        samples["memory"].append(megabytes(family(pid)))
        start = time.thread_time()
        sum(range(50_000))
        samples["pace"].append(time.thread_time() - start)
        for name, url in pages.items():
            samples[name].append(fetch_ms(url) or float("inf"))


def by_tenth(values: list[float], percentile: float, scale: float) -> str:
    """A shared machine's pace changes during a run; this shows whether the delay follows it."""
    parts = np.array_split(values, min(10, len(values)))
    return " ".join(f"{scale * np.percentile(part, percentile):.1f}" for part in parts)


def run(count: int, seconds: float, encoded: list[bytes], floor_ms: float, month: bool) -> None:
    names = [f"station-{index:04d}" for index in range(count)]
    endpoint, http = f"tcp://127.0.0.1:{free_port()}", f"127.0.0.1:{free_port()}"
    since = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() - 30 * DAY))
    series = f"http://{http}/api/v1/stations/{names[0]}/series?measurement=snr_weighted&from={since}"
    pages = {"network page": f"http://{http}/api/v1/network", **({"30-day series": series} if month else {})}
    samples, stop = {name: [] for name in ("memory", "pace", *pages)}, threading.Event()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        stations = enrol_tree(folder, names, endpoint)
        if month:
            seed_month(folder, names, analyse(codec.decode(encoded[0])))
        began, stencils = time.time(), [Stencil(data) for data in encoded]
        options = [
            "--data",
            folder,
            "--config",
            folder / "collector.toml",
            "--listen",
            endpoint,
            "--http",
            http,
        ]
        with running(*VITSMON, "collector", *options, stderr=subprocess.DEVNULL) as collector:
            eventually(lambda: fetch_ms(f"http://{http}/healthz"))
            clients = [Client(station) for station in stations]
            warmed, _ = offer(clients, stencils, INTERVAL)
            pids = family(collector.pid)
            threading.Thread(target=watch, args=(collector.pid, pages, samples, stop), daemon=True).start()
            before, start = processor_seconds(pids), time.monotonic()
            delays, sent = offer(clients, stencils, seconds)
            used, elapsed = processor_seconds(pids) - before, time.monotonic() - start
            stop.set()
            for client in clients:
                client.socket.close()
        store = Store(folder)
        kept = sum(store.readings.count(name, began, 1e11, 1 << 30) for name in names) - len(warmed)

    memory = samples["memory"]
    third = max(1, len(memory) // 3)
    growth = statistics.median(memory[-third:]) - statistics.median(memory[third : 2 * third] or memory)
    prompt, each = sum(delay <= 2 for delay in delays) / sent, 1e3 / max(1, len(delays))
    median, slow = 1e3 * np.percentile(delays, [50, 99])
    own, workers, cores = used[0] * each, used[1:].sum() * each, floor_ms * count / INTERVAL / 1e3
    rows = [
        (f"stored within 2 s, over {seconds:.0f} s", f"{100 * prompt:.2f} %", "99 %", ""),
        ("in the store afterwards", f"{kept:,} of {sent:,}", "all", ""),
        ("delay, median and 99th percentile", f"{median:.0f} ms, {slow:.0f} ms", "2 s", ""),
        ("99th percentile in each tenth of the run", f"{by_tenth(delays, 99, 1)} s", "", ""),
        ("a fixed loop's time in each tenth", f"{by_tenth(samples['pace'], 50, 1e3)} ms", "", ""),
        ("processor", f"{used.sum() / elapsed:.2f} cores", "2 cores", f"{cores:.2f} cores"),
        ("per snapshot, analysis + all else", f"{workers:.1f} + {own:.1f} ms", "", f"{floor_ms:.1f} ms"),
        ("memory, and growth in the last third", f"{max(memory):.0f} MB, {growth:+.0f} MB", "1 GB, none", ""),
        *(
            (f"{name} under that load", f"{statistics.median(samples[name]):.0f} ms", "300 ms", "")
            for name in pages
        ),
    ]
    for what, *figures in rows:
        print(f"| Collector, {count:,} stations: {what} | {' | '.join(figures)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, nargs="+", default=[100, 1000])
    parser.add_argument("--seconds", type=float, default=60, help="of each load; the target is for 600")
    parser.add_argument(
        "--no-month", action="store_true", help="skip the 2 GB of history behind the 30-day series"
    )
    arguments = parser.parse_args()
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, 65_536), hard))
    zmq.Context.instance().max_sockets = max(arguments.stations) + 16

    encoded = [codec.encode(pal_snapshot(Faults(snr=48), 28_636_363, "u8", 8, seed)) for seed in range(4)]
    reports = [analyse(codec.decode(data)) for data in encoded]
    start = time.thread_time()
    for data in encoded * 25:
        analyse(codec.decode(data))
    floor_ms = (time.thread_time() - start) * 10
    for count in arguments.stations:
        run(count, max(arguments.seconds, 2 * INTERVAL), encoded, floor_ms, not arguments.no_month)
    print(*disk_rows(reports[0], encoded[0]), sep="\n")


if __name__ == "__main__":
    main()
