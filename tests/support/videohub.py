"""A router on loopback that follows the Blackmagic Videohub Ethernet Protocol 2.3. Ports count from 0."""

import socket
import threading
from contextlib import contextmanager, suppress

PORTS = 16
ROUTING = {
    "VIDEO OUTPUT ROUTING:": "VIDEO OUTPUT LOCKS:",
    "VIDEO MONITORING OUTPUT ROUTING:": "MONITORING OUTPUT LOCKS:",
}
MAIN = "VIDEO OUTPUT ROUTING:"


def _block(heading, lines):
    return "".join(f"{line}\n" for line in (heading, *lines, "")).encode()


class Videohub:
    def __init__(self):
        self.routes = {heading: [0] * PORTS for heading in ROUTING}
        self.owners = {heading: [None] * PORTS for heading in ROUTING.values()}
        self.requests = []
        """Every change asked for: client, heading, port, value."""
        self.inhibited = set()
        self.mute = False
        self.present = True
        self._lock = threading.Lock()
        self._clients = {}
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, (_, name) = self._listener.accept()
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self._serve, args=(client, name), daemon=True).start()

    def _serve(self, client, name):
        with client, client.makefile() as lines, suppress(OSError):
            with self._lock:
                self._clients[name] = client
                self._send(name, self._greeting(name))
            block = []
            for line in lines:
                if line.strip():
                    block.append(line.strip())
                elif block:
                    with self._lock:
                        self._obey(name, *block)
                    block = []
        with self._lock:
            self._clients.pop(name, None)

    def _send(self, name, data):
        if not self.mute:
            with suppress(OSError):
                self._clients[name].sendall(data)

    def _greeting(self, name):
        preamble = _block("PROTOCOL PREAMBLE:", ["Version: 2.3"])
        if not self.present:
            return preamble + _block("VIDEOHUB DEVICE:", ["Device present: false"])
        sizes = [f"Video {kind}: {PORTS}" for kind in ("inputs", "outputs", "monitoring outputs")]
        return b"".join(
            [
                preamble,
                _block("VIDEOHUB DEVICE:", ["Device present: true", "Model name: Simulator", *sizes]),
                _block("INPUT LABELS:", [f"{port} {port + 1}" for port in range(PORTS)]),
                *(self._status(name, heading, range(PORTS)) for heading in (*self.routes, *self.owners)),
                _block("A BLOCK FROM A LATER VERSION:", ["0 9"]),
            ]
        )

    def _status(self, name, heading, ports):
        if heading in self.routes:
            return _block(heading, [f"{port} {self.routes[heading][port]}" for port in ports])
        letters = {None: "U", name: "O"}
        return _block(heading, [f"{port} {letters.get(self.owners[heading][port], 'L')}" for port in ports])

    def _obey(self, name, heading, *lines):
        if self.mute:
            return
        changes = [(int(port), value) for port, value in map(str.split, lines)]
        known = heading in ("PING:", *self.routes, *self.owners)
        if not known or any(
            port >= PORTS or (value.isdigit() and int(value) >= PORTS) for port, value in changes
        ):
            self._send(name, _block("NAK", []))
            return
        self._send(name, _block("ACK", []))
        if not changes and heading != "PING:":
            self._send(name, self._status(name, heading, range(PORTS)))
        for port, value in changes:
            self.requests.append((name, heading, port, value))
            if self.owners[ROUTING.get(heading, heading)][port] in (None, name) or value == "F":
                if heading in self.owners:
                    self.owners[heading][port] = name if value == "O" else None
                elif int(value) not in self.inhibited:
                    self.routes[heading][port] = int(value)
            for each in self._clients:
                self._send(each, self._status(each, heading, [port]))

    def drop_clients(self):
        with self._lock:
            for client in self._clients.values():
                with suppress(OSError):
                    client.shutdown(socket.SHUT_RDWR)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self.drop_clients()


@contextmanager
def panel(hub):
    """Another client: a function that sends one block, and returns once the router has acted on it."""
    with socket.create_connection(("127.0.0.1", hub.port), 60) as client, client.makefile() as lines:

        def send(heading, line):
            client.sendall(_block(heading, [line]) + _block("PING:", []))
            for _ in range(2):
                next(each for each in lines if each in ("ACK\n", "NAK\n"))

        send.name = client.getsockname()[1]
        yield send
