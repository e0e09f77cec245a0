"""The Blackmagic Videohub Ethernet Protocol, version 2.

The router sends blocks: a heading, lines, and a blank line. It sends its whole state on connection,
and then every change, whoever made it. ACK means only that a request was understood. Ports count from 0.
"""

import re
import socket
import time
from collections.abc import Callable

from vitsmon.probes.router.control import RouterDownError, RouterError, moved, not_taken
from vitsmon.schemas.station import RouterConfig

_MAX_BLOCK_BYTES = 1 << 20
_PORT_LINE = re.compile(r"(\d{1,6}) +(\d{1,6}|[A-Z])", re.ASCII)


class Videohub:
    def __init__(self, config: RouterConfig) -> None:
        self._config = config
        self._routing = "VIDEO MONITORING OUTPUT ROUTING:" if config.monitoring else "VIDEO OUTPUT ROUTING:"
        self._locks = "MONITORING OUTPUT LOCKS:" if config.monitoring else "VIDEO OUTPUT LOCKS:"
        self._socket: socket.socket | None = None
        self._reset()

    def _reset(self) -> None:
        self._received = b""
        self._device: dict[str, str] = {}
        self._routed: int | None = None
        self._locked = False
        self._held: int | None = None
        self._intruder: int | None = None
        self._answers: list[str] = []
        self._reports = 0

    def select(self, source: int) -> None:
        destination = self._config.destination
        self._held = self._intruder = None
        try:
            self._refresh()
        except RouterDownError:  # the connection may only have gone stale between scans
            self._connect()
            self._refresh()
        if self._routed != source:
            inputs = self._device.get("video inputs", "")
            if inputs.isdecimal() and len(inputs) < 7 and source > int(inputs):
                raise RouterError(f"the router has {inputs} inputs, so no input {source}")
            # This client never locks, so even a lock shown as its own is another program's on this host.
            if self._locked:
                raise RouterError(f"destination {destination} is locked, on input {self._routed}")
            if self._ask(f"{self._routing}\n{destination - 1} {source - 1}") != "ACK":
                raise RouterError(f"the router refused to switch destination {destination} to input {source}")
            if not self._await(lambda: self._routed == source):
                raise not_taken(destination, source, self._routed)
        self._held = source

    def watch(self) -> None:
        while self._intruder is None and self._receive(0):
            pass
        if self._intruder is not None:
            raise moved(self._config.destination, self._intruder)

    def confirm(self) -> None:
        # The answer follows, on the same connection, every change made before it.
        self._refresh()
        self.watch()

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None

    def _down(self, why: str) -> RouterDownError:
        self.close()
        return RouterDownError(f"the router at {self._config.videohub} {why}")

    def _connect(self) -> None:
        self._reset()
        try:
            self._socket = socket.create_connection(
                self._config.videohub_address, self._config.timeout_seconds
            )
        except (OSError, UnicodeError) as error:
            raise self._down(f"cannot be reached: {getattr(error, 'strerror', None) or error}") from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if not self._await(lambda: "device present" in self._device):
            raise self._down("does not answer as a Videohub")
        self._ask("PING:")  # answered after the first dump of the state
        if self._routed is None:
            kind = "monitoring output" if self._config.monitoring else "destination"
            raise self._down(f"has no {kind} {self._config.destination}")

    def _refresh(self) -> None:
        if self._ask(self._routing) == "ACK" and not self._await(lambda: self._reports > 0):
            raise self._down("does not report its routing")

    def _ask(self, request: str) -> str:
        if self._socket is None:
            raise self._down("is not connected")
        self._answers.clear()
        try:
            self._socket.settimeout(self._config.timeout_seconds)
            self._socket.sendall(f"{request}\n\n".encode())
        except OSError:
            raise self._down("closed the connection") from None
        if not self._await(lambda: bool(self._answers)):
            raise self._down("does not answer")
        return self._answers[0]

    def _await(self, condition: Callable[[], bool]) -> bool:
        deadline = time.monotonic() + self._config.timeout_seconds
        while not condition():
            left = deadline - time.monotonic()
            if left <= 0 or not self._receive(left):
                return False
        return True

    def _receive(self, seconds: float) -> bool:
        """Take in what comes within `seconds`, and say whether anything did."""
        if self._socket is None:
            raise self._down("is not connected")
        try:
            self._socket.settimeout(seconds)
            data = self._socket.recv(1 << 16)
        except (TimeoutError, BlockingIOError):
            return False
        except OSError:
            data = b""
        if not data:
            raise self._down("closed the connection")
        *blocks, self._received = (self._received + data.replace(b"\r", b"")).split(b"\n\n")
        if len(self._received) > _MAX_BLOCK_BYTES:
            raise self._down("does not answer as a Videohub")
        for block in blocks:
            heading, *lines = (line.strip() for line in block.decode(errors="replace").strip().split("\n"))
            self._take_in(heading, lines)
        return True

    def _take_in(self, heading: str, lines: list[str]) -> None:
        if heading in ("ACK", "NAK"):
            self._answers, self._reports = [heading], 0
        elif heading == "VIDEOHUB DEVICE:":
            fields = {key: value.strip() for key, _, value in (line.lower().partition(":") for line in lines)}
            self._device |= {key: fields[key] for key in ("device present", "video inputs") if key in fields}
            if self._device.get("device present", "true") != "true":
                raise self._down("has no working Videohub attached")
        elif heading in (self._routing, self._locks):
            for match in filter(None, map(_PORT_LINE.fullmatch, lines)):
                if int(match[1]) != self._config.destination - 1:
                    continue
                if heading == self._locks:
                    self._locked = match[2] != "U"
                elif match[2].isdecimal():
                    self._routed, self._reports = int(match[2]) + 1, self._reports + 1
                    if self._held not in (None, self._routed):
                        self._intruder = self._routed
