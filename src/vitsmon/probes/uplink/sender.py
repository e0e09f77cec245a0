"""The thread that keeps a window of snapshots in flight and acts on their receipts."""

import logging
import os
import threading
import time
from contextlib import suppress
from functools import partial

import zmq

from vitsmon.probes.spool import Parcel, Spool
from vitsmon.probes.uplink.choice import Choice
from vitsmon.probes.uplink.connection import Connection
from vitsmon.schemas.station import StationConfig
from vitsmon.schemas.wire import MAX_IN_FLIGHT, Receipt

log = logging.getLogger(__name__)

_BACKLOG_WINDOW = MAX_IN_FLIGHT // 2  # the rest stays free for live snapshots
_BACKLOG_BYTES = 256 << 10
_SLOWEST_LINK = 32_000  # bytes a second; a large snapshot gets that much longer
_PAUSE_SECONDS = 1.0
_TICK_MS = 250


class Uplink:
    def __init__(self, station: StationConfig, spool: Spool) -> None:
        self.refused = 0
        self.last_refusal = ""
        self.connected = False
        self._spool = spool
        self._timeout = station.timeout_seconds
        self._context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        self._connect = partial(Connection, self._context, station)
        self._choice = Choice(station.collectors, self._timeout, self._connect)
        self._connection: Connection | None = None
        self._in_flight: dict[str, Parcel] = {}
        self._put_off: list[Parcel] = []
        self._resume_at = self._reconnect_at = self._heard_at = 0.0
        self._failing_since: float | None = None
        self._said: dict[str, str] = {}
        self._stopping = False
        self._crash: Exception | None = None
        self._bell, self._bell_pull = os.pipe()
        os.set_blocking(self._bell_pull, False)
        self._thread = threading.Thread(target=self._run, name="uplink", daemon=True)
        self._thread.start()

    def wake(self) -> None:
        """Say that the spool has something new."""
        self.check()
        with suppress(BlockingIOError):
            os.write(self._bell_pull, b".")

    def check(self) -> None:
        if self._crash:
            raise self._crash

    def close(self) -> None:
        self._stopping = True
        with suppress(BlockingIOError):
            os.write(self._bell_pull, b".")
        self._thread.join()
        os.close(self._bell)
        os.close(self._bell_pull)

    def _run(self) -> None:
        try:
            while not self._stopping:
                self._step()
                self._wait()
        except Exception as error:
            self._crash = error
        finally:
            self._hang_up()
            self._choice.close()
            # Ending the context waits for a name look-up, which a dead network can hold for long.
            closing = threading.Thread(target=self._context.term, daemon=True)
            closing.start()
            closing.join(1)

    def _wait(self) -> None:
        poller = zmq.Poller()
        poller.register(self._bell, zmq.POLLIN)
        if self._connection:
            poller.register(self._connection.socket, zmq.POLLIN)
            poller.register(self._connection.monitor, zmq.POLLIN)
        if self._bell in dict(poller.poll(_TICK_MS)):
            os.read(self._bell, 4096)

    def _step(self) -> None:
        now = time.monotonic()
        if self._connection:
            self._listen(self._connection, now)
        if self._failing_since is not None and now - self._failing_since > self._timeout:
            self._hang_up()
            self._choice.fail_over()
            self._failing_since, self._reconnect_at = None, now
        elif not self._in_flight and self._choice.fail_back():
            self._hang_up()
            self._failing_since, self._reconnect_at = None, now
        if self._connection is None and now >= self._reconnect_at:
            self._connection = self._connect(self._choice.collector)
        self.connected = self._connection is not None and self._connection.ready
        if self._connection and self.connected:
            self._send(self._connection, now)

    def _listen(self, connection: Connection, now: float) -> None:
        connection.update()
        for receipt in connection.receipts():
            if parcel := self._in_flight.pop(receipt.id, None):
                self._heard_at = now
                self._settle(parcel, receipt, now)
        since, allowed = connection.opened, self._timeout
        if connection.ready:
            since = self._heard_at if self._in_flight else now
            allowed += sum(len(parcel.data) for parcel in list(self._in_flight.values())[:1]) / _SLOWEST_LINK
        if connection.failure or now - since > allowed:
            self._say(logging.WARNING, f"{connection.failure or 'no answer'}; snapshots wait in the spool")
            self._failing_since = self._failing_since or (now if connection.failure else since)
            self._reconnect_at = connection.opened + min(_PAUSE_SECONDS, self._timeout / 2)
            self._hang_up()

    def _settle(self, parcel: Parcel, receipt: Receipt, now: float) -> None:
        reason = "".join(each if each.isprintable() else " " for each in receipt.reason)
        if receipt.verdict == "retry":
            self._put_off.append(parcel)
            self._resume_at = max(self._resume_at, now + _PAUSE_SECONDS * (self._resume_at <= now))
            if parcel.live:  # a collector that only slows the backlog down is still working
                self._failing_since = self._failing_since or now
                self._say(logging.WARNING, f"not stored yet: {reason}")
            return
        self._failing_since = None
        self._choice.worked()
        if receipt.verdict == "refused":
            self.refused, self.last_refusal = self.refused + 1, reason
            self._say(logging.WARNING, f"refused a snapshot, which is set aside: {reason}")
        else:
            self._say(logging.INFO, "storing snapshots")
        self._spool.finish(parcel, refused=receipt.verdict == "refused")

    def _send(self, connection: Connection, now: float) -> None:
        paused = now < self._resume_at
        while self._put_off and not paused:
            self._spool.give_back(self._put_off.pop())
        if self._failing_since is not None and not len(self._spool):
            self._failing_since = None
        while len(self._in_flight) < MAX_IN_FLIGHT and connection.ready:
            size = sum(len(parcel.data) for parcel in self._in_flight.values())
            backlog = not paused and len(self._in_flight) < _BACKLOG_WINDOW and size < _BACKLOG_BYTES
            if (parcel := self._spool.lend(backlog)) is None:
                break
            if parcel.id in self._in_flight:  # a copied spool file
                self._spool.finish(parcel)
                continue
            if not self._in_flight:
                self._heard_at = now
            self._in_flight[parcel.id] = parcel
            connection.send(parcel)

    def _hang_up(self) -> None:
        if self._connection:
            self._connection.close()
        for parcel in (*self._in_flight.values(), *self._put_off):
            self._spool.give_back(parcel)
        self._connection, self._in_flight, self._put_off = None, {}, []

    def _say(self, level: int, news: str) -> None:
        endpoint = self._choice.collector.endpoint
        if self._said.get(endpoint) != news:
            self._said[endpoint] = news
            log.log(level, "collector %s: %s", endpoint, news)
