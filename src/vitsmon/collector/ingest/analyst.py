"""Feeds one worker process from the lobby, and replaces it when it dies or hangs."""

import logging
import os
import socket
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable

from pydantic import ValidationError

from vitsmon.collector.ingest import worker
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.ingest.channel import Channel
from vitsmon.collector.ingest.lobby import Lobby
from vitsmon.schemas.report import Report

Crashes = deque[tuple[tuple[str, str], str]]
"""The latest, shared by all analysts: a station and a snapshot's id, and what happened."""

# Without the last two, glibc gives each snapshot's arrays back to the kernel and faults them in again.
_WORKER_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_TRIM_THRESHOLD_": str(32 << 20),
    "MALLOC_MMAP_THRESHOLD_": str(8 << 20),
}

_log = logging.getLogger(__name__)


class Analyst:
    def __init__(
        self,
        lobby: Lobby,
        deliver: Callable[[Arrival], None],
        seconds: Callable[[], float],
        analyser: str,
        crashes: Crashes,
    ) -> None:
        self._lobby = lobby
        self._deliver = deliver
        self._seconds = seconds
        self._analyser = analyser
        self._crashes = crashes
        self._process: subprocess.Popen[bytes] | None = None
        self._channel: Channel | None = None
        self._stopping = threading.Event()

    def run(self) -> None:
        try:
            while self._ready() and (arrival := self._lobby.take()):
                self._measure_unless_known(arrival)
                if not self._stopping.is_set():
                    self._deliver(arrival)
                self._lobby.analysed(arrival)
        finally:
            self._end_worker()

    def stop(self) -> None:
        self._stopping.set()
        if process := self._process:
            process.kill()

    def _measure_unless_known(self, arrival: Arrival) -> None:
        """A probe that gave up waiting sends the snapshot again, and must get its answer in time."""
        identity = (arrival.header.station, arrival.header.id)
        arrival.crash = next((crash for known, crash in self._crashes.copy() if known == identity), None)
        if arrival.crash is None:
            self._measure(arrival)
            if arrival.crash:
                self._crashes.append((identity, arrival.crash))

    def _measure(self, arrival: Arrival) -> None:
        # Twice, because the first worker may have died of something else, such as a shortage of memory.
        for _ in range(2):
            if (channel := self._ready()) is None:
                return
            try:
                if channel.socket.gettimeout() != self._seconds():
                    channel.socket.settimeout(self._seconds())
                channel.send(arrival.data)
                answer = channel.receive()
            except TimeoutError:
                self._end_worker()
                arrival.crash = f"the analysis took more than {self._seconds():g} s"
                return
            except (EOFError, OSError):
                arrival.crash = f"the analysis process died (status {self._end_worker()})"
            else:
                _read(answer, arrival)
                return

    def _ready(self) -> Channel | None:
        """A channel to a working process; None if stopping. No snapshot is blamed for a failed start."""
        while not self._stopping.is_set():
            if self._channel:
                return self._channel
            try:
                self._start_worker().receive()
            except (EOFError, OSError) as error:
                status = self._end_worker()
                if not self._stopping.wait(1):
                    _log.error("cannot start an analysis process: %s", str(error) or f"status {status}")
        return None

    def _start_worker(self) -> Channel:
        ours, theirs = socket.socketpair()
        self._channel = Channel(ours)
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", worker.__name__, str(theirs.fileno()), self._analyser],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                process_group=0,
                env={**os.environ, **_WORKER_ENVIRONMENT, "PYTHONPATH": os.pathsep.join(sys.path)},
            )
        return self._channel

    def _end_worker(self) -> int | None:
        process, self._process = self._process, None
        if self._channel:
            self._channel.close()
            self._channel = None
        if process is None:
            return None
        process.kill()
        return process.wait()


def _read(answer: bytes, arrival: Arrival) -> None:
    kind, body = answer[:1], answer[1:]
    arrival.crash = None
    if kind == worker.MALFORMED:
        arrival.malformed = body.decode()[:400]
    elif kind == worker.CRASH:
        arrival.crash = body.decode()[:400]
    else:
        try:
            arrival.report = Report.model_validate_json(body)
        except ValidationError:
            arrival.crash = "the analysis gave a reading that is not a number"
