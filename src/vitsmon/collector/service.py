"""A running collector: the socket, the analysis processes, the store, alarms and messages."""

import fcntl
import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from vitsmon.collector.checking import doubts
from vitsmon.collector.disk import Disk
from vitsmon.collector.health import Health
from vitsmon.collector.influx.exporter import Exporter
from vitsmon.collector.ingest.admission import Admission
from vitsmon.collector.ingest.analyst import Analyst, Crashes
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.ingest.gate import Gate
from vitsmon.collector.ingest.lobby import Lobby
from vitsmon.collector.ingest.worker import ANALYSER
from vitsmon.collector.keys import Keys
from vitsmon.collector.metrics import Metrics
from vitsmon.collector.notify import Notifier
from vitsmon.collector.settings import checked_config
from vitsmon.collector.store import Store
from vitsmon.collector.writer import Writer
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.wire import Receipt

DEFAULT_LISTEN = "tcp://127.0.0.1:5570"

_MOST_DEFAULT_WORKERS = 5
_CRASHES_REMEMBERED = 64
_MOST_DOUBTS = 20
_STUCK_SECONDS = 60

_log = logging.getLogger(__name__)


class Collector:
    """`analyser` names the function that measures a snapshot, as "module:function"."""

    def __init__(
        self,
        data_dir: Path,
        config_path: Path | None = None,
        listen: str = DEFAULT_LISTEN,
        console_url: str | None = None,
        *,
        analyser: str = ANALYSER,
    ) -> None:
        self.data_dir = Path(data_dir)
        self.endpoint = listen
        self.on_failure: Callable[[], None] = lambda: None
        """Called if one of its threads dies, after which it stores nothing more."""
        self._config_path = config_path
        self._console_url = console_url
        self._analyser = analyser
        self._keys = Keys(self.data_dir)
        self._threads: list[threading.Thread] = []
        self._running = ExitStack()
        self._reloading = threading.Lock()
        self._own_key = self._keys.own()
        Disk(self.data_dir).make_room()
        self.store = Store(self.data_dir, create=True)
        self.config = config = self._read_config()
        self.notifier = Notifier(
            self.data_dir, config.email, config.webhook, config.console_url or console_url
        )
        self._lobby = Lobby()
        self._health = Health(self.store, self.notifier, self._lobby)
        self._metrics = Metrics(self.store, self.notifier)
        self.registry = self._metrics.registry

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        with ExitStack() as stack:
            self._lock_folder(stack)
            self.notifier.start()
            stack.callback(self.notifier.stop)
            self._start_exports(stack)  # first, so that it stops last and sends the final snapshots
            self._start_ingest(stack)
            self._running = stack.pop_all()

    def stop(self) -> None:
        """Snapshots that have been analysed are stored and answered; the probes send the rest again."""
        self._running.close()
        self.store.close()

    def reload(self) -> None:
        """Read the configuration again. If it is bad, raise `VitsmonError` and keep the old one."""
        with self._reloading:
            try:
                config = self._read_config()
                self.notifier.reconfigure(
                    config.email, config.webhook, config.console_url or self._console_url
                )
            except VitsmonError as error:
                self._metrics.reloaded.set(0)
                raise VitsmonError(f"{error}; the old configuration stays in force") from None
            self._metrics.reloaded.set(1)
            self.config = config

    def healthy(self) -> bool:
        alive = bool(self._threads) and all(thread.is_alive() for thread in self._threads)
        return (
            alive and not self._health.broken and time.monotonic() - self._writer.ticked_at < _STUCK_SECONDS
        )

    def set_fault(self, name: str, reason: str | None) -> None:
        """Open one of the collector's own alarms, or with no reason close it."""
        self._health.set_fault(name, reason)

    def _read_config(self) -> CollectorConfig:
        config = checked_config(self._config_path, self.data_dir)
        for doubt in doubts(config, self.data_dir)[:_MOST_DOUBTS]:
            _log.info("note: %s", doubt)
        return config

    def _lock_folder(self, stack: ExitStack) -> None:
        lock = stack.enter_context((self.data_dir / "collector.lock").open("a"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise VitsmonError(f"another collector is already running on {self.data_dir}") from None

    def _start_ingest(self, stack: ExitStack) -> None:
        """From the socket inwards, so that they stop in the opposite order and the last receipts go out."""
        lobby = self._lobby
        admission = Admission(self._keys, lobby, lambda: self.config, lambda: self._health.closed_because)
        gate = Gate(self.endpoint, self._own_key, admission, self._metrics)
        stack.callback(gate.close)
        self.endpoint = gate.endpoint

        def answer(answers: list[tuple[Arrival, Receipt]]) -> None:
            for arrival, _ in answers:
                lobby.release(arrival)
            gate.answer([(arrival.sender, receipt) for arrival, receipt in answers])

        self._writer = writer = Writer(
            self.store, self._keys, lambda: self.config, self._health, self.notifier, self._metrics, answer
        )
        self._spawn(stack, "gate", gate.run, gate.stop)
        self._spawn(stack, "writer", writer.run, writer.stop)
        crashes: Crashes = deque(maxlen=_CRASHES_REMEMBERED)
        # One more than the cores, so that none is idle while a worker waits for its next snapshot.
        usual = min((os.cpu_count() or 1) + 1, _MOST_DEFAULT_WORKERS)
        for _ in range(self.config.ingest.workers or usual):
            analyst = Analyst(
                lobby, writer.put, lambda: self.config.ingest.analysis_seconds, self._analyser, crashes
            )
            self._spawn(stack, "analyst", analyst.run, analyst.stop)
        stack.callback(lobby.close)
        self._metrics.waiting.set_function(lambda: lobby.waiting)
        self._metrics.free.set_function(self._health.disk.free)

    def _start_exports(self, stack: ExitStack) -> None:
        exporter = Exporter(self.store, lambda: self.config.influxdb, self.set_fault, self.registry)
        self._spawn(stack, "InfluxDB writer", exporter.send, exporter.stop)
        self._spawn(stack, "InfluxDB state writer", exporter.describe, exporter.stop)

    def _spawn(self, stack: ExitStack, name: str, run: Callable[[], None], stop: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                run()
            except Exception:
                _log.exception("the collector's %s has failed", name)
                self.on_failure()

        thread = threading.Thread(target=guarded, name=name, daemon=True)
        thread.start()
        self._threads.append(thread)
        stack.callback(thread.join)
        stack.callback(stop)
