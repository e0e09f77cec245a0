"""Decides where one broken limit arises, from the readings along the path to it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from vitsmon.analytics.chain.laws import Added, Profiles, across, noise_power
from vitsmon.schemas.catalogue import Measurement
from vitsmon.schemas.limits import Band
from vitsmon.schemas.message import Cause, Contribution

DOMINANT_SHARE = 2 / 3
"""A link with this share of a total is the one to name, though it keeps the limit by itself."""

SECOND_FAULT_MARGIN = 2.0
"""In 95 % half-widths. Every link below a fault is tested at every snapshot, so one would not do."""

_CORRECTED_SHARE = 0.25
_LISTED = 5


class Hop(NamedTuple):
    station: str
    reading: tuple[float, float]
    profiles: Profiles
    unseen: tuple[str, ...]
    """The stations between this one and the next hop up, which have no such reading."""


def breach_side(value: float, band: Band) -> int:
    """+1 if `value` is towards the band's upper end, and -1 if towards its lower one."""
    if band.min is None or band.max is None:
        return 1 if band.min is None else -1
    return 1 if value >= (band.min + band.max) / 2 else -1


class Blame:
    """`path` runs upstream from the station whose limit is broken."""

    def __init__(self, entry: Measurement, band: Band, perfect: float | None, path: Sequence[Hop]) -> None:
        self._entry, self._perfect, self._path = entry, perfect, path
        self._side = breach_side(path[0].reading[0], band)
        self._end = (band.max if self._side > 0 else band.min) or 0.0

    def cause(self, faulty_otherwise: Callable[[str], bool]) -> Cause:
        """The nearest link that breaks the limit by itself, or else where the total first does."""
        index = 0
        while index + 1 < len(self._path) and self._excess(self._path[index + 1].reading[0]) > 0:
            added = self._alone(index)
            if not added.bound and self._excess(added.value) > SECOND_FAULT_MARGIN * self._doubt(added):
                return self._single(index)
            index += 1
        return self._single(index) if self.breaks_alone(index) else self._total(index, faulty_otherwise)

    def breaks_alone(self, index: int) -> bool:
        if index + 1 == len(self._path) or (self._perfect is None and self._entry.law != "noise"):
            return True  # with no perfect reading to start from, the first station beyond is named
        added = self._alone(index)
        return not added.bound and self._excess(added.value) > 0

    def _excess(self, value: float) -> float:
        return self._side * (value - self._end)

    def _doubt(self, added: Added) -> float:
        unknown = self._perfect is None and self._entry.law != "noise"
        return float("inf") if unknown else added.uncertainty

    def _alone(self, index: int) -> Added:
        hop = self._path[index]
        if index + 1 == len(self._path):
            return Added(*hop.reading)
        above = self._path[index + 1]
        return across(self._entry, hop.reading, above.reading, self._perfect, hop.profiles, above.profiles)

    def _size(self, value: float) -> float:
        """How far a reading is from perfect towards the breach, on a scale on which links add."""
        if self._entry.law == "noise":
            floor = 0.0 if self._perfect is None else noise_power(self._perfect)
            return -self._side * (noise_power(value) - floor)
        return self._side * (value - (self._perfect or 0.0))

    def _contribution(self, index: int, added: Added, share: float | None = None) -> Contribution:
        above = self._path[index + 1].station if index + 1 < len(self._path) else None
        return Contribution(station=self._path[index].station, upstream=above, share=share, **added._asdict())

    def _single(self, index: int) -> Cause:
        own = self._contribution(index, self._alone(index))
        return Cause(
            station=own.station,
            upstream=own.upstream,
            kind="source" if own.upstream is None else "link",
            unseen=self._path[index].unseen,
            contributors=() if own.upstream is None else (own,),
        )

    def _total(self, first: int, faulty_otherwise: Callable[[str], bool]) -> Cause:
        total = self._size(self._path[first].reading[0])
        parts: dict[int, Added] = {}
        for index in range(first, len(self._path)):
            here = self._path[index].reading
            above = self._path[index + 1].reading if index + 1 < len(self._path) else here
            if self._size(above[0]) - self._size(here[0]) > _CORRECTED_SHARE * total:
                parts[index] = Added(*here)  # this link corrects what came before, which is not to blame
                break
            parts[index] = self._alone(index)
        sizes = {i: self._size(added.value) for i, added in parts.items() if not added.bound}
        ranked = sorted((i for i in sizes if sizes[i] > 0), key=sizes.__getitem__, reverse=True)
        whole = sum(sizes[i] for i in ranked)
        named = first
        if ranked:
            largest = ranked[0]
            if sizes[largest] >= DOMINANT_SHARE * whole or faulty_otherwise(self._path[largest].station):
                named = largest
        return Cause(
            station=self._path[named].station,
            upstream=self._path[named + 1].station if named + 1 < len(self._path) else None,
            kind="total",
            unseen=self._path[named].unseen,
            contributors=tuple(self._contribution(i, parts[i], sizes[i] / whole) for i in ranked[:_LISTED]),
        )
