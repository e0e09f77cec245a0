"""A measurement against time, over any range, from whichever of readings and roll-ups suits it."""

import math
from collections import defaultdict

import numpy as np

from vitsmon.collector.store.readings import HOUR, Readings
from vitsmon.collector.store.records import Point, Series
from vitsmon.collector.store.rollups import FINE, Rollups
from vitsmon.collector.store.tally import COUNT, HIGH, LOW, SUM
from vitsmon.schemas.arrays import Array

_MOST_READINGS = 20_000
_MOST_FINE_ROLLUPS = 2100

_Pieces = dict[str, list[Array]]
"""For each measurement, rows of time, count, sum, low and high."""


def read_series(
    readings: Readings,
    rollups: Rollups,
    station: str,
    only: str | None,
    start: float,
    end: float,
    max_points: int,
) -> dict[str, Series]:
    pieces: _Pieces = defaultdict(list)
    expired = rollups.first(station, HOUR, start, end, sealed=True) is not None
    if not expired and readings.count(station, start, end, _MOST_READINGS + 1) <= _MOST_READINGS:
        step = 0
        _add_readings(pieces, readings, station, only, start, end)
    else:
        step = _step(rollups, station, start, end)
        _add_rollups(pieces, rollups, station, only, step, start - start % step, end)
        for hour in rollups.unrolled(station, start, end):
            _add_readings(pieces, readings, station, only, max(start, hour), min(end, hour + HOUR))
    rows = {name: np.vstack(parts) for name, parts in pieces.items()}
    return {name: _thinned(each, step, max_points) for name, each in rows.items() if len(each)}


def _step(rollups: Rollups, station: str, start: float, end: float) -> int:
    first, first_fine = (rollups.first(station, step, start, end) for step in (HOUR, FINE))
    if first is None:
        return FINE
    fine_kept = first_fine is not None and first_fine < first + HOUR
    too_many = rollups.first(station, FINE, max(start, first) + FINE * _MOST_FINE_ROLLUPS, end) is not None
    return FINE if fine_kept and not too_many else HOUR


def _add_readings(
    pieces: _Pieces, readings: Readings, station: str, only: str | None, start: float, end: float
) -> None:
    block = readings.block(station, start, end)
    inside = (block.times >= start) & (block.times < end)
    for name, column in zip(block.names, block.values.T, strict=True):
        if only in (None, name):
            keep = inside & ~np.isnan(column)
            values = column[keep]
            pieces[name].append(np.column_stack([block.times[keep], np.ones(len(values)), *[values] * 3]))


def _add_rollups(
    pieces: _Pieces, rollups: Rollups, station: str, only: str | None, step: int, start: float, end: float
) -> None:
    by_names = defaultdict(list)
    for begins, part in rollups.read(station, step, start, end, histograms=False):
        if only is None:
            by_names[part.names].append((begins, part.table))
        elif only in part.names:
            by_names[(only,)].append((begins, part.table[[part.names.index(only)]]))
    for names, found in by_names.items():
        times, tables = np.array([begins for begins, _ in found]), np.stack([table for _, table in found])
        for index, name in enumerate(names):
            rows = np.column_stack([times, tables[:, index, [COUNT, SUM, LOW, HIGH]]])
            pieces[name].append(rows[rows[:, 1] > 0])


def _thinned(rows: Array, step: int, max_points: int) -> Series:
    times, counts, sums, lows, highs = rows[np.argsort(rows[:, 0], kind="stable")].T
    if step or len(times) > max_points:
        unit = step or 1
        # The bins sit on multiples of their width, so both ends may fall in part-filled ones.
        step = unit * max(1, math.ceil((times[-1] - times[0]) / max(1, max_points - 1) / unit))
        times = times // step * step
        firsts = np.flatnonzero(np.diff(times, prepend=-np.inf))
        times, counts, sums = times[firsts], np.add.reduceat(counts, firsts), np.add.reduceat(sums, firsts)
        lows, highs = np.minimum.reduceat(lows, firsts), np.maximum.reduceat(highs, firsts)
    return Series(step, list(map(Point._make, np.column_stack([times, sums / counts, lows, highs]).tolist())))
