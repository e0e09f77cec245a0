"""What the store hands out. Times are Unix seconds."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.limits import Template
from vitsmon.schemas.report import Report, Status
from vitsmon.schemas.snapshot import Header

COLLECTOR = "(collector)"
"""The station under which the collector's own alarms stand."""

Severity = Literal["caution", "alarm"]
StationStatus = Literal["ok", "caution", "alarm", "no signal", "silent", "unknown"]
AlarmKind = Literal["limit", "drift", "no_signal", "test_line", "unavailable", "silent", "probe", "collector"]

RANK: dict[str | None, int] = {None: 0, "ok": 1, "caution": 2, "alarm": 3}

_BLINDING_FAULTS = {"router", "digitiser", "probe"}


def is_watched(header: Header) -> bool:
    """False if the probe could not look at the signal at all, which says nothing about the signal."""
    return not (header.kind == "no-signal" and header.faults.keys() & _BLINDING_FAULTS)


class NotFoundError(VitsmonError):
    """The store has no such station, alarm or snapshot."""


class StoreError(VitsmonError):
    """The store could not be read or written, as on a full disk. Nothing was changed."""


@dataclass(frozen=True, slots=True)
class Record:
    """One snapshot's readings, with the verdicts that they got at the time."""

    id: str
    time: float
    interval: float
    system: str | None
    template: str
    no_signal: str | None
    silenced: bool
    values: dict[str, float]
    uncertainties: dict[str, float]
    statuses: dict[str, Status | None]
    link: dict[str, float]
    watched: bool = True
    """False if the probe could not look, as when a router did not switch; `no_signal` then says why."""


class Point(NamedTuple):
    time: float
    value: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Series:
    step: float
    """Seconds that each point's mean, low and high cover; 0 when each point is one snapshot."""
    points: list[Point]


class Total(NamedTuple):
    """Errors and bits added up over many snapshots."""

    errors: float
    bits: int
    since: float

    @property
    def ratio(self) -> float:
        return self.errors / self.bits

    @property
    def upper_bound(self) -> float:
        """The ratio is below this with 95 % confidence, if errors are independent (Poisson)."""
        from scipy.special import gammaincinv

        return float(gammaincinv(self.errors + 1, 0.95)) / self.bits


@dataclass(frozen=True, slots=True)
class Silence:
    station: str
    start: float
    end: float
    by: str
    note: str


@dataclass(frozen=True, slots=True)
class Action:
    id: int
    time: float
    by: str
    action: str
    station: str
    note: str


@dataclass(frozen=True, slots=True)
class Baseline:
    time: float
    by: str
    values: dict[str, float]


@dataclass(frozen=True, slots=True)
class LimitsInForce:
    since: float
    until: float | None
    template: Template
    baseline: dict[str, float] | None


@dataclass(frozen=True, slots=True)
class Evidence:
    id: str
    station: str
    time: float
    reasons: tuple[str, ...]
    """Of "hourly", "alarm opened", "alarm closed" and "set aside"."""
    size: int


class Queued(NamedTuple):
    id: int
    queued_at: float
    payload: str


@dataclass(frozen=True)
class Station:
    name: str
    system: str | None
    status: StationStatus
    enrolled: bool
    standby: bool
    upstream: str | None
    groups: tuple[str, ...]
    template: str
    last_seen: float | None
    """When the newest snapshot was taken."""
    silent_after: float | None
    """Seconds without a snapshot after which the station counts as silent."""
    silence: Silence | None
    totals: dict[str, Total]
    measurements_json: str
    _rest_json: str | None = field(repr=False)
    _link_json: str = field(repr=False)

    @cached_property
    def report(self) -> Report | None:
        """The newest snapshot's report, judged."""
        if self._rest_json is None:
            return None
        return Report.model_validate_json(f'{{"measurements":{self.measurements_json},{self._rest_json[1:]}')

    @cached_property
    def link(self) -> dict[str, float]:
        """What the link from `upstream` adds to each reading."""
        return dict(json.loads(self._link_json))


@dataclass(slots=True)
class Alarm:
    station: str
    kind: AlarmKind
    measurement: str
    """A catalogue name for a limit or a drift; else a word for the trouble, such as `no_signal`."""
    severity: Severity
    opened: float
    message: str
    id: int = 0
    peak: Severity = "caution"
    """The worst severity that it has had."""
    closed: float | None = None
    outcome: Literal["recovered", "withdrawn"] | None = None
    """Withdrawn: closed though nothing got better, as when its limit or its station was removed."""
    value: float | None = None
    limit: float | None = None
    crossing: float | None = None
    """When a drifting reading is expected to reach its limit."""
    caused_by: str | None = None
    accumulated: bool = False
    """No single link breaks the limit; `contributors` has the largest, each with what it adds."""
    contributors: list[tuple[str, float]] = field(default_factory=list)
    acknowledged_at: float | None = None
    acknowledged_by: str | None = None
    acknowledged_note: str | None = None
    opening_evidence: str | None = None
    closing_evidence: str | None = None
    incident: int | None = None
    """The incident in whose messages it is counted; None until then."""
    told: bool = False
    """Its incident's messages cover it as it is now."""
    changed: float = 0.0
    """When it opened, got worse or was given another cause."""

    @property
    def origin(self) -> str:
        """The station whose link is at fault."""
        return self.caused_by or self.station


@dataclass(slots=True)
class Incident:
    """The alarms of one root cause, about which people have been told."""

    origin: str
    family: str
    severity: Severity
    """The worst that they were told."""
    opened: float
    told_at: float
    """When the last news was queued."""
    reminded_at: float
    id: int = 0
    clear_since: float | None = None
