"""Fuzzes the snapshot decoder and the capture readers under a cap on memory and time.

python -m benchmarks.fuzz [SECONDS_PER_TARGET] [SEED]

Each input is a valid file with a few seeded changes. Anything but a result or a one-line
`VitsmonError` is a finding; its files are kept, and the exit status is 1.
"""

import json
import random
import re
import resource
import shutil
import signal
import struct
import sys
import tarfile
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
import zstandard

from tests.support.captures import scope_texts, write_cvbs, write_tbc
from vitsmon.probes.sources import open_capture
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.snapshot import Header, Snapshot

MAX_MEMORY_BYTES = 1 << 30
MAX_SECONDS = 5
NUMBERS = [
    *b'0 -1 1 2 255 65536 4294967296 1e308 1e-320 -1e30 1e999 NaN null "" [] {} true'.split(),
    b"9" * 400,
]
WORDS = [b"\0", b"\xff\xff\xff\x7f", b"\xff" * 8, bytes(4), b"\n", b",", b";", b'"', b"\\u0000", b"[" * 3000]
SAMPLES = (np.sin(np.arange(6000) / 9) * 9000).astype("<i2")


def mutate(data: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.choice((1, 1, 2, 4))):
        at = chance.randrange(min(len(data), chance.choice((64, 1024, 1 << 30))) + 1)
        word, size, kind = chance.choice(WORDS), chance.randrange(1, 40), chance.randrange(8)
        if kind < 3 and (numbers := list(re.finditer(rb"-?\d[\d.e+-]*", data[:4096]))):
            start, end = chance.choice(numbers).span()
            data = data[:start] + chance.choice(NUMBERS) + data[end:]
        elif kind < 5:
            data = data[:at] + chance.randbytes(1) + data[at + 1 :]
        elif kind == 5:
            data = data[:at] + word + data[at + chance.choice((0, len(word))) :]
        else:
            data = data[:at] + (data[at + size :] if kind == 6 else b"")
    return data


def mutate_snapshot(data: bytes, chance: random.Random) -> bytes:
    """Mostly inside the compressed index, where a checksum would otherwise stop every change."""
    if chance.random() < 0.25:
        return mutate(data, chance)
    end = 10 + struct.unpack_from("<I", data, 6)[0]
    index = zstandard.compress(mutate(zstandard.decompress(data[10:end]), chance))
    return data[:6] + struct.pack("<I", len(index)) + index + data[end:]


def write_seeds(folder: Path) -> dict[str, list[tuple[str, str]]]:
    """For each target, pairs of the file to open and the file to change."""
    header = Header(
        kind="composite", system="pal", digitiser=Digitiser(rate=2e7, format="s16"), detail={"a": [1]}
    )
    arrays = {"lines": SAMPLES.reshape(6, -1), "iq": SAMPLES.reshape(-1, 2), "starts": SAMPLES / 3}
    (folder / "a.snap").write_bytes(codec.encode(Snapshot(header, arrays)))
    write_tbc(folder / "a.tbc", "NTSC", [0, 1])
    write_tbc(folder / "b.tbc", "PAL", [0], sqlite=True)
    write_cvbs(folder / "a.composite", SAMPLES, "PAL", "CVBS_TPG21_4FSC")
    audio = {"a.wav": "PCM_16", "b.wav": "PCM_U8", "c.wav": "FLOAT", "a.flac": "PCM_16", "b.flac": "PCM_S8"}
    for name, subtype in audio.items():
        soundfile.write(folder / name, SAMPLES, 40_000, subtype)
    about = {"datatype": "ci16_be", "sample_rate": 2e7, "num_channels": 1, "trailing_bytes": 0}
    meta = {"global": {f"core:{key}": value for key, value in about.items()}}
    (folder / "a.sigmf-meta").write_text(json.dumps(meta | {"captures": [{"core:header_bytes": 0}]}))
    SAMPLES.tofile(folder / "a.sigmf-data")
    with tarfile.open(folder / "a.sigmf", "w") as archive:
        for name in ("a.sigmf-meta", "a.sigmf-data"):
            archive.add(folder / name, name)
    texts = scope_texts(SAMPLES[:300] / 1e4, 5e7)
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    return {
        "snapshot decoder": [("a.snap", "a.snap")],
        ".tbc": [("a.tbc", "a.tbc"), ("a.tbc", "a.tbc.json"), ("b.tbc", "b.tbc.db")],
        ".composite": [("a.composite", "a.meta")],
        "WAV and FLAC": [(name, name) for name in audio],
        "SigMF": [("a.sigmf-meta", "a.sigmf-meta"), ("a.sigmf", "a.sigmf")],
        "oscilloscope CSV": [(f"{name}.csv", f"{name}.csv") for name in texts],
    }


def read(path: Path) -> None:
    if path.suffix == ".snap":
        codec.decode(path.read_bytes())
        return
    with open_capture(path, CaptureOptions()) as source:
        source.read(1000)
        source.skip(100_000)
        source.read(1 << 20)


def finding(attempt: Callable[[], None]) -> str | None:
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            attempt()
    except VitsmonError as error:
        return f"a message of several lines: {str(error)!r:.200}" if "\n" in str(error) else None
    except Exception as error:
        place = [each for each in traceback.extract_tb(error.__traceback__) if "vitsmon" in each.filename][-1]
        return f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}: {error!s:.100}"
    return None


def try_one(folder: Path, pairs: list[tuple[str, str]], chance: random.Random, keep: Path) -> str | None:
    opened, changed = (folder / name for name in chance.choice(pairs))
    original = changed.read_bytes()
    changed.write_bytes((mutate_snapshot if changed.suffix == ".snap" else mutate)(original, chance))
    if found := finding(lambda: read(opened)):
        keep.mkdir(parents=True)
        for file in {opened, changed}:
            shutil.copy(file, keep)
    changed.write_bytes(original)
    return found


def _too_slow(*_: object) -> None:
    raise RuntimeError(f"over {MAX_SECONDS} s of processor time")


def main(seconds: str = "3", seed: str = "0") -> int:
    resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    stop_at = round(10 * float(seconds)) + 60  # a hang in C code would not see the timer
    resource.setrlimit(resource.RLIMIT_CPU, (stop_at, stop_at))
    signal.signal(signal.SIGPROF, _too_slow)
    folder, total = Path(tempfile.mkdtemp(prefix="vitsmon-fuzz-")), 0
    for target, pairs in write_seeds(folder).items():
        chance, runs, found = random.Random(f"{seed}{target}"), 0, 0
        end = time.process_time() + float(seconds)
        while time.process_time() < end:
            signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)
            keep = folder / "found" / str(total + found)
            if problem := try_one(folder, pairs, chance, keep):
                print(f"{keep}: {problem}", file=sys.stderr)
                found += 1
            runs += 1
        print(f"| Fuzzing {target}: findings in {runs:,} inputs | {found} | 0 | |")
        total += found
    signal.setitimer(signal.ITIMER_PROF, 0)
    if not total:
        shutil.rmtree(folder)
    return int(total > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
