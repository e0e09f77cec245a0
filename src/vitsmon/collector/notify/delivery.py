"""What every way of sending a message has in common."""

import ssl
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.message import Message


class ChannelDownError(VitsmonError):
    """No message can go at present, so all of them wait, in order."""

    def __init__(self, reason: str, retry_after: float = 0.0) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


@dataclass(frozen=True)
class Outcome:
    accepted: list[str] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    """The reason for each recipient that did not take this message. Other messages may still go."""


class Channel(Protocol):
    def recipients(self, message: Message) -> list[str]: ...

    def send(self, message: Message, recipients: Collection[str]) -> Outcome:
        """Raises `ChannelDownError`."""


def tls_context(ca_file: str | None, folder: Path) -> ssl.SSLContext:
    """Certificates and host names are always verified."""
    try:
        return ssl.create_default_context(cafile=ca_file and folder / ca_file)
    except ssl.SSLError:
        raise VitsmonError(f"ca_file {ca_file} holds no PEM certificate") from None
    except OSError as error:
        raise VitsmonError(f"cannot read ca_file {folder / (ca_file or '')}: {error.strerror}") from None


def explain(error: Exception) -> str:
    """Why a connection failed, with the setting to look at."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"its certificate is not trusted ({error.verify_message}); for a private authority, set ca_file"
        )
    if isinstance(error, ssl.SSLError):
        return f"TLS failed ({error.reason}); check that this port speaks TLS from the start"
    return str(getattr(error, "strerror", None) or error or type(error).__name__)
