"""Posts each message as JSON. Redirects are not followed, so the token goes nowhere else."""

import http.client
from collections.abc import Collection
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

from vitsmon import __version__
from vitsmon.collector.notify.delivery import ChannelDownError, Outcome, explain, tls_context
from vitsmon.collector.notify.render import as_json
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.message import Message
from vitsmon.schemas.notify import WebhookConfig

_ABOUT_THIS_MESSAGE = (400, 409, 413, 422)
_LONGEST_RETRY_AFTER = 600


class Webhook:
    def __init__(self, config: WebhookConfig, folder: Path, console_url: str | None) -> None:
        self._config, self._console_url = config, console_url
        self._url = urlsplit(config.url)  # its path may be a secret, so errors name the host alone
        self._tls = tls_context(config.ca_file, folder) if self._url.scheme == "https" else None
        self._headers = {"Content-Type": "application/json", "User-Agent": f"vitsmon/{__version__}"}
        if config.token:
            token = config.token.reveal()
            if not (token.isascii() and token.isprintable()):
                raise VitsmonError("the webhook's token must be one line of ASCII")
            self._headers["Authorization"] = f"Bearer {token}"

    def recipients(self, message: Message) -> list[str]:
        wanted = any(finding.severity in self._config.severities for finding in message.findings)
        return [self._url.netloc] if wanted or message.kind == "test" else []

    def send(self, message: Message, recipients: Collection[str]) -> Outcome:
        url = self._url
        target = (url.path or "/") + (f"?{url.query}" if url.query else "")
        headers = {**self._headers, "Idempotency-Key": message.id}
        try:
            with closing(self._connection()) as connection:
                connection.request("POST", target, as_json(message, self._console_url), headers)
                response = connection.getresponse()
        except (OSError, UnicodeError, http.client.HTTPException) as error:
            raise ChannelDownError(f"webhook {url.netloc}: {explain(error)}") from None
        if 200 <= response.status < 300:
            return Outcome(list(recipients))
        answer = f"it answered HTTP {response.status}"
        if response.status in _ABOUT_THIS_MESSAGE:
            return Outcome(refused=dict.fromkeys(recipients, answer))
        if 300 <= response.status < 400:
            answer += "; redirects are not followed, so give the final address"
        wait = response.getheader("Retry-After", "")[:9]
        retry_after = min(int(wait), _LONGEST_RETRY_AFTER) if wait.isdecimal() else 0
        raise ChannelDownError(f"webhook {url.netloc}: {answer}", retry_after)

    def _connection(self) -> http.client.HTTPConnection:
        timeout = self._config.timeout_seconds
        if self._tls:
            return http.client.HTTPSConnection(self._url.netloc, timeout=timeout, context=self._tls)
        return http.client.HTTPConnection(self._url.netloc, timeout=timeout)
