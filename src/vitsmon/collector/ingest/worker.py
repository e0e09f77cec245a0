"""A process that measures snapshots, so that one which crashes or hangs the analysis harms nothing else.

It answers each snapshot with one byte, REPORT, MALFORMED or CRASH, and then the report or the reason.
"""

import os
import pkgutil
import resource
import signal
import socket
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from vitsmon.collector.ingest.channel import Channel
from vitsmon.schemas import codec
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Snapshot

READY, REPORT, MALFORMED, CRASH = b"+", b"R", b"M", b"C"
ANALYSER = "vitsmon.analytics.analyse:analyse"
_NICENESS = 4
"""With every core busy, receipts and the console go first."""

MAX_MEMORY_BYTES = 2 << 30


def serve(channel: Channel, analyse: Callable[[Snapshot], Report]) -> None:
    channel.send(READY)
    while True:
        data = channel.receive()
        try:
            answer = REPORT + analyse(codec.decode(data)).model_dump_json().encode()
        except SnapshotError as error:
            answer = MALFORMED + str(error).encode(errors="replace")
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            reason = f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}: {error}"
            answer = CRASH + reason.encode(errors="replace")
        channel.send(answer)


def _main(descriptor: str, analyser: str) -> None:
    # Signals to the whole group are the collector's to act on; this ends when its channel closes.
    for number in (signal.SIGINT, signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    os.nice(_NICENESS)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    with suppress(EOFError, OSError):
        serve(Channel(socket.socket(fileno=int(descriptor))), pkgutil.resolve_name(analyser))


if __name__ == "__main__":
    _main(*sys.argv[1:])
