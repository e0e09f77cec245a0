"""Readings, and the report that holds all those of one snapshot or capture."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Status = Literal["ok", "caution", "alarm"]


class Reading(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    value: float
    unit: str
    uncertainty: float = Field(ge=0, description="95 % half-width")
    status: Status | None = Field(None, description="Set when judged against a limit")


class Report(BaseModel):
    """Each measurement that applies is in exactly one of `measurements` and `unavailable`."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    system: str | None = None
    frames: int = 0
    test_lines: dict[int, str] = Field(default_factory=dict)
    measurements: dict[str, Reading] = Field(default_factory=dict)
    unavailable: dict[str, str] = Field(default_factory=dict, description="The reason for each")
    no_signal: str | None = Field(None, description="Why there was nothing to measure")
    profiles: dict[str, list[float]] = Field(
        default_factory=dict,
        description="Signed curves behind peak readings, which links subtract point by point: `diff_gain` "
        "(%) and `diff_phase` (°) per tread from the blanking-level one, `risers` (each over their mean)",
    )
    curves: dict[str, list[float]] = Field(
        default_factory=dict,
        exclude=True,
        description="The signed curve whose largest size each of these readings is; kept only in a reference",
    )
    counts: dict[str, tuple[float, int]] = Field(
        default_factory=dict, description="Errors and bits behind each ratio, for accumulating over time"
    )
    notes: list[str] = Field(default_factory=list, description="Findings in words")

    def to_json(self) -> dict[str, Any]:
        """The object that `measure --json` prints."""
        return self.model_dump(mode="json", exclude_none=True)
