"""What a MAC snapshot holds. docs/mac.md describes its arrays."""

from typing import Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.snapshot import Header

MAC_DETAIL_VERSION = 1

BURST_SPAN = (-13, 219)
"""The J.67 sample numbers that a row of `bursts` covers."""
LINE_SPAN = (200, 1308)
"""Likewise for `lines` and `field_data`."""


class MacDetail(BaseModel):
    """A MAC snapshot is a run of consecutive lines, which may start anywhere in a frame."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    version: int = MAC_DETAIL_VERSION
    first_line: int = Field(ge=1, le=625)
    odd_frame: bool = Field(description="Whether the first line's frame has the true frame sync word")
    clock: float = Field(ge=0.99, le=500, description="Samples in one period of the 20.25 MHz clock")

    @classmethod
    def of(cls, header: Header) -> Self:
        version = header.detail.get("version")
        if isinstance(version, int) and version > MAC_DETAIL_VERSION:
            raise SnapshotError(f"MAC snapshot version {version} is unknown to this release; upgrade vitsmon")
        try:
            return cls.model_validate(header.detail)
        except ValidationError as failure:
            error = failure.errors()[0]
            raise SnapshotError(f"bad MAC snapshot: {error['loc'][0]}: {error['msg']}") from None
