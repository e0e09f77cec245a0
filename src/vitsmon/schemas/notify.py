"""Where messages go: the [email] and [webhook] tables of the collector's configuration."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vitsmon.schemas.secret import Secret
from vitsmon.schemas.userfiles import UserModel

_ADDRESS = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+(?:\.[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+)*@[A-Za-z0-9][A-Za-z0-9.-]*"


def _address(text: str) -> str:
    if len(text) > 254 or not re.fullmatch(_ADDRESS, text.strip()):
        raise ValueError(f"{text[:80]!r} is not one plain ASCII address, such as noc@example.org")
    return text.strip()


def _http_url(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or not re.fullmatch("[!-~]+", text):
        raise ValueError("write an address that starts with http:// or https://, in ASCII and with no spaces")
    if parts.username is not None:
        raise ValueError("keep credentials out of the address")
    if parts.port == 0:  # reading the port also refuses one that is out of range
        raise ValueError("port 0 cannot be connected to")
    return text


def _lower_case(word: object) -> object:
    return word.strip().lower() if isinstance(word, str) else word


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Level = Literal["drift", "caution", "alarm"]
"""How grave a message is, from least to most."""

LEVELS: tuple[Level, ...] = ("drift", "caution", "alarm")

Address = Annotated[str, AfterValidator(_address)]
HttpUrl = Annotated[str, AfterValidator(_http_url)]
_Addresses = Annotated[tuple[Address, ...], BeforeValidator(_listed)]
_Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]
_Levels = Annotated[tuple[Annotated[Level, BeforeValidator(_lower_case)], ...], BeforeValidator(_listed)]


class Route(UserModel):
    """Further recipients, for some stations and severities. With no groups or stations, for all."""

    to: _Addresses = Field(min_length=1)
    groups: _Names = ()
    stations: _Names = Field((), description="Names, or patterns such as north-*")
    severities: _Levels = Field(LEVELS, min_length=1)

    def covers(self, stations: Iterable[str], groups: Iterable[str]) -> bool:
        if not self.groups and not self.stations:
            return True
        return any(group in self.groups for group in groups) or any(
            name == pattern or fnmatchcase(name, pattern) for name in stations for pattern in self.stations
        )


class EmailConfig(UserModel):
    host: str = Field("127.0.0.1", pattern=r"^[A-Za-z0-9:._-]{1,253}$")
    port: int | None = Field(None, ge=1, le=65535, description="25, 587 or 465 by `security`, if left out")
    security: Annotated[Literal["none", "starttls", "tls"], BeforeValidator(_lower_case)] = "none"
    ca_file: str | None = Field(None, description="Certificates to trust in place of the system's")
    username: str | None = Field(None, min_length=1)
    password: Secret | None = None
    sender: Address = "vitsmon@localhost"
    to: _Addresses = ()
    severities: _Levels = Field(LEVELS, min_length=1, description="What `to` receives")
    routes: tuple[Route, ...] = ()
    folder: str | None = Field(None, min_length=1, description="Save each email here and send nothing")
    timeout_seconds: float = Field(20.0, gt=0, le=600)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.to and not self.routes:
            raise ValueError('nobody would get a message: add `to = ["noc@example.org"]` or a route')
        if (self.username is None) != (self.password is None):
            raise ValueError("username and password go together")
        if self.username and self.security == "none" and self.host not in ("127.0.0.1", "::1", "localhost"):
            raise ValueError(
                'the password would cross the network in clear: set security = "starttls" or "tls"'
            )
        return self

    @property
    def server_port(self) -> int:
        return self.port or {"none": 25, "starttls": 587, "tls": 465}[self.security]


class WebhookConfig(UserModel):
    url: HttpUrl
    token: Secret | None = Field(None, description="Sent as a bearer token")
    ca_file: str | None = None
    severities: _Levels = Field(LEVELS, min_length=1)
    timeout_seconds: float = Field(10.0, gt=0, le=600)
