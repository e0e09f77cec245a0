"""A CURVE socket on loopback that takes snapshots as a collector does, and answers as a test says."""

import threading
from dataclasses import dataclass

import zmq

from vitsmon.schemas.codec import decode
from vitsmon.schemas.station import StationConfig
from vitsmon.schemas.wire import Receipt


@dataclass
class Message:
    sender: bytes
    id: str
    data: bytes
    age: float | None


class Sink:
    """`verdict` takes a `Message`, and gives a receipt's verdict, or None for no answer."""

    def __init__(self, verdict=lambda _: "stored"):
        self.verdict = verdict
        self.messages, self.stored = [], {}
        self._context = zmq.Context()
        self._socket = self._context.socket(zmq.ROUTER)
        public, self._socket.curve_secretkey = zmq.curve_keypair()
        self._socket.curve_server = True
        self.port = self._socket.bind_to_random_port("tcp://127.0.0.1")
        self.address = {"endpoint": f"tcp://127.0.0.1:{self.port}", "public_key": public.decode()}
        self._open = True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self):
        while self._open:
            if self._socket.poll(20):
                sender, name, data, *age = self._socket.recv_multipart()
                message = Message(sender, name.decode(), data, float(age[0]) if age else None)
                verdict = self.verdict(message)
                self.messages.append(message)
                if verdict == "stored":
                    self.stored[message.id] = data
                if verdict:
                    receipt = Receipt(id=message.id, verdict=verdict, reason="as the test says")
                    self._socket.send_multipart([sender, receipt.model_dump_json().encode()])

    @property
    def snapshots(self):
        return [decode(data) for data in list(self.stored.values())]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._open = False
        self._thread.join()
        self._context.destroy(linger=0)


def station_for(*addresses, **settings):
    public, secret = (key.decode() for key in zmq.curve_keypair())
    return StationConfig(name="north", public_key=public, secret_key=secret, collectors=addresses, **settings)
