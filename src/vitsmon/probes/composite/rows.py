"""Takes whole lines out of a block, by their number in the frame."""

from dataclasses import dataclass

import numpy as np

from vitsmon.probes.composite.lock import Fields
from vitsmon.probes.composite.windows import Samples, gather
from vitsmon.schemas.arrays import Array, Floats, Ints
from vitsmon.schemas.composite import LEAD_IN
from vitsmon.signals.recognition import Profile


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
        periods = time_base.periods[usable, column]
        edges = time_base.starts[usable, column] + (index - column) * periods
        firsts = np.floor(edges - LEAD_IN * self.per_us).astype(np.intp)
        inside = (firsts >= 0) & (firsts + self.width <= len(self.samples))
        return Rows(firsts, edges - firsts, periods, self.fields.depth[usable])[inside]

    def codes(self, rows: Rows) -> Array:
        return gather(self.samples, rows.firsts, self.width)

    def scaled(self, rows: Rows) -> Floats:
        """White is about 1 above blanking, if the sync is of its nominal size."""
        scale = self.fields.polarity * self.raster.sync / self.raster.white / float(rows.depth.mean())
        return self.codes(rows).astype(np.float32) * scale

    def profile(self, rows: Rows) -> Profile:
        few = rows.spread(5)
        return Profile(self.scaled(few), few.starts, self.per_us, self._subcarrier_mhz)
