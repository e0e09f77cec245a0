"""Takes whole lines out of a block, by their number in the frame."""

from dataclasses import dataclass

import numpy as np

from vitsmon.probes.composite.lock import Fields
from vitsmon.probes.composite.windows import Samples, gather
from vitsmon.schemas.arrays import Array, Floats, Ints
from vitsmon.schemas.composite import LEAD_IN
from vitsmon.signals.recognition import Profile

_MOST_DISPLACED = 0.3
"""µs."""
_MOST_HIDDEN = 4
"""Lines between the sync pulses that are still found."""


@dataclass(frozen=True)
class Rows:
    """One line in several frames: where each row begins in the block, and its sync edge and length."""

    firsts: Ints
    starts: Floats
    periods: Floats
    depth: Floats

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, which: Array | slice) -> "Rows":
        return Rows(self.firsts[which], self.starts[which], self.periods[which], self.depth[which])

    @classmethod
    def joined(cls, parts: "list[Rows]") -> "Rows":
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in cls.__annotations__))

    def spread(self, count: int) -> "Rows":
        """At most `count` of them, from all over the block."""
        return self[:: max(len(self) // count, 1)][:count]


class LineReader:
    def __init__(self, samples: Samples, fields: Fields, subcarrier_cycles: float) -> None:
        self.samples = samples
        self.fields = fields
        self.raster = fields.raster
        self.per_us = fields.time_base.period / self.raster.period
        self.width = int(fields.time_base.period)
        self._subcarrier_mhz = subcarrier_cycles / self.raster.period

    def rows(self, line: int) -> Rows:
        """Of a line that follows the field sync, or one of the field sync's own."""
        time_base = self.fields.time_base
        half = int(line >= self.raster.last_broad[1] - 3)
        index = line - self.raster.first_line(half)
        column = max(index, 0)
        usable = (self.fields.halves == half) & (time_base.whole[:, column] | (index < 0))
        if not usable.any() and self._always_displaced(half, column):
            usable = self.fields.halves == half
        periods = time_base.periods[usable, column]
        edges = time_base.starts[usable, column] + (index - column) * periods
        firsts = np.floor(edges - LEAD_IN * self.per_us).astype(np.intp)
        inside = (firsts >= 0) & (firsts + self.width <= len(self.samples))
        return Rows(firsts, edges - firsts, periods, self.fields.depth[usable])[inside]

    def _always_displaced(self, half: int, column: int) -> bool:
        """An echo moves or hides sync edges, alike in every frame. Lost samples never do."""
        edges, time_base = self.fields.edges, self.fields.time_base
        fields = self.fields.halves == half
        found = np.flatnonzero(edges.found[fields].all(axis=0))
        after = int(np.searchsorted(found, column, "right"))
        if fields.sum() < 2 or not 0 < after < len(found) or found[after] - found[after - 1] > _MOST_HIDDEN:
            return False
        around = found[after - 1 : after + 1]
        errors = np.diff(edges.leading[fields][:, around]) - np.diff(around) * time_base.period
        alike = np.ptp(errors) < 0.01 * self.per_us + 10 * time_base.edge_noise
        return bool(alike and np.abs(errors).max() < _MOST_DISPLACED * self.per_us)

    def codes(self, rows: Rows) -> Array:
        return gather(self.samples, rows.firsts, self.width)

    def scale(self, rows: Rows) -> float:
        """What makes white about 1 above blanking, if the sync is of its nominal size."""
        return self.fields.polarity * self.raster.sync / self.raster.white / float(rows.depth.mean())

    def scaled(self, rows: Rows) -> Floats:
        return self.codes(rows).astype(np.float32) * self.scale(rows)

    def profile(self, rows: Rows) -> Profile:
        few = rows.spread(5)
        return Profile(self.scaled(few), few.starts, self.per_us, self._subcarrier_mhz)
