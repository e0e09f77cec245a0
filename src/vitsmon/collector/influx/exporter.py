"""Empties the store's queue into InfluxDB, and adds the network's state to it at a steady pace."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from prometheus_client import CollectorRegistry, Counter, Gauge

from vitsmon.collector.influx.lines import CHANNEL
from vitsmon.collector.influx.sender import NotWrittenError, Sender, heartbeat
from vitsmon.collector.influx.state import StateLines
from vitsmon.collector.store import Store, StoreError
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.influx import InfluxConfig

_BATCH = 500  # entries of a few kB each
_STATE_LINES_PER_ENTRY = 25
_POLL_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 5.0
_LAST_FLUSH_SECONDS = 3.0

_log = logging.getLogger(__name__)


class Exporter:
    """`send` and `describe` each run in a thread, so that a server which hangs leaves no gap in the state."""

    def __init__(
        self,
        store: Store,
        config: Callable[[], InfluxConfig | None],
        set_fault: Callable[[str, str | None], None],
        registry: CollectorRegistry,
    ) -> None:
        self._store = store
        self._config = config
        self._set_fault = set_fault
        self._stopping = threading.Event()
        self._sender: Sender | None = None
        self._applied: InfluxConfig | None = None
        self._failure: NotWrittenError | None = None
        self._pause = self._retry_at = 0.0

        counter = partial(Counter, namespace="vitsmon_influxdb", registry=registry)
        gauge = partial(Gauge, namespace="vitsmon_influxdb", registry=registry)
        self._written = counter("points_written", "Points that InfluxDB has taken")
        self._refused = counter("points_refused", "Points that InfluxDB will never take")
        self._failures = counter("failures", "Writes that failed, and will be tried again")
        gauge("backlog", "Queue entries that wait").set_function(lambda: store.outbox.backlog(CHANNEL)[0])
        gauge("backlog_seconds", "Wait of the oldest entry").set_function(self._waited)

    def stop(self) -> None:
        self._stopping.set()

    def describe(self) -> None:
        state, last = StateLines(self._store), -float("inf")
        while not self._stopping.wait(_POLL_SECONDS / 2):
            if (config := self._config()) and time.monotonic() - last >= config.state_seconds:
                last, now = time.monotonic(), self._store.clock()
                # A store that cannot be written has an alarm of its own.
                with suppress(StoreError):
                    self._queue([heartbeat(config, now), *state.at(now)])
        self._store.close()

    def send(self) -> None:
        busy = False
        while not self._stopping.wait(0 if busy else _POLL_SECONDS):
            busy = self._step()
        deadline = time.monotonic() + _LAST_FLUSH_SECONDS
        while not self._failure and time.monotonic() < deadline and self._step():
            pass
        self._follow(None)
        self._store.close()

    def _queue(self, lines: list[str]) -> None:
        with self._store.database.transaction():
            for start in range(0, len(lines), _STATE_LINES_PER_ENTRY):
                self._store.outbox.put(CHANNEL, "".join(lines[start : start + _STATE_LINES_PER_ENTRY]))

    def _step(self) -> bool:
        """Send one batch if it is time. True if more is waiting."""
        config, more = self._config(), False
        self._follow(config)
        if config is None:
            self._set_fault(CHANNEL, None)
            return False
        with suppress(StoreError):
            if time.monotonic() >= self._retry_at:
                more = self._send_batch(config)
            self._set_fault(CHANNEL, self._fault(config))
        return more

    def _follow(self, config: InfluxConfig | None) -> None:
        """A reload makes a new object even of the same settings, and the secrets are then read again."""
        if config is not self._applied:
            if self._sender:
                self._sender.close()
            self._applied, self._sender, self._retry_at = config, None, 0.0

    def _send_batch(self, config: InfluxConfig) -> bool:
        if not (entries := self._store.outbox.peek(CHANNEL, _BATCH)):
            return False
        text = "".join(entry.payload for entry in entries)
        try:
            self._sender = self._sender or Sender(config)
            refused = self._sender.send(text)
        except VitsmonError as error:
            self._failed(error if isinstance(error, NotWrittenError) else NotWrittenError(str(error), True))
            return False
        if self._failure:
            _log.info("InfluxDB takes points again")
        self._failure, self._pause = None, 0.0
        # A crash before this line sends the batch again, which overwrites the same points.
        self._store.outbox.remove(entry.id for entry in entries)
        self._written.inc(max(0, text.count("\n") - refused))
        self._refused.inc(refused)
        return len(entries) == _BATCH

    def _failed(self, error: NotWrittenError) -> None:
        if str(error) != str(self._failure):
            _log.warning("%s; the points are kept", error)
        self._failures.inc()
        self._failure = error
        self._pause = min(2 * self._pause or _POLL_SECONDS, _LONGEST_PAUSE_SECONDS)
        self._retry_at = time.monotonic() + max(self._pause, error.retry_after)

    def _waited(self) -> float:
        oldest = self._store.outbox.peek(CHANNEL, 1)
        return max(0.0, self._store.clock() - oldest[0].queued_at) if oldest else 0.0

    def _fault(self, config: InfluxConfig) -> str | None:
        if (self._failure and self._failure.lasting) or self._waited() > config.backlog_alarm_seconds:
            return f"Points are waiting on the collector's disk. {self._failure or 'InfluxDB is catching up'}"
        return None
