"""A snapshot: the digitiser's own samples of the useful lines, and what is needed to measure them."""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import Digitiser
from vitsmon.schemas.names import StationName
from vitsmon.schemas.reference import Reference

Kind = Literal["composite", "mac", "off-air", "digital", "no-signal"]
Remark = Annotated[str, Field(max_length=500)]

DEFAULT_FRAMES = 8


class Header(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    kind: Kind
    system: str | None = Field(None, max_length=16, description="None only when there is no signal")
    frames: int = Field(0, ge=0, le=4096)
    digitiser: Digitiser | None = None
    detail: dict[str, Any] = Field(default_factory=dict, description="Read by the model of the kind")
    reason: Remark | None = Field(None, description="Why there is no signal")

    id: str = Field(default_factory=lambda: uuid.uuid4().hex, pattern="^[0-9a-f]{32}$")
    station: StationName = "local"
    captured_at: float = Field(0.0, ge=0, lt=1e11, description="Unix time on the probe's clock")
    interval: float = Field(5.0, gt=0, le=86_400, description="Seconds until this station's next snapshot")
    faults: dict[Annotated[str, Field(pattern="^[a-z_]{1,32}$")], Remark] = Field(
        default_factory=dict, max_length=8, description="The probe's own troubles; each is an alarm"
    )
    reference: Reference | None = Field(None, description="The calibration that the readings are against")
    dropped: int = Field(0, ge=0, lt=1 << 62, description="Snapshots that a full spool has lost in all")


@dataclass(frozen=True)
class Snapshot:
    header: Header
    arrays: Mapping[str, Array] = field(default_factory=dict)

    @classmethod
    def without_signal(cls, reason: str) -> "Snapshot":
        return cls(Header(kind="no-signal", reason=reason[:500]))

    def stamped(self, **fields: Any) -> "Snapshot":
        """A copy with these header fields replaced, such as `station` and `captured_at`."""
        return Snapshot(Header(**{**dict(self.header), **fields}), self.arrays)
