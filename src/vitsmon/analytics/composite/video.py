"""A composite snapshot, checked and sorted into lines."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from pydantic import ValidationError

from vitsmon.schemas.arrays import Array, Bools, Floats
from vitsmon.schemas.capture import Digitiser
from vitsmon.schemas.composite import FIELD_SYNC, LEAD_IN, TELETEXT, UNKNOWN, CompositeDetail
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.testline import Layout
from vitsmon.signals.systems import SYSTEMS
from vitsmon.signals.testlines import TEST_LINES
from vitsmon.signals.windows import runs

_RANK = {signal.name: rank for rank, signal in reversed(list(enumerate(TEST_LINES)))}


@dataclass(frozen=True)
class Line:
    """One row for each frame, in codes with sync down."""

    number: int
    layout: Layout
    rows: Floats
    starts: Floats
    per_us: Floats
    """Samples per µs of each row. A µs is a share of the line, so a wrong clock is harmless."""
    clipped: Bools | None
    """None if no sample is."""
    in_picture: bool = False

    @cached_property
    def mean_per_us(self) -> float:
        return float(self.per_us.sum()) / len(self.per_us)

    @cached_property
    def _padded(self) -> Floats:
        flat, margin = self.rows.ravel(), self.rows.shape[1]
        padded = np.empty(len(flat) + 2 * margin, flat.dtype)
        padded[:margin], padded[margin:-margin], padded[-margin:] = flat[0], flat, flat[-1]
        return padded

    def around(self, centres: Floats, reach: int) -> "Excerpts":
        """The samples up to `reach` from these times.

        One that passes its row's end runs into the next row, whose front porch is much the same.
        """
        width = self.rows.shape[1]
        middles = np.rint(self.starts + self.per_us * centres[:, None])
        firsts = (middles + np.arange(width - reach, self.rows.size + width - reach, width)).astype(np.intp)
        clipped = None
        if self.clipped is not None:
            clipped = runs(np.pad(self.clipped.ravel(), width), 2 * reach + 1)[firsts]
        return Excerpts(
            runs(self._padded, 2 * reach + 1)[firsts], clipped, (middles - self.starts) / self.per_us
        )


class Excerpts(NamedTuple):
    values: Floats
    """(centres, rows, samples)."""
    clipped: Bools | None
    times: Floats
    """Of each one's middle sample (centres, rows)."""


class Video:
    def __init__(self, snapshot: Snapshot) -> None:
        header = snapshot.header
        if header.system not in SYSTEMS or header.digitiser is None:
            raise SnapshotError("a composite snapshot needs a composite system and a digitiser")
        self.system = SYSTEMS[header.system]
        self.raster = self.system.raster
        self.digitiser: Digitiser = header.digitiser
        self.frames = header.frames
        try:
            self.detail = CompositeDetail.model_validate(header.detail)
        except ValidationError as error:
            raise SnapshotError(f"bad composite snapshot: {error.errors()[0]['msg']}") from None
        _check(snapshot.arrays, self.detail)
        codes, numbers = snapshot.arrays["samples"], snapshot.arrays["lines"]
        self.levels, self.field_starts = snapshot.arrays["levels"], snapshot.arrays["field_starts"]
        self.per_us = self.detail.period / self.raster.period
        self.subcarrier_mhz = self.detail.subcarrier_cycles / self.raster.period
        self.quantum = _quantum(codes)
        self.every_row = Line(
            0,
            Layout(name=UNKNOWN),
            -codes.astype(np.float32) if self.detail.inverted else codes.astype(np.float32),
            snapshot.arrays["starts"].astype(float),
            snapshot.arrays["periods"] / self.raster.period,
            # Off air it is the radio that clips, which the demodulated samples cannot show.
            snapshot.arrays["clipped"] != 0
            if "clipped" in snapshot.arrays
            else _clipped(codes, self.digitiser),
        )
        self.arrays, self.numbers = snapshot.arrays, numbers
        bounds = [0, *(np.flatnonzero(np.diff(numbers)) + 1).tolist(), len(numbers)]
        self.lines = [self._line(slice(a, b)) for a, b in pairwise(bounds)]

    def _line(self, rows: slice) -> Line:
        every, number = self.every_row, int(self.numbers[rows.start])
        if number not in self.detail.layouts:
            raise SnapshotError(f"bad composite snapshot: line {number} has no layout")
        clipped = every.clipped[rows] if every.clipped is not None and every.clipped[rows].any() else None
        layout = self.detail.layouts[number]
        in_picture = layout.name != FIELD_SYNC and number not in self.raster.vertical_interval
        return Line(
            number, layout, every.rows[rows], every.starts[rows], every.per_us[rows], clipped, in_picture
        )

    def named(self, name: str) -> list[Line]:
        return [line for line in self.lines if line.layout.name == name]

    def carrying(self, wanted: Callable[[Layout], object]) -> Iterator[Line]:
        """The lines that suit a measurement: the ITU and NTC-7 signals first, and the picture's last."""
        return (line for line in self._best_first if wanted(line.layout))

    @cached_property
    def _best_first(self) -> list[Line]:
        lines = (line for line in self.lines if line.layout.elements)
        return sorted(lines, key=lambda line: (line.in_picture, _RANK.get(line.layout.name, len(_RANK))))

    @property
    def test_lines(self) -> dict[int, str]:
        names = {line.number: line.layout.name for line in self.lines if not line.in_picture}
        names |= dict.fromkeys(self.detail.teletext_lines, TELETEXT)
        return {number: name for number, name in sorted(names.items()) if name not in (UNKNOWN, FIELD_SYNC)}


def _check(arrays: Mapping[str, Array], detail: CompositeDetail) -> None:
    dimensions = {"samples": 2, "lines": 1, "starts": 1, "periods": 1, "levels": 2, "field_starts": 1}
    for name, count in dimensions.items():
        array = arrays.get(name)
        if array is None or array.ndim != count or not array.size:
            raise SnapshotError(f"bad composite snapshot: array {name!r} is missing or misshapen")
        if array.dtype.kind == "f" and not np.abs(array).max() < 1e15:
            raise SnapshotError(f"bad composite snapshot: array {name!r} is not finite")
    if arrays.get("clipped", arrays["samples"]).shape != arrays["samples"].shape:
        raise SnapshotError("bad composite snapshot: array 'clipped' is misshapen")
    rows, width = arrays["samples"].shape
    if not (
        len(arrays["lines"]) == len(arrays["starts"]) == len(arrays["periods"]) == rows
        and len(arrays["levels"]) == len(arrays["field_starts"])
        and 500 < width < 10_000
        and abs(width - detail.period) < 2
        and np.abs(arrays["periods"] / width - 1).max() < 0.02
        and np.abs(arrays["starts"] * (64 / width) - LEAD_IN).max() < 0.3
    ):
        raise SnapshotError("bad composite snapshot: its arrays do not fit together")


def _quantum(codes: Array) -> float:
    """The digitiser's step, which is more than 1 where it fills only the top of each word."""
    if codes.dtype.kind == "f":
        return 0.0
    used = int(np.bitwise_or.reduce(codes[0] ^ codes[0, 0]))
    return float(used & -used or 1)


def _clipped(codes: Array, digitiser: Digitiser) -> Bools | None:
    low = -np.inf if digitiser.clip_low is None else digitiser.clip_low
    high = np.inf if digitiser.clip_high is None else digitiser.clip_high
    if codes.min() > low and codes.max() < high:
        return None
    return np.asarray((codes <= low) | (codes >= high))
