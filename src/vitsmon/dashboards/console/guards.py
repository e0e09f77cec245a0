"""What every request passes first: guards against other sites and oversized input, and the safety headers."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from vitsmon.dashboards.console.gate import Gate

MAX_BODY_BYTES = 16 << 10
MAX_ADDRESS_BYTES = 4 << 10

_SAFETY_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
}


class _RefusedError(Exception):
    def __init__(self, status: int, reason: str) -> None:
        self.response = JSONResponse({"detail": reason}, status)


class Guards:
    def __init__(self, app: ASGIApp, gate: Gate) -> None:
        self._app = app
        self._gate = gate

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _SAFETY_HEADERS.items():
                    headers.setdefault(name, value)
                headers.setdefault("cache-control", "no-cache" if "etag" in headers else "no-store")
            await send(message)

        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        try:
            self._check(scope, Headers(scope=scope))
            unread = [await _whole_body(receive)]
        except _RefusedError as refusal:
            await refusal.response(scope, receive, send_safely)
            return

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, replay, send_safely)

    def _check(self, scope: Scope, headers: Headers) -> None:
        if len(scope["path"]) + len(scope["query_string"]) > MAX_ADDRESS_BYTES:
            raise _RefusedError(414, f"the address is over the limit of {MAX_ADDRESS_BYTES >> 10} kB")
        # With credentials a rebound name gains nothing, since the browser has no cookie for it.
        if self._gate.is_open and not _names_loopback(headers.get("host", "localhost")):
            raise _RefusedError(
                403,
                "without credentials the console answers only to localhost; add some with `vitsmon access`",
            )
        # A link from an email may open the page, but no other site may call the API.
        if (scope["method"] not in ("GET", "HEAD") or scope["path"].startswith("/api/")) and _foreign(
            headers
        ):
            raise _RefusedError(403, "requests from other sites are refused")


async def _whole_body(receive: Receive) -> Message:
    body = b""
    while (message := await receive())["type"] == "http.request":
        body += message.get("body", b"")
        if len(body) > MAX_BODY_BYTES:
            raise _RefusedError(413, f"the request is over the limit of {MAX_BODY_BYTES >> 10} kB")
        if not message.get("more_body"):
            return {"type": "http.request", "body": body}
    raise _RefusedError(400, "the request was cut short")


def _foreign(headers: Headers) -> bool:
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    # Browsers leave that header out over plain HTTP, but then a change carries its origin.
    origin = headers.get("origin")
    return origin is not None and origin.partition("://")[2].lower() != headers.get("host", "").lower()


def _names_loopback(host: str) -> bool:
    try:
        name = (urlsplit(f"//{host}").hostname or "").removesuffix(".")
        return name == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False
