"""Collects one snapshot's readings, so that each catalogue entry ends up measured or explained."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from vitsmon.schemas.catalogue import BY_NAME, GROUPS
from vitsmon.schemas.report import Reading, Report


class UnavailableError(Exception):
    """Raised by a measurement that cannot be made; the message is the reason that users see."""


class Sheet:
    def __init__(self, *groups: str) -> None:
        self.readings: dict[str, Reading] = {}
        self.reasons: dict[str, str] = {}
        self.profiles: dict[str, list[float]] = {}
        self.curves: dict[str, list[float]] = {}
        self.counts: dict[str, tuple[float, int]] = {}
        self.notes: list[str] = []
        self.groups = list(groups)

    def put(self, name: str, value: float, uncertainty: float) -> None:
        """Record a reading with its 95 % half-width."""
        if math.isfinite(value) and math.isfinite(uncertainty):
            unit = BY_NAME[name].unit
            self.readings[name] = Reading(value=float(value), unit=unit, uncertainty=abs(float(uncertainty)))
        else:
            self.withhold("the signal is too distorted to give a number", name)

    def withhold(self, reason: str, *names: str) -> None:
        """Make these unavailable, even if they were measured."""
        for name in names:
            self.readings.pop(name, None)
            self.reasons[name] = reason

    @contextmanager
    def attempt(self, *names: str) -> Iterator[None]:
        """An `UnavailableError` in the block becomes the reason for those of `names` that have none yet."""
        try:
            yield
        except UnavailableError as error:
            for name in names:
                self.reasons.setdefault(name, str(error))

    def report(self, system: str | None, frames: int, test_lines: dict[int, str]) -> Report:
        names = [entry.name for group in self.groups for entry in GROUPS[group]]
        return Report(
            system=system,
            frames=frames,
            test_lines=test_lines,
            measurements={name: self.readings[name] for name in names if name in self.readings},
            unavailable={
                name: self.reasons.get(name, "the signal has nothing to measure it on")
                for name in names
                if name not in self.readings
            },
            profiles=self.profiles,
            curves=self.curves,
            counts=self.counts,
            notes=self.notes,
        )
