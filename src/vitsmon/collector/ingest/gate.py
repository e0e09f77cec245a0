"""The CURVE socket: lets in enrolled keys, hands their messages to admission, and sends receipts."""

import logging
import os
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import zmq

from vitsmon.collector.ingest.admission import Admission, RejectedError
from vitsmon.collector.keys import KeyPair
from vitsmon.collector.metrics import Metrics
from vitsmon.schemas.codec import MAX_ENCODED_BYTES
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.wire import MAX_IN_FLIGHT, Receipt

MAX_FRAME_BYTES = MAX_ENCODED_BYTES + (1 << 20)
"""libzmq drops the connection at a larger frame. The slack lets a slightly large snapshot be told why."""

_BATCH = 64
_GATHER_SECONDS = 0.02
"""Waking for each message costs more than handling it, so a few are let gather."""
_COMPLAINT_SECONDS = 60

_log = logging.getLogger(__name__)


class Gate:
    """One thread calls `run`; any may call `answer` and `stop`."""

    def __init__(self, listen: str, own: KeyPair, admission: Admission, metrics: Metrics) -> None:
        self._admission = admission
        self._metrics = metrics
        self._answers: deque[tuple[bytes, Receipt]] = deque()
        self._complained: dict[tuple[str, str], float] = {}
        self._stopping = False
        self._context = zmq.Context()
        self._context.linger = 0
        self._zap = self._context.socket(zmq.REP)
        self._zap.bind("inproc://zeromq.zap.01")
        self._socket = socket = self._context.socket(zmq.ROUTER)
        socket.curve_server = True
        socket.curve_secretkey = own.secret_key.encode()
        socket.zap_domain = b"vitsmon"
        socket.maxmsgsize = MAX_FRAME_BYTES
        socket.rcvhwm = MAX_IN_FLIGHT
        socket.backlog = 4096  # a whole network reconnects at once after a restart
        socket.ipv6 = "[" in listen
        # ZMTP heartbeats can abort the process (libzmq 3937), so TCP finds the dead connections.
        socket.tcp_keepalive, socket.tcp_keepalive_idle, socket.tcp_keepalive_intvl = 1, 120, 30
        try:
            socket.bind(listen.replace("//localhost:", "//127.0.0.1:"))
        except zmq.ZMQError as error:
            self._context.destroy()
            cause = zmq.strerror(error.errno or 0)
            hint = "" if error.errno == zmq.EADDRINUSE else "; write it like tcp://0.0.0.0:5570"
            raise VitsmonError(f"cannot listen on {listen}: {cause}{hint}") from None
        self.endpoint = socket.getsockopt_string(zmq.LAST_ENDPOINT)
        self._woken, self._wake = os.pipe()
        os.set_blocking(self._wake, False)

    def answer(self, answers: list[tuple[bytes, Receipt]]) -> None:
        self._answers.extend(answers)
        with suppress(BlockingIOError):
            os.write(self._wake, b".")

    def stop(self) -> None:
        self._stopping = True
        self.answer([])

    def run(self) -> None:
        poller = zmq.Poller()
        for source in (self._socket, self._zap, self._woken):
            poller.register(source, zmq.POLLIN)
        while not self._stopping or self._answers:
            ready = dict(poller.poll())
            if self._woken in ready:
                os.read(self._woken, 4096)
            while self._answers:
                self._send(*self._answers.popleft())
            if self._zap in ready:
                _drain(self._authenticate)
            if self._socket in ready and _drain(self._receive):
                time.sleep(_GATHER_SECONDS)

    def close(self) -> None:
        self._context.destroy(linger=200)
        os.close(self._woken)
        os.close(self._wake)

    def _authenticate(self) -> None:
        """Answer one ZAP request (ZeroMQ RFC 27). The key becomes the `User-Id` of all later frames."""
        version, request, _, address, _, mechanism, *credentials = self._zap.recv_multipart(zmq.NOBLOCK)
        key = credentials[0].hex() if mechanism == b"CURVE" else ""
        if self._admission.knows(key):
            self._zap.send_multipart([version, request, b"200", b"OK", key.encode(), b""])
        else:
            self._zap.send_multipart([version, request, b"400", b"unknown key", b"", b""])
            self._metrics.rejected.labels("handshake").inc()
            self._complain(address.decode(errors="replace"), "handshake", "its key is not enrolled")

    def _receive(self) -> None:
        sender, first = self._socket.recv(zmq.NOBLOCK), self._socket.recv(copy=False)
        frames, more = [first.bytes], first.more
        while more:
            frame = self._socket.recv(copy=False)
            frames[3:], more = [frame.bytes], frame.more  # past the fourth, only that there are too many
        try:
            key = str(first.get("User-Id"))
        except zmq.ZMQError:
            key = ""
        try:
            self._admission.admit(sender, key, frames)
        except RejectedError as rejection:
            self._metrics.rejected.labels(rejection.cause).inc()
            id = frames[0][:32].decode("ascii", "replace")
            self._send(sender, Receipt(id=id, verdict=rejection.verdict, reason=str(rejection)[:600]))
            if rejection.cause not in ("busy", "disk"):
                self._complain(key, rejection.cause, str(rejection))

    def _send(self, sender: bytes, receipt: Receipt) -> None:
        # A ROUTER drops what a peer has gone from or will not read, and the probe then sends again.
        self._socket.send(sender, zmq.SNDMORE)
        self._socket.send(receipt.model_dump_json().encode())

    def _complain(self, who: str, cause: str, reason: str) -> None:
        """Once a minute for each sender and cause, so that a flood does not fill the log."""
        now = time.monotonic()
        if now - self._complained.get((who, cause), -_COMPLAINT_SECONDS) >= _COMPLAINT_SECONDS:
            if len(self._complained) > 10_000:
                self._complained.clear()
            self._complained[who, cause] = now
            name = who if cause == "handshake" else self._admission.name_of(who)
            _log.warning("turned away %s: %s", name, reason.encode("unicode_escape").decode()[:300])


def _drain(handle_one: Callable[[], None]) -> bool:
    """False if more may be waiting, which then has its turn after the other sockets."""
    try:
        for _ in range(_BATCH):
            handle_one()
    except zmq.Again:
        return True
    return False
