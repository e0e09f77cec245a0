"""What the alarm logic knows about one station between its snapshots."""

from collections import Counter
from dataclasses import dataclass, field

from pydantic import BaseModel, Field

from vitsmon.collector.alarms.bounds import lower_bound
from vitsmon.collector.alarms.streaks import Streaks
from vitsmon.schemas.config import StationSettings
from vitsmon.schemas.limits import Template
from vitsmon.schemas.report import Report


class Learnt(BaseModel):
    """The part that outlives a restart."""

    lines: set[str] = Field(default_factory=set, description="Test lines that the station is known to carry")
    readings: set[str] = Field(
        default_factory=set, description="Readings with a limit that it is known to give"
    )
    dropped: int = 0
    dropped_at: float = 0.0
    baseline_at: float | None = None


@dataclass(slots=True)
class Watch:
    name: str
    settings: StationSettings
    template: Template
    enrolled: bool
    learnt: Learnt
    baseline: dict[str, float] | None = None

    newest: float | None = None
    """The time of the newest snapshot stored."""
    heard: float | None = None
    """When the newest snapshot was taken, by the collector's clock."""
    silent_after: float = 0.0
    silent: bool = False
    only_late: bool = False
    """Since the last live snapshot, old ones have come."""
    values: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The last live snapshot's readings that have a limit, with their uncertainties."""
    bounded: frozenset[str] = frozenset()
    """Those that it lacks only because they are too good to measure."""
    lines: frozenset[str] = frozenset()
    no_signal: bool = False
    unwatched: bool = False
    """The probe could not look, as when a router did not switch."""

    streaks: Streaks = field(default_factory=Streaks)
    sightings: Counter[str] = field(default_factory=Counter)
    beyond: Counter[tuple[str, str]] = field(default_factory=Counter)
    new_causes: dict[int, tuple[str, int]] = field(default_factory=dict)
    recent: list[float] = field(default_factory=list)
    """When the last `consecutive` live snapshots were taken."""
    onsets: dict[int, float] = field(default_factory=dict)
    """For each alarm not yet told, when the first of the snapshots that raised it was taken."""
    hourly_evidence: int | None = None

    @property
    def blind(self) -> bool:
        """Nothing is known just now about its readings."""
        return self.silent or self.no_signal or self.unwatched

    def see(self, report: Report) -> None:
        self.no_signal = report.no_signal is not None
        self.lines = frozenset(report.test_lines.values())
        limited = self.template.limits.keys() & report.unavailable.keys()
        self.bounded = frozenset(name for name in limited if lower_bound(report, name) is not None)
        readings = report.measurements
        self.values = {
            name: (readings[name].value, readings[name].uncertainty)
            for name in self.template.limits
            if name in readings
        }
