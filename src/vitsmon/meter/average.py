"""Joins the reports of a capture's blocks into one."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from vitsmon.schemas.report import Reading, Report

_MAX_NOTES = 20


@dataclass
class _Mean:
    """Weighted by frames."""

    unit: str
    blocks: int = 0
    weight: float = 0.0
    value: float = 0.0
    scatter: float = 0.0
    independent: float = 0.0
    best: float = math.inf

    def add(self, reading: Reading, weight: float) -> None:
        self.blocks += 1
        self.weight += weight
        change = reading.value - self.value
        self.value += change * weight / self.weight if self.blocks > 1 else change
        self.scatter += weight * change * (reading.value - self.value)
        self.independent += (weight * reading.uncertainty) ** 2
        self.best = min(self.best, reading.uncertainty)

    def reading(self) -> Reading:
        # Part of each block's uncertainty is common to all, so the mean claims no less than the best block.
        from_scatter = 2 * math.sqrt(max(self.scatter, 0) / self.weight / max(self.blocks - 1, 1))
        uncertainty = max(self.best, math.sqrt(self.independent) / self.weight, from_scatter)
        return Reading(value=self.value, unit=self.unit, uncertainty=uncertainty)


@dataclass
class Average:
    """Of the reports of one system."""

    system: str | None
    frames: int = 0
    _means: dict[str, _Mean] = field(default_factory=dict)
    _reasons: dict[str, str] = field(default_factory=dict)
    _lines: Counter[tuple[int, str]] = field(default_factory=Counter)
    _counts: dict[str, tuple[float, int]] = field(default_factory=dict)
    _profiles: dict[str, tuple[int, list[float]]] = field(default_factory=dict)
    _notes: dict[str, None] = field(default_factory=dict)

    def add(self, report: Report) -> None:
        weight = max(report.frames, 1)
        self.frames += report.frames
        for name, reading in report.measurements.items():
            self._means.setdefault(name, _Mean(reading.unit)).add(reading, weight)
        self._reasons = report.unavailable | self._reasons
        self._lines.update(dict.fromkeys(report.test_lines.items(), weight))
        for name, (errors, bits) in report.counts.items():
            so_far = self._counts.get(name, (0.0, 0))
            self._counts[name] = (so_far[0] + errors, so_far[1] + bits)
        for name, curve in (report.profiles | report.curves).items():
            before, mean = self._profiles.get(name, (0, curve))
            if len(mean) == len(curve):
                self._profiles[name] = (
                    before + weight,
                    np.average([mean, curve], 0, (before, weight)).tolist(),
                )
        if len(self._notes) < _MAX_NOTES:
            self._notes |= dict.fromkeys(report.notes)

    def report(self) -> Report:
        measurements = {name: mean.reading() for name, mean in self._means.items()}
        for name, (errors, bits) in self._counts.items():
            if bits and name in measurements and self._means[name].blocks > 1:
                mean = self._means[name]
                uncertainty = math.sqrt(mean.independent) / mean.weight if errors else 3 / bits
                measurements[name] = Reading(value=errors / bits, unit=mean.unit, uncertainty=uncertainty)
        commonest_last = dict(pair for pair, _ in reversed(self._lines.most_common()))
        return Report(
            system=self.system,
            frames=self.frames,
            test_lines=dict(sorted(commonest_last.items())),
            measurements=measurements,
            unavailable={name: why for name, why in self._reasons.items() if name not in measurements},
            profiles={name: curve for name, (_, curve) in self._profiles.items() if name not in measurements},
            curves={name: curve for name, (_, curve) in self._profiles.items() if name in measurements},
            counts=self._counts,
            notes=list(self._notes),
        )
