"""Sends email over SMTP, or saves it in a folder."""

import base64
import smtplib
import socket
import time
from collections.abc import Collection
from contextlib import closing, suppress
from pathlib import Path

from vitsmon.collector.notify.delivery import ChannelDownError, Outcome, explain, tls_context
from vitsmon.collector.notify.render import as_email, as_page
from vitsmon.schemas.message import Message
from vitsmon.schemas.notify import EmailConfig


class Mail:
    def __init__(self, config: EmailConfig, folder: Path, console_url: str | None) -> None:
        self._config, self._console_url = config, console_url
        self._saved = None if config.folder is None else folder / config.folder
        self._password = config.password.reveal() if config.password else ""
        self._tls = None if config.security == "none" else tls_context(config.ca_file, folder)

    def recipients(self, message: Message) -> list[str]:
        """Everyone who wants any of its findings. A test goes to all."""
        config, test = self._config, message.kind == "test"
        wanted = test or any(finding.severity in config.severities for finding in message.findings)
        addresses = list(config.to) if wanted else []
        for route in config.routes:
            if test or any(
                finding.severity in route.severities
                and route.covers(filter(None, (finding.station, *finding.affected)), finding.groups)
                for finding in message.findings
            ):
                addresses += route.to
        return list({address.lower(): address for address in addresses}.values())

    def send(self, message: Message, recipients: Collection[str]) -> Outcome:
        config = self._config
        mail = as_email(message, config.sender, self.recipients(message), self._console_url)
        if self._saved is not None:
            self._save(self._saved, message, mail)
            return Outcome(list(recipients))
        try:
            with closing(self._connect()) as server:
                self._secure(server)
                refused = _transfer(server, config.sender, list(recipients), mail)
                with suppress(OSError):  # the mail is already taken
                    server.quit()
        except (OSError, UnicodeError) as error:
            reason = f"mail server {config.host}:{config.server_port}: {self._explain(error)}"
            raise ChannelDownError(reason) from None
        return Outcome([address for address in recipients if address not in refused], refused)

    def _connect(self) -> smtplib.SMTP:
        config = self._config
        name = socket.gethostname()  # smtplib would ask DNS for it, which can hang
        if config.security == "tls":
            return smtplib.SMTP_SSL(
                config.host, config.server_port, name, timeout=config.timeout_seconds, context=self._tls
            )
        return smtplib.SMTP(config.host, config.server_port, name, config.timeout_seconds)

    def _secure(self, server: smtplib.SMTP) -> None:
        if self._config.security == "starttls":
            server.starttls(context=self._tls)
        server.ehlo_or_helo_if_needed()
        if (username := self._config.username) is None:
            return
        if (username + self._password).isascii():
            server.login(username, self._password)
            return
        # smtplib sends only ASCII, though AUTH PLAIN is defined in UTF-8.
        token = base64.b64encode(f"\0{username}\0{self._password}".encode()).decode()
        code, reply = server.docmd("AUTH", f"PLAIN {token}")
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)

    def _explain(self, error: Exception) -> str:
        if isinstance(error, smtplib.SMTPAuthenticationError):
            return f"it refused the username or password ({_reply(error.smtp_code, error.smtp_error)})"
        if isinstance(error, smtplib.SMTPResponseException):
            hint = "; check `security`, `username` and `password`" if error.smtp_code == 530 else ""
            return f"it answered {_reply(error.smtp_code, error.smtp_error)}{hint}"
        if isinstance(error, smtplib.SMTPNotSupportedError | smtplib.SMTPServerDisconnected):
            return f"{str(error).rstrip('.')}; check `port` and `security`"
        return explain(error)

    def _save(self, folder: Path, message: Message, mail: bytes) -> None:
        stem = f"{time.strftime('%Y%m%d-%H%M%S', time.gmtime(message.created))}-{message.kind}-{message.id}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for suffix, data in (("html", as_page(message, self._console_url).encode()), ("eml", mail)):
                partial = folder / f".{stem}.part"
                partial.write_bytes(data)
                partial.replace(folder / f"{stem}.{suffix}")
        except OSError as error:
            raise ChannelDownError(f"cannot save email in {folder}: {error.strerror}") from None


def _transfer(server: smtplib.SMTP, sender: str, recipients: list[str], mail: bytes) -> dict[str, str]:
    """The recipients who were refused, each with the server's reply."""
    try:
        refused = server.sendmail(sender, recipients, mail)
    except smtplib.SMTPRecipientsRefused as error:
        # Nothing was sent, even to those whom a server took before it hung up.
        reply = next(iter(error.recipients.values()))
        refused = {address: error.recipients.get(address, reply) for address in recipients}
    except smtplib.SMTPDataError as error:
        return dict.fromkeys(recipients, _reply(error.smtp_code, error.smtp_error))
    return {address: _reply(*reply) for address, reply in refused.items()}


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode("utf-8", "replace") if isinstance(text, bytes) else text
    return f"{code} {''.join(c if c.isprintable() else ' ' for c in words[:200])}"
