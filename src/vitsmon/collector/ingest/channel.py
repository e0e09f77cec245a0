"""Messages of a stated length over a socket, between the collector and an analysis process."""

import socket


class Channel:
    """Lighter than `multiprocessing.connection`: one system call each way, which shows at 200 a second."""

    def __init__(self, end: socket.socket) -> None:
        self.socket = end
        self._reader = end.makefile("rb", buffering=1 << 16)

    def send(self, message: bytes) -> None:
        self.socket.sendall(len(message).to_bytes(4) + message)

    def receive(self) -> bytes:
        return self._read(int.from_bytes(self._read(4)))

    def close(self) -> None:
        self._reader.close()
        self.socket.close()

    def _read(self, size: int) -> bytes:
        if len(data := self._reader.read(size)) < size:
            raise EOFError
        return data
