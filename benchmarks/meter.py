"""The size of a snapshot, the time to analyse it, and the speed of `measure` on a long file.

The signal is the conformance suite's `pal-eight-bit` where ../shared exists, and else one like it.
"""

import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import zstandard

from tests.support.needs import SHARED
from vitsmon.analytics.analyse import analyse
from vitsmon.analytics.composite.kernels import kernels_for
from vitsmon.probes.detect import cutter_for
from vitsmon.probes.sources import from_array
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults
from vitsmon.signals.generator import generate

RATE = 28_636_363
FRAMES = 16


def eight_bit_card():
    if (SHARED / "conformance/run").exists():
        sys.dont_write_bytecode = True
        sys.path.insert(0, str(SHARED / "conformance"))
        case = runpy.run_path(str(SHARED / "conformance/run"))["CASES"]["pal-eight-bit"]()
        return np.frombuffer(case.capture, "u1")
    volts = generate("pal", RATE, FRAMES, Faults(nonlinearity=5.6))
    return to_codes(volts - 0.25 + np.random.default_rng(0).normal(0, 1.5 / 512, len(volts)), "u8", 1.5)


def milliseconds(*works, rounds=40, repeats=10):
    """The median time of each. They take turns, so that a change in the machine's pace hits all alike."""
    times = [[] for _ in works]
    for _ in range(rounds):
        for work, taken in zip(works, times, strict=True):
            for _ in range(repeats):
                start = time.perf_counter()
                work()
                taken.append(time.perf_counter() - start)
    return [1e3 * float(np.median(taken)) for taken in times]


def snapshot_rows(codes):
    options = CaptureOptions(rate=RATE, format="u8")
    cutter = cutter_for(from_array(codes, options), options)
    snapshot = cutter.cut(codes[: cutter.block_size(8)], 0, 8).snapshot
    data, rows = codec.encode(snapshot), snapshot.arrays["samples"]
    plain = zstandard.compress(rows.tobytes())
    print(f"| Snapshot of 8 PAL frames | {len(data) / 1e3:.1f} kB | 45 kB | {len(plain) / 1e3:.1f} kB |")
    weights = np.ones((2048, 64), "f4")
    turn = np.exp(1j * np.outer(snapshot.arrays["starts"], np.arange(1025) * 2 * np.pi / 2048))

    def floor():
        lines = np.frombuffer(zstandard.decompress(plain), "u1").reshape(rows.shape)
        return np.fft.irfft(np.fft.rfft(lines, 2048) * turn) @ weights

    def unfamiliar():
        kernels_for.cache_clear()
        analyse(codec.decode(data))

    least, usual, first = milliseconds(floor, lambda: analyse(codec.decode(data)), unfamiliar)
    for what, ours in (("Decode and full analysis", usual), ("The same, line layout not seen before", first)):
        print(f"| {what} | {ours:.2f} ms, {ours / least:.1f} × the floor | 5 × | {least:.2f} ms |")


def long_file_rows(codes, folder):
    results = []
    for repeats in (16, 94):
        path = folder / "long.u8"
        with path.open("wb") as file:
            for _ in range(repeats):
                codes.tofile(file)
            os.fsync(file.fileno())
        seconds, buffer = repeats * FRAMES / 25, bytearray(1 << 24)
        start = time.perf_counter()
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass
        reading = time.perf_counter() - start
        # The child reports its own peak: one inherited across fork would be this process's.
        script = "import sys, vitsmon; vitsmon.measure(sys.argv[1], rate=sys.argv[2], format='u8'); "
        script += "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
        start = time.perf_counter()
        peak = subprocess.check_output([sys.executable, "-c", script, path, str(RATE)])
        results.append((seconds, time.perf_counter() - start, int(peak) / 1024))
    (short, _, small), (long, taken, large) = results
    print(f"| `measure` on {long:.0f} s | {long / taken:.1f} × real time | 20 × | {long / reading:.0f} × |")
    print(f"| Memory, {short:.0f} s and {long:.0f} s | {small:.0f} and {large:.0f} MB | no growth | |")


if __name__ == "__main__":
    card = eight_bit_card()
    snapshot_rows(card)
    with tempfile.TemporaryDirectory() as scratch:
        long_file_rows(card, Path(scratch))
