"""One socket to one collector. It is never mended: after any trouble a new one is made."""

import time
from collections.abc import Iterator
from contextlib import suppress

import zmq
from pydantic import ValidationError
from zmq.utils.monitor import recv_monitor_message

from vitsmon.probes.spool import Parcel
from vitsmon.schemas.station import CollectorAddress, StationConfig
from vitsmon.schemas.wire import MAX_RECEIPT_BYTES, Receipt

_WRONG_KEY = "the handshake failed, as it does with a wrong public_key"
_FAILURES: dict[int, str] = {
    zmq.EVENT_HANDSHAKE_FAILED_AUTH: "it does not accept this station's key; enrol the station there",
    zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL: _WRONG_KEY,
    zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL: _WRONG_KEY,
    zmq.EVENT_DISCONNECTED: "the connection was closed",
    zmq.EVENT_CONNECT_RETRIED: "cannot connect",
}


class Connection:
    def __init__(
        self, context: zmq.Context[zmq.Socket[bytes]], station: StationConfig, to: CollectorAddress
    ) -> None:
        self.opened = time.monotonic()
        self.ready = False
        self.failure: str | None = None
        self.socket = context.socket(zmq.DEALER)
        self.socket.linger = 0
        self.socket.ipv6 = "[" in to.endpoint
        self.socket.maxmsgsize = MAX_RECEIPT_BYTES
        self.socket.tcp_keepalive = 1  # ZMTP heartbeats can abort the process (libzmq issue 3937)
        self.socket.tcp_keepalive_idle = 60
        self.socket.curve_publickey = station.public_key.encode()
        self.socket.curve_secretkey = station.secret_key.encode()
        self.socket.curve_serverkey = to.public_key.encode()
        events = zmq.EVENT_HANDSHAKE_SUCCEEDED | sum(_FAILURES)
        self.monitor = self.socket.get_monitor_socket(events, f"inproc://monitor-{id(self)}-{self.opened}")
        try:
            self.socket.connect(to.endpoint)
        except zmq.ZMQError as error:
            self.failure = f"cannot connect: {error.strerror}"

    def update(self) -> None:
        while self.monitor.poll(0):
            event = recv_monitor_message(self.monitor)["event"]
            self.failure = self.failure or _FAILURES.get(event)
            self.ready = self.failure is None

    def send(self, parcel: Parcel) -> None:
        frames = [parcel.id.encode(), parcel.data]
        if (age := parcel.taken.age()) is not None:
            frames.append(f"{age:.3f}".encode())
        try:
            self.socket.send_multipart(frames, zmq.NOBLOCK)
        except zmq.Again:
            self.ready, self.failure = False, _FAILURES[zmq.EVENT_DISCONNECTED]

    def receipts(self) -> Iterator[Receipt]:
        while self.socket.poll(0):
            with suppress(ValidationError):  # as good as no answer
                yield Receipt.model_validate_json(self.socket.recv_multipart()[0])

    def close(self) -> None:
        self.socket.disable_monitor()
        self.monitor.close(0)
        self.socket.close(0)
