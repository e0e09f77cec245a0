"""A limit template with all that it extends folded in. Its JSON is the record of the limits in force."""

import hashlib
import math
from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from vitsmon.schemas.catalogue import BY_NAME

VERSION = 1

Severity = Literal["caution", "alarm"]

Baseline = Mapping[str, float]
"""A station's stored normal readings, by measurement."""


def check_version(version: int) -> int:
    if version > VERSION:
        raise ValueError(f"this template has version {version}, which needs a later release of vitsmon")
    return version


class _Resolved(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Band(_Resolved):
    """The values that pass, both ends included. An end that is None is open."""

    min: float | None = None
    max: float | None = None

    def holds(self, value: float) -> bool:
        """NaN never passes."""
        return (
            (self.min is None or value >= self.min)
            and (self.max is None or value <= self.max)
            and not math.isnan(value)
        )

    def excess(self, value: float) -> float:
        """How far `value` lies beyond the nearer end; negative inside the band."""
        return max(
            -math.inf if self.min is None else self.min - value,
            -math.inf if self.max is None else value - self.max,
        )

    def shifted(self, offset: float) -> "Band":
        return Band(
            min=None if self.min is None else self.min + offset,
            max=None if self.max is None else self.max + offset,
        )

    def describe(self, measurement: str) -> str:
        """In words, with the unit: "at most 12 %", "-1 to 1 dB"."""
        entry = BY_NAME.get(measurement)
        unit = "" if entry is None or entry.unit == "1" else f" {entry.unit}"
        if self.min is None:
            return f"at most {_plain(self.max)}{unit}"
        if self.max is None:
            return f"at least {_plain(self.min)}{unit}"
        return f"{_plain(self.min)} to {_plain(self.max)}{unit}"


def _plain(number: float | None) -> str:
    return f"{number:.4g}" if abs(number or 0) < 1000 else f"{round(number or 0, 2):.10g}"


class Limit(_Resolved):
    """One measurement's bands. Against a baseline, they hold the reading minus its baseline."""

    caution: Band | None = None
    alarm: Band | None = None
    against: Literal["absolute", "baseline"] = "absolute"
    source: str = ""
    checked: bool = False

    def absolute(self, baseline: float | None) -> "Limit | None":
        """The same limit in the reading's own terms; None if it needs a baseline and has none."""
        if self.against == "absolute":
            return self
        if baseline is None:
            return None
        return Limit(
            caution=self.caution and self.caution.shifted(baseline),
            alarm=self.alarm and self.alarm.shifted(baseline),
            source=self.source,
            checked=self.checked,
        )

    def band(self, severity: Severity) -> Band | None:
        return self.alarm if severity == "alarm" else self.caution


class Template(_Resolved):
    version: int = VERSION
    name: str
    title: str = ""
    source: str = Field(description="Where the limits come from, those inherited included")
    checked: bool = Field(False, description="Every limit was compared with the text of its source")
    limits: dict[str, Limit] = Field(default_factory=dict)

    _known_version = field_validator("version")(check_version)

    def limit(self, measurement: str, baseline: Baseline | None = None) -> Limit | None:
        """The absolute limit in force at a station with this baseline, if there is one."""
        limit = self.limits.get(measurement)
        return limit and limit.absolute(baseline.get(measurement) if baseline else None)

    def digest(self) -> str:
        """Changes whenever anything in the template does."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()
