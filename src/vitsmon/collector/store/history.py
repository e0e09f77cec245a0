"""Questions about a station's past. A period includes its start but not its end."""

from collections import defaultdict
from collections.abc import Iterator

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.readings import HOUR, Readings, hour_of
from vitsmon.collector.store.records import Record, Series, Total
from vitsmon.collector.store.rollups import FINE, STEPS, Rollups
from vitsmon.collector.store.series import read_series
from vitsmon.collector.store.stations import require_station
from vitsmon.collector.store.tally import Summary, Tally, merge, tally

MAX_POINTS = 10_000


class History:
    def __init__(self, database: Database, readings: Readings, rollups: Rollups) -> None:
        self._database = database
        self._readings = readings
        self._rollups = rollups

    def records(self, station: str, start: float, end: float) -> Iterator[Record]:
        """Every snapshot's readings, oldest first, as far as they have not expired."""
        require_station(self._database, station)
        return self._readings.records(station, start, end)

    def series(
        self, station: str, measurement: str, start: float, end: float, max_points: int = MAX_POINTS
    ) -> Series:
        return self._series(station, measurement, start, end, max_points).get(measurement, Series(0, []))

    def trends(self, station: str, start: float, end: float, max_points: int = 100) -> dict[str, Series]:
        """The series of every measurement."""
        return self._series(station, None, start, end, max_points)

    def buckets(self, station: str, start: float, end: float, step: int = HOUR) -> Iterator[Summary]:
        """Each hour or five minutes that overlaps the period and was monitored, whole, oldest first."""
        if step not in STEPS:
            raise ValueError(f"step is one of {STEPS}")
        require_station(self._database, station)
        for begins, part in self._tallies(station, step, start - start % step, end):
            yield part.summary(begins, begins + step)

    def summary(self, station: str, start: float, end: float) -> Summary:
        """Exact while the readings are kept. After that, a roll-up that either end cuts is left out."""
        require_station(self._database, station)
        inner_start = min(end, -hour_of(-start))
        inner_end = max(inner_start, hour_of(end))
        hours = merge(part for _, part in self._tallies(station, HOUR, inner_start, inner_end))
        edges = [*self._edge(station, start, inner_start), *self._edge(station, inner_end, end)]
        return merge([hours, *edges]).summary(start, end)

    def error_counts(self, station: str, start: float, end: float) -> dict[str, Total]:
        """Errors and bits in the whole hours that overlap the period."""
        require_station(self._database, station)
        rows = self._database.all(
            "SELECT measurement, sum(errors), sum(bits), min(start) FROM error_counts"
            " WHERE station = ? AND start >= ? AND start < ? GROUP BY measurement",
            *(station, hour_of(start), end),
        )
        return {name: Total(*rest) for name, *rest in rows}

    def _series(
        self, station: str, only: str | None, start: float, end: float, max_points: int
    ) -> dict[str, Series]:
        require_station(self._database, station)
        with self._database.consistent():
            return read_series(self._readings, self._rollups, station, only, start, end, max_points)

    def _tallies(self, station: str, step: int, start: float, end: float) -> Iterator[tuple[int, Tally]]:
        """A day at a time, so that memory does not grow with the period."""
        while start < end:
            found = defaultdict(list)
            with self._database.consistent():
                unrolled = self._rollups.unrolled(station, start, end)
                rolled = self._rollups.first(station, step, start, end)
                if not (firsts := unrolled[:1] + ([] if rolled is None else [rolled])):
                    return
                until = min(end, hour_of(min(firsts)) + 24 * HOUR)
                for begins, part in self._rollups.read(station, step, start, until):
                    found[begins].append(part)
                for hour in (hour for hour in unrolled if hour < until):
                    block = self._readings.block(station, hour, hour + HOUR)
                    for begins in range(hour, hour + HOUR, step):
                        if start <= begins < until:
                            found[begins].append(tally(block, begins, begins + step))
            for begins, parts in sorted(found.items()):
                if any(part.snapshots or part.monitored for part in parts):
                    yield begins, parts[0] if len(parts) == 1 else merge(parts)
            start = until

    def _edge(self, station: str, start: float, end: float) -> list[Tally]:
        if start >= end:
            return []
        with self._database.consistent():
            sealed = self._rollups.read(station, FINE, start, end, only_sealed=True)
            whole = [part for begins, part in sealed if begins + FINE <= end]
            return [*whole, tally(self._readings.block(station, start, end), start, end)]
