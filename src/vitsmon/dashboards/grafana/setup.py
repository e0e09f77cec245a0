"""What the Grafana objects are made from, and the data source and contact point that follow from it."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.influx import InfluxConfig
from vitsmon.schemas.limits import Template, load_template
from vitsmon.schemas.notify import EmailConfig
from vitsmon.schemas.userfiles import validated

FOLDER = "vitsmon"
SOURCE_UID = "vitsmon-influxdb"
CONTACT_POINT = "vitsmon-email"
NOBODY = ("noc@example.org",)

PASSWORD_VARIABLE = "VITSMON_INFLUXDB_PASSWORD"
TOKEN_VARIABLE = "VITSMON_INFLUXDB_TOKEN"

_SLUG_LENGTH = 21  # what the longest page name leaves of a uid's 40 characters


def slug(template: Template) -> str:
    """The template's name, or a stand-in if the name cannot be part of a uid."""
    if re.fullmatch(f"[a-z0-9_-]{{1,{_SLUG_LENGTH}}}", template.name):
        return template.name
    stem = re.sub("[^a-z0-9]+", "-", template.name.lower())[: _SLUG_LENGTH - 7].strip("-")
    return f"{stem}-{hashlib.sha256(template.name.encode()).hexdigest()[:6]}".lstrip("-")


@dataclass(frozen=True)
class Setup:
    templates: tuple[Template, ...]
    influx: InfluxConfig
    user: str | None
    """Grafana's InfluxDB user."""
    addresses: tuple[str, ...]
    consecutive: int

    @classmethod
    def of(
        cls,
        config: CollectorConfig,
        limits: Iterable[str] = (),
        addresses: Iterable[str] = (),
        influx_url: str | None = None,
        influx_user: str | None = None,
    ) -> Self:
        templates: dict[str, Template] = {}
        for template in (
            config.default_template,
            *map(config.template, config.stations),
            *map(load_template, limits),
        ):
            if templates.setdefault(template.name, template).limits != template.limits:
                raise VitsmonError(f"two different templates are called {template.name!r}; give one a `name`")
        influx = config.influxdb or InfluxConfig()
        if influx_url:
            influx = validated({**dict(influx), "url": influx_url}, InfluxConfig, "--influx-url")
        if to := tuple(addresses):
            to = validated({"to": to}, EmailConfig, "--email").to
        to = to or (config.email.to if config.email else ()) or NOBODY
        return cls(
            tuple(templates.values()), influx, influx_user or influx.username, to, config.alarms.consecutive
        )

    @property
    def secret_variable(self) -> str | None:
        """The environment variable that holds the data source's secret, if it needs one."""
        return PASSWORD_VARIABLE if self.user else TOKEN_VARIABLE if self.influx.token else None

    def data_source(self) -> dict[str, Any]:
        """Without its secret. InfluxQL is the one language that every version of InfluxDB speaks."""
        options = {
            "dbName": self.influx.database,
            "httpMode": "POST",
            "timeInterval": "10s",
            "version": "InfluxQL",
        }
        if self.secret_variable == TOKEN_VARIABLE:
            options["httpHeaderName1"] = "Authorization"
        return {
            "uid": SOURCE_UID,
            "name": "vitsmon",
            "type": "influxdb",
            "access": "proxy",
            "url": self.influx.url,
            **({"basicAuth": True, "basicAuthUser": self.user} if self.user else {}),
            "jsonData": options,
        }

    def secure_data(self, secret: str) -> dict[str, Any]:
        data = {"basicAuthPassword": secret} if self.user else {"httpHeaderValue1": f"Token {secret}"}
        return {"secureJsonData": data}

    def receiver(self) -> dict[str, Any]:
        settings = {"addresses": ";".join(self.addresses), "singleEmail": True}
        return {"uid": CONTACT_POINT, "type": "email", "settings": settings}
