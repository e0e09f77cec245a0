"""The share of a core and the peak memory of a locked probe on 28.6 MS/s u8, with its default settings.

Samples arrive in real time. A socket stands for a capture card's device file, because from both
every byte must be copied; a pipe can be drained without. The floor is a loop that only reads.
Processor time is counted over three intervals after the first snapshot. Linux only.
"""

import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from tests.support.processes import VITSMON, eventually, running
from tests.support.sink import Sink, station_for
from vitsmon.schemas.station import write_station
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults
from vitsmon.signals.generator import generate

RATE = 28_636_363
INTERVALS = 3
PIECE = 1 << 16
READ_ONLY = "import io\nfile, room = io.FileIO(0), bytearray(1 << 18)\nwhile file.readinto(room): pass"


def send_in_real_time(descriptor: int, signal: bytes) -> None:
    due = time.monotonic()
    with suppress(OSError), os.fdopen(descriptor, "wb") as out:
        while True:
            for at in range(0, len(signal), PIECE):
                due += out.write(signal[at : at + PIECE]) / RATE
                time.sleep(max(0, due - time.monotonic()))


def fed(stack: ExitStack, command: list[object], kind: str, signal: bytes) -> int:
    near, far = os.pipe() if kind == "pipe" else (end.detach() for end in socket.socketpair())
    process = stack.enter_context(running(*command, stdin=near, stderr=subprocess.DEVNULL))
    os.close(near)
    threading.Thread(target=send_in_real_time, args=(far, signal), daemon=True).start()
    return process.pid


def processor_seconds(pid: int) -> float:
    return (
        sum(int(each.read_text().split()[0]) for each in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9
    )


def peak_megabytes(pid: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) * 1024 / 1e6


def report(kind: str, signal: bytes, folder: Path) -> None:
    with ExitStack() as stack:
        sink = stack.enter_context(Sink())
        write_station(station := folder / f"{kind}.toml", station_for(sink.address, rate=RATE, format="u8"))
        pids = [
            fed(stack, command, kind, signal)
            for command in ([*VITSMON, "probe", station, "-"], [sys.executable, "-c", READ_ONLY])
        ]
        eventually(lambda: sink.stored)
        started, before = time.monotonic(), [processor_seconds(pid) for pid in pids]
        eventually(lambda: len(sink.stored) > INTERVALS)
        seconds = time.monotonic() - started
        probe, floor = (
            100 * (processor_seconds(pid) - at) / seconds for pid, at in zip(pids, before, strict=True)
        )
        memory, least = map(peak_megabytes, pids)
        assert all(each.header.frames == 8 for each in sink.snapshots), "the probe was not locked"
    what = f"Locked probe on 28.6 MS/s u8 from a {kind}"
    print(f"| {what}: share of a core | {probe:.1f} % | 5 % | {floor:.1f} % |")
    print(f"| {what}: peak memory | {memory:.0f} MB | 120 MB | {least:.0f} MB |")


def main() -> None:
    signal = to_codes(generate("pal", RATE, 4, Faults(snr=50)), "u8", 2).tobytes()
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("pipe", "socket"):
            report(kind, signal, Path(folder))


if __name__ == "__main__":
    main()
