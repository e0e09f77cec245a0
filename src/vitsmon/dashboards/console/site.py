"""Where the console listens, and the web server that runs it."""

import ipaddress
import signal
import socket
import threading
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn
from starlette.types import ASGIApp

from vitsmon.dashboards.console.accounts import adopt_environment, load_accounts
from vitsmon.dashboards.console.gate import Gate
from vitsmon.schemas.errors import VitsmonError

MAX_CONNECTIONS = 500


@dataclass(frozen=True)
class Site:
    data_dir: Path
    url: str
    gate: Gate
    listener: socket.socket
    stopping: threading.Event = field(default_factory=threading.Event)

    def stop(self) -> None:
        """Make `serve` return. Any thread may call this."""
        self.stopping.set()


def prepare(data_dir: Path, address: str) -> Site:
    """Listen on `HOST:PORT`, where port 0 takes a free one. Off loopback, that needs credentials."""
    host, port = _split(address)
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise VitsmonError(f"cannot listen on {address}: {host!r} is not a known host") from None
    family, _, _, _, place = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    loopback = ipaddress.ip_address(place[0]).is_loopback
    adopt_environment(data_dir)
    if not loopback and not load_accounts(data_dir).accounts:
        raise VitsmonError(
            f"{address} is not a loopback address, so the console needs credentials; "
            f"add some with `vitsmon access user NAME --role operator --data {data_dir}`"
        )
    gate = Gate(data_dir, loopback)
    # Only when the protocol is named does asyncio turn off Nagle's delay on each connection.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(place)
        listener.listen()
    except OSError as error:
        listener.close()
        raise VitsmonError(f"cannot listen on {address}: {error.strerror}") from None
    shown = str(place[0]) if loopback and host != "localhost" else host
    shown = f"[{shown}]" if ":" in shown else shown
    return Site(data_dir, f"http://{shown}:{listener.getsockname()[1]}", gate, listener)


def serve(app: ASGIApp, site: Site) -> None:
    """Run until `site.stop()` or, in the main thread, until SIGINT or SIGTERM."""
    config = uvicorn.Config(
        app,
        log_config=None,
        log_level="warning",
        access_log=False,
        lifespan="off",
        ws="none",
        server_header=False,
        limit_concurrency=MAX_CONNECTIONS,
        timeout_graceful_shutdown=3,
    )
    # uvicorn raises the signal again once it has stopped, which must not end the process.
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    previous = {number: signal.signal(number, lambda *_: site.stop()) for number in signals}
    try:
        _Server(config, site.stopping).run([site.listener])
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        site.listener.close()


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, stopping: threading.Event) -> None:
        super().__init__(config)
        self._stopping = stopping

    async def on_tick(self, counter: int) -> bool:
        return await super().on_tick(counter) or self._stopping.is_set()


def _split(address: str) -> tuple[str, int]:
    try:
        parts = urlsplit("//" + address.strip().removeprefix("http://"))
        if parts.hostname and parts.port is not None and parts.path in ("", "/"):
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise VitsmonError(f"{address!r} is not an address like 127.0.0.1:8570")
