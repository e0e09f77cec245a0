"""The `[influxdb]` table of the collector's configuration."""

from typing import Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from vitsmon.schemas.secret import Secret
from vitsmon.schemas.userfiles import UserModel


class InfluxConfig(UserModel):
    url: str = "http://127.0.0.1:8086"
    database: str = Field("vitsmon", min_length=1, max_length=200, description="The bucket on 2.x")
    username: str | None = Field(None, min_length=1)
    password: Secret | None = None
    token: Secret | None = Field(None, description="For 2.x and 3, in place of username and password")
    org: str | None = Field(None, description="Needed by 2.x")
    api: Literal["v1", "v2"] | None = Field(
        None, description="The write route. If left out: v2 with a token or an org, else v1"
    )
    ca_file: str | None = Field(None, pattern="^/", description="Certificates to trust, by absolute path")
    timeout_seconds: float = Field(10.0, gt=0, le=600)
    collector: str | None = Field(
        None, min_length=1, max_length=100, description="This collector's name; the host's if left out"
    )
    state_seconds: float = Field(10.0, ge=0.25, le=30, description="Between points of status and age")
    backlog_alarm_seconds: float = Field(
        300.0, gt=0, description="An alarm opens when the oldest unsent point has waited this long"
    )

    @field_validator("url")
    @classmethod
    def _http_address(cls, url: str) -> str:
        parts = urlsplit(url.strip())
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.port == 0:
            raise ValueError("write an address like http://127.0.0.1:8086")
        if parts.username is not None:
            raise ValueError("give the login as username and password, not in the address")
        return parts.geturl().rstrip("/")

    @model_validator(mode="after")
    def _one_login(self) -> Self:
        if (self.username is None) != (self.password is None):
            raise ValueError("username and password go together")
        if self.token and self.username is not None:
            raise ValueError("give either a token, or username and password")
        return self

    @property
    def write_api(self) -> Literal["v1", "v2"]:
        return self.api or ("v2" if self.token or self.org else "v1")
