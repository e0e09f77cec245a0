"""What receiving off air costs, in CPU time: `python -m benchmarks.off_air`."""

import os
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from vitsmon.analytics.analyse import analyse
from vitsmon.probes.off_air import OffAirCutter
from vitsmon.probes.sources import from_array
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.codec import decode, encode
from vitsmon.schemas.snapshot import DEFAULT_FRAMES
from vitsmon.signals.generator import generate
from vitsmon.signals.off_air import Transmission, modulate, to_iq_codes

RATE = 20e6
SECONDS = 4.0
INTERVAL = 5.0


def row(what, measured, target=""):
    print(f"| {what} | {measured} | {target} | |", flush=True)


def timed(action, *arguments):
    started = time.process_time()
    return action(*arguments), time.process_time() - started


def looped_capture(format, transmission):
    """Four frames, in which every carrier turns a whole number of times, repeated to hold any block."""
    iq = modulate(generate("pal", RATE, 4), "pal", RATE, transmission)
    iq += 0.002 * np.random.default_rng(0).standard_normal(2 * len(iq), np.float32).view(np.complex64)
    return np.tile(to_iq_codes(iq, format), (4, 1)), len(iq)


def costs(name, format, transmission, target):
    codes, loop = looped_capture(format, transmission)
    options = CaptureOptions(rate=RATE, format=format)
    cutter = OffAirCutter(from_array(codes, options).digitiser, options)

    def snapshot(position):
        block = codes[position % loop :][: cutter.block_size(DEFAULT_FRAMES)]
        cut = cutter.cut(block, position, DEFAULT_FRAMES)
        return encode(cut.snapshot), cut.consumed

    (data, first), acquiring = timed(snapshot, 0)
    position, spent = first, 0.0
    while position - first < SECONDS * RATE:
        (data, consumed), cost = timed(snapshot, position)
        position, spent = position + consumed, spent + cost
    share = spent * RATE / (position - first)
    row(f"{name}: cutting and packing every frame", f"{share:.2f} core", target)
    spaced = np.mean([timed(snapshot, position + int(n * INTERVAL * RATE))[1] for n in (1, 2, 3)])
    row(f"{name}: one snapshot every {INTERVAL:g} s", f"{spaced / INTERVAL:.3f} core", "0.5 core")
    row(f"{name}: first lock", f"{acquiring:.2f} s")
    analysing = min(timed(lambda: analyse(decode(data)))[1] for _ in range(3))
    row(f"{name}: snapshot, and its analysis", f"{len(data) / 1e3:.0f} kB, {1e3 * analysing:.0f} ms")


if __name__ == "__main__":
    costs("AM, cs16 at 20 MS/s", "cs16", Transmission(carrier=37e3), "0.5 core")
    costs("AM, cs8 at 20 MS/s", "cs8", Transmission(carrier=37e3), "0.5 core")
    costs("FM, cs16 at 20 MS/s", "cs16", Transmission(modulation="fm"), "0.5 core")
