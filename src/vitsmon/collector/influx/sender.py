"""Writes points to InfluxDB 1.x, 2.x or 3, and tells a bad point from a bad server."""

import json
import logging
import re
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from vitsmon.collector.influx.lines import COLLECTORS, line
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.influx import InfluxConfig

_BAD_REQUEST, _TOO_LARGE, _UNPROCESSABLE = 400, 413, 422
_LONGEST_WAIT_SECONDS = 600

_log = logging.getLogger(__name__)


class NotWrittenError(VitsmonError):
    """The points must be kept and sent again. `lasting` if only a person can put it right."""

    def __init__(self, reason: str, lasting: bool = False, retry_after: float = 0.0) -> None:
        super().__init__(reason)
        self.lasting = lasting
        self.retry_after = retry_after


class _RefusedError(Exception):
    def __init__(self, status: int, words: str) -> None:
        self.status = status
        self.words = words


def heartbeat(config: InfluxConfig, now: float) -> str:
    return line(COLLECTORS, {"collector": config.collector or socket.gethostname()}, {"up": 1}, now)


class Sender:
    def __init__(self, config: InfluxConfig) -> None:
        # Half a second to import, which a collector without InfluxDB need not pay.
        from influxdb_client.client.influxdb_client import InfluxDBClient

        self._config = config
        login = config.password and f"{config.username}:{config.password.reveal()}"
        token = config.token and config.token.reveal().strip()
        if token and not re.fullmatch("[!-~]+", token):
            raise VitsmonError("the InfluxDB token has spaces or characters outside ASCII")
        self._client: Any = InfluxDBClient(
            config.url,
            token=login or token or "",
            auth_basic=bool(login),
            timeout=round(1000 * config.timeout_seconds),
            ssl_ca_cert=config.ca_file,
        )
        if config.write_api == "v1":
            self._route, self._query = "/write", [("db", config.database)]
        else:
            self._route, self._query = "/api/v2/write", [("bucket", config.database), ("precision", "ns")]
            self._query += [("org", config.org)] if config.org else []

    def close(self) -> None:
        self._client.close()

    def send(self, text: str) -> int:
        """Write these lines, and return how many of them the server will never take."""
        try:
            self._post(text)
        except _RefusedError as refusal:
            # A wrong address or org also gets 400. Points are given up only while a sound one gets in.
            try:
                self._post(heartbeat(self._config, time.time()))
            except _RefusedError as again:
                raise NotWrittenError(self._about(f"refuses every point: {again.words}"), True) from None
            return self._salvage(text.removesuffix("\n").split("\n"), refusal)
        return 0

    def _salvage(self, lines: Sequence[str], refusal: _RefusedError) -> int:
        partial = self._config.write_api == "v1" and refusal.words.startswith("partial write:")
        if partial or refusal.status == _UNPROCESSABLE or len(lines) == 1:
            _log.warning("%s", self._about(f"refused points for good: {refusal.words[:300]}"))
            counted = re.search(r"dropped=(\d+)", refusal.words)
            return min(
                len(lines), max(1, refusal.words.count("unable to parse") + int(counted[1] if counted else 0))
            )
        lost = 0
        for half in (lines[: len(lines) // 2], lines[len(lines) // 2 :]):
            try:
                self._post("\n".join(half))
            except _RefusedError as again:
                lost += self._salvage(half, again)
        return lost

    def _post(self, text: str) -> None:
        from influxdb_client.rest import ApiException
        from urllib3.exceptions import HTTPError

        try:
            _, _, headers = self._client.api_client.call_api(
                self._route,
                "POST",
                query_params=self._query,
                header_params={"Content-Type": "text/plain; charset=utf-8"},
                body=text.encode(),
            )
        except ApiException as error:
            raise self._failure(error) from None
        except (HTTPError, OSError, ValueError) as error:
            cause = re.sub(r"^\w*Connection(Pool)?\(.*?\): |<.*?>[:,] ", "", str(error))
            raise NotWrittenError(self._about(f"does not answer: {cause}")) from None
        if "html" in headers.get("Content-Type", ""):
            raise NotWrittenError(self._about("answers with a web page, so it is something else"), True)

    def _failure(self, error: Any) -> Exception:
        status, words, config = error.status, _words(error), self._config
        if status in (_BAD_REQUEST, _TOO_LARGE, _UNPROCESSABLE):
            return _RefusedError(status, words)
        words = words[:200]
        if status in (401, 403):
            return NotWrittenError(self._about(f"refuses the login: {words}"), True)
        if status == 404 and "page not found" not in words:
            return NotWrittenError(self._about(f"lacks the database {config.database!r}: {words}"), True)
        if status == 404:
            return NotWrittenError(self._about(f"has no {self._route}; check `url` and `api`"), True)
        wait = 0.0
        with suppress(TypeError, ValueError):
            wait = min(int(error.retry_after), _LONGEST_WAIT_SECONDS)
        passing = status in (408, 429) or status >= 500
        return NotWrittenError(
            self._about(f"fails{f' with {status}' if status else ''}: {words}"), not passing, wait
        )

    def _about(self, words: str) -> str:
        return f"InfluxDB at {self._config.url} {words}"


def _words(error: Any) -> str:
    text = error.body or error.reason or ""
    with suppress(ValueError, AttributeError):
        answer = json.loads(text)
        text = answer.get("message") or answer.get("error") or text
    return " ".join(str(text).split())
