"""The files of a report's zip, and the shapes of those that `verify` reads."""

import re
from datetime import UTC, datetime
from typing import Annotated, Literal

from pydantic import AwareDatetime, BaseModel, Field

from vitsmon.schemas.report import Report

FORMAT_VERSION = 1

MANIFEST = "manifest.json"
SIGNATURE = "manifest.sig"
PUBLIC_KEY = "public-key.pem"
PAGE = "report.html"
READINGS = "readings.csv"
SNAPSHOT_SUFFIX = ".vsnp"
"""Each has a `KeptSnapshot` beside it, under the same name with `.json`."""

MAX_MANIFEST_BYTES = 24 << 20
MAX_MANIFEST_VALUES = 500_000
MAX_RECORD_BYTES = 1 << 20

_Text = Annotated[str, Field(max_length=200)]


class Versioned(BaseModel):
    format: Literal["vitsmon-audit"]
    version: int


class Member(BaseModel):
    size: int = Field(ge=0)
    sha256: str = Field(pattern="^[0-9a-f]{64}$")


class Manifest(Versioned):
    """`SIGNATURE` is the Ed25519 signature of this file's bytes. It lists every other file."""

    release: _Text = Field(description="Of the vitsmon that made the report")
    created: AwareDatetime
    start: AwareDatetime
    end: AwareDatetime
    stations: list[_Text]
    files: dict[str, Member]


class KeptSnapshot(BaseModel):
    id: str
    station: str
    time: AwareDatetime
    reasons: list[str]
    report: Report = Field(description="As the collector measured and judged it on arrival")


def record_name(snapshot_name: str) -> str:
    return snapshot_name.removesuffix(SNAPSHOT_SUFFIX) + ".json"


def slug(station: str) -> str:
    """Safe in any file name, but not unique."""
    return re.sub("[^a-z0-9]+", "-", station.lower())[:40].strip("-") or "station"


def compact_time(time: float) -> str:
    return f"{datetime.fromtimestamp(time, UTC):%Y%m%dT%H%M%SZ}"


def file_name_for(station: str, time: float) -> str:
    return f"vitsmon-{slug(station)}-{compact_time(time)}.zip"
