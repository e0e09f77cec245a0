"""What a composite snapshot holds besides its header.

Arrays: `samples` (rows, width) are the digitiser's codes, one line each from `LEAD_IN` µs before its sync
edge; `lines` gives each row's line number, `starts` the position of its sync edge within the row, and
`periods` its length in samples. `levels` (fields, lines) is every line's back porch in steps of
`level_step` codes, and `field_starts` the position of each field's first line, for one unbroken run.

A picture of flat lines adds three arrays, in codes with sync down: `centre_levels` (fields, lines) is the
middle of every line, `picture_levels` the mean picture of each row's field above its blanking, and `history`
has the seconds, blanking level and picture level of each recent field.
"""

from pydantic import BaseModel, ConfigDict, Field

from vitsmon.schemas.testline import Layout

LEAD_IN = 0.8
NO_LEVEL = -32768

QUIET = "quiet"
TELETEXT = "teletext"
FIELD_SYNC = "field-sync"
"""Broad pulses, kept for the sync amplitude when the line sync tips carry something."""
UNKNOWN = "unknown"
"""Kept for its sync and burst alone."""


class CompositeDetail(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    inverted: bool
    layouts: dict[int, Layout] = Field(max_length=64, description="Of each line that has rows")
    teletext_lines: list[int] = Field(default_factory=list, max_length=64, description="Kept or not")
    period: float = Field(gt=100, description="Mean samples per line")
    jitter: float = Field(ge=0, description="Peak-to-peak departure of the sync edges, in samples")
    edge_noise: float = Field(ge=0, description="RMS error of one line's measured position, in samples")
    subcarrier_cycles: float = Field(gt=100, lt=400, description="Per line; nominal unless measured")
    subcarrier_error: float | None = Field(None, ge=0, description="Standard error; None if not measured")
    level_step: float = Field(gt=0)
    full_field: bool = Field(False, description="The line-up measurements apply")
