"""A MAC snapshot's arrays, checked against one another."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from vitsmon.schemas.arrays import Array, Bools, Floats, Ints
from vitsmon.schemas.capture import Digitiser
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.mac import BURST_SPAN, LINE_SPAN, MacDetail
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.signals.mac import frame
from vitsmon.signals.mac.resample import Rows

_LARGEST_CODE = 2.0**32
_ORIGIN_SLACK = 4


@dataclass(frozen=True)
class RawRows:
    samples: Array
    origins: Floats
    clock: float
    digitiser: Digitiser

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, rows: Array | slice) -> Self:
        return type(self)(self.samples[rows], self.origins[rows], self.clock, self.digitiser)

    def waveforms(self) -> Rows:
        return Rows.of(self.samples, self.origins, self.clock)

    def clipped(self, first: int, last: int) -> Bools:
        """Which of the digitiser's samples between these two sample numbers are at its limits."""
        origin = float(self.origins.mean())
        samples = self.samples[
            :, max(round(origin + first * self.clock), 0) : round(origin + last * self.clock)
        ]
        low, high = self.digitiser.clip_low, self.digitiser.clip_high
        return np.asarray(
            (samples <= (-np.inf if low is None else low)) | (samples >= (np.inf if high is None else high))
        )


@dataclass(frozen=True)
class Parts:
    system: str
    digitiser: Digitiser
    counts: Ints
    """Of every line in the run; see `frame.line_numbers`."""
    levels: Floats
    """For every line: the clamp level, and the mean and the spread of the picture part."""
    bursts: RawRows
    """Of the first lines of the run, or of all."""
    lines: RawRows
    line_counts: Ints
    field_data: RawRows | None

    @property
    def hd(self) -> bool:
        return self.system == "hd-mac"

    @property
    def burst(self) -> frame.Burst:
        return frame.BURSTS[self.system]

    @classmethod
    def of(cls, snapshot: Snapshot) -> Self:
        header, digitiser = snapshot.header, snapshot.header.digitiser
        detail = MacDetail.of(header)
        if header.system not in frame.BURSTS or digitiser is None:
            raise SnapshotError("a MAC snapshot must name a MAC system and its digitiser")

        def rows(name: str, origins_name: str, span: tuple[int, int]) -> RawRows:
            samples, origins = _array(snapshot, name, 2), _array(snapshot, origins_name, 1).astype(np.float64)
            _require(len(samples) == len(origins), origins_name)
            _require(abs(samples.shape[1] / detail.clock - (span[1] - span[0])) < _ORIGIN_SLACK, name)
            _require((np.abs(origins / detail.clock + span[0]) < _ORIGIN_SLACK).all(), origins_name)
            return RawRows(samples, origins, detail.clock, digitiser)

        levels, places = _array(snapshot, "levels", 2), _array(snapshot, "line_places", 1)
        bursts, lines = rows("bursts", "burst_origins", BURST_SPAN), rows("lines", "line_origins", LINE_SPAN)
        _require(levels.shape[1] == 3 and len(levels) >= len(bursts) > 0, "levels")
        _require(places.dtype.kind in "iu" and len(places) == len(lines), "line_places")
        _require(((places >= 0) & (places < len(levels))).all(), "line_places")
        counts = detail.first_line - 1 + detail.odd_frame * frame.LINES + np.arange(len(levels))
        field = rows("field_data", "field_origins", LINE_SPAN) if "field_data" in snapshot.arrays else None
        return cls(
            header.system, digitiser, counts, levels.astype(np.float64), bursts, lines, counts[places], field
        )


def _array(snapshot: Snapshot, name: str, dimensions: int) -> Array:
    if name not in snapshot.arrays:
        raise SnapshotError(f"the MAC snapshot has no array {name!r}")
    array = snapshot.arrays[name]
    _require(array.ndim == dimensions, name)
    _require(
        not array.size or -_LARGEST_CODE < float(array.min()) <= float(array.max()) < _LARGEST_CODE, name
    )
    return array


def _require(condition: bool | np.bool_, name: str) -> None:
    if not condition:
        raise SnapshotError(f"the MAC snapshot's array {name!r} does not fit the rest")
