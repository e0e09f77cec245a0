"""One notification. It is queued as this JSON, and is the body that a webhook receives."""

import uuid
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from vitsmon.schemas.limits import Band
from vitsmon.schemas.notify import LEVELS, Level

VERSION = 1


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Contribution(_Part):
    """What one link adds to a reading: what would be read after it if its input were perfect."""

    station: str = Field(description="At the link's far end")
    upstream: str | None = Field(description="At its near end; None for all that comes before `station`")
    value: float
    uncertainty: float
    bound: bool = Field(False, description="Too small to resolve: the link is no worse than `value`")
    share: float | None = Field(None, description="Of the total at the station in question, from 0 to 1")


class Cause(_Part):
    """Where a fault arises."""

    station: str = Field(description="The station to name: the one at the far end of the faulty link")
    upstream: str | None = Field(None, description="The nearest station before it that could be compared")
    kind: Literal["link", "source", "total"] = Field(
        description="link: that link is at fault by itself. source: there is nothing upstream to compare "
        "with. total: no single link breaks the limit, but their sum does"
    )
    unseen: tuple[str, ...] = Field((), description="Stations passed over, as they had nothing to compare")
    contributors: tuple[Contribution, ...] = Field((), description="Largest first")


class Finding(_Part):
    """One alarm or drift, at the station where it arises."""

    station: str | None = Field(description="None for a trouble of the collector itself")
    measurement: str = Field(description="A catalogue name, or a word such as no_signal or silent")
    severity: Level = Field(description="In a recovery, the worst that was notified")
    opened: float = Field(description="Unix time, as are all times here")
    closed: float | None = None
    detail: str = Field("", description="In words; all that there is to say when there is no reading")
    value: float | None = None
    uncertainty: float | None = None
    limit: Band | None = Field(None, description="The band that is broken or approached, as absolute values")
    template: str | None = None
    checked: bool | None = Field(None, description="Whether the limit was checked against its source")
    cause: Cause | None = None
    affected: tuple[str, ...] = Field((), description="Stations downstream that show it too")
    groups: tuple[str, ...] = Field((), description="Those of the station and of the affected ones")
    baseline: float | None = None
    crosses_at: float | None = Field(None, description="When a drift is expected to reach `limit`")
    trend: tuple[tuple[float, float], ...] = Field((), description="Recent times and values, to plot")


class Message(_Part):
    version: int = VERSION
    id: str = Field(default_factory=lambda: uuid.uuid4().hex, pattern="^[0-9A-Za-z_-]{1,64}$")
    kind: Literal["alarm", "reminder", "recovery", "drift", "test"]
    created: float
    findings: tuple[Finding, ...] = Field(min_length=1)

    @field_validator("version")
    @classmethod
    def _known_version(cls, version: int) -> int:
        if version > VERSION:
            raise ValueError(f"this message has version {version}, which needs a later release of vitsmon")
        return version

    @property
    def severity(self) -> Level:
        return max((finding.severity for finding in self.findings), key=LEVELS.index)
