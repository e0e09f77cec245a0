"""Feeds one worker process from the lobby, and replaces it when it dies or hangs."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe

from pydantic import ValidationError

from vitsmon.collector.ingest import worker
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.ingest.lobby import Lobby
from vitsmon.schemas.report import Report

_log = logging.getLogger(__name__)


class Analyst:
    def __init__(
        self, lobby: Lobby, deliver: Callable[[Arrival], None], seconds: Callable[[], float], analyser: str
    ) -> None:
        self._lobby = lobby
        self._deliver = deliver
        self._seconds = seconds
        self._analyser = analyser
        self._process: subprocess.Popen[bytes] | None = None
        self._connection: Connection | None = None
        self._stopping = threading.Event()

    def run(self) -> None:
        try:
            while self._ready() and (arrival := self._lobby.take()):
                self._measure(arrival)
                if not self._stopping.is_set():
                    self._deliver(arrival)
                self._lobby.analysed(arrival)
        finally:
            self._end_worker()

    def stop(self) -> None:
        self._stopping.set()
        if process := self._process:
            process.kill()

    def _measure(self, arrival: Arrival) -> None:
        # Twice, because the first worker may have died of something else, such as a shortage of memory.
        for _ in range(2):
            if (connection := self._ready()) is None:
                return
            try:
                connection.send_bytes(arrival.data)
                if not connection.poll(self._seconds()):
                    self._end_worker()
                    arrival.crash = f"the analysis took more than {self._seconds():g} s"
                    return
                answer = connection.recv_bytes()
            except (EOFError, OSError):
                arrival.crash = f"the analysis process died (status {self._end_worker()})"
            else:
                _read(answer, arrival)
                return

    def _ready(self) -> Connection | None:
        """A connection to a working process; None if stopping. No snapshot is blamed for a failed start."""
        while not self._stopping.is_set():
            if self._connection:
                return self._connection
            try:
                self._start_worker().recv_bytes()
            except (EOFError, OSError) as error:
                status = self._end_worker()
                if not self._stopping.wait(1):
                    _log.error("cannot start an analysis process: %s", str(error) or f"status {status}")
        return None

    def _start_worker(self) -> Connection:
        self._connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", worker.__name__, str(theirs.fileno()), self._analyser],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)},
            )
        return self._connection

    def _end_worker(self) -> int | None:
        process, self._process = self._process, None
        if self._connection:
            self._connection.close()
            self._connection = None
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
