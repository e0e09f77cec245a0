"""A TCP link between two loopback ports that a test can cut or stall."""

import select
import socket
import threading


class Relay:
    """`state` is "up", "cut" (connections are closed), "stalled" (nothing passes) or "deaf" (no answers)."""

    def __init__(self, to_port):
        self.state = "up"
        self._to_port = to_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.endpoint = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        self._peers, self._far_ends = {}, set()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self):
        while self.state:
            heard = {"up": self._peers, "deaf": self._peers.keys() - self._far_ends}.get(self.state, ())
            for each in select.select([self._listener, *heard], [], [], 0.02)[0]:
                if each is self._listener:
                    self._join(each.accept()[0])
                elif each in self._peers:
                    self._pass_on(each)
            while self._peers and self.state in ("cut", None):
                self._part(next(iter(self._peers)))

    def _join(self, near):
        try:
            far = socket.create_connection(("127.0.0.1", self._to_port), 5)
        except OSError:
            near.close()
            return
        self._peers |= {near: far, far: near}
        self._far_ends.add(far)

    def _pass_on(self, end):
        try:
            if data := end.recv(1 << 16):
                self._peers[end].sendall(data)
                return
        except OSError:
            pass
        self._part(end)

    def _part(self, end):
        for each in (self._peers[end], end):
            del self._peers[each]
            self._far_ends.discard(each)
            each.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.state = None
        self._thread.join()
        while self._peers:
            self._part(next(iter(self._peers)))
        self._listener.close()
