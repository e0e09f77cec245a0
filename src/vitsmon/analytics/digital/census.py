"""A digital snapshot, unpacked: how often each code came at each place of a 720-sample line."""

from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError

from vitsmon.schemas.arrays import Array, Bools, Floats, Ints
from vitsmon.schemas.digital import CODES, WIDTH, DigitalDetail
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.signals.digital.patterns import BLACK_LINE

_PLACES = 2 * WIDTH
_TRIM_CODES = 8


@dataclass(frozen=True)
class Counts:
    """`codes[k]` came `times[k]` times at `places[k]`, sorted by place and then by code."""

    places: Ints
    codes: Ints
    times: Ints

    def where(self, chosen: Bools) -> "Counts":
        return Counts(self.places[chosen], self.codes[chosen], self.times[chosen])

    def typical_line(self) -> Floats:
        """The mean of the codes near each place's median, so that stray samples do not move it."""
        totals = np.bincount(self.places, self.times, _PLACES)
        middles = np.cumsum(totals) - totals / 2
        medians = self.codes[np.minimum(np.searchsorted(np.cumsum(self.times), middles), len(self.codes) - 1)]
        near = self.where(np.abs(self.codes - medians[self.places]) <= _TRIM_CODES)
        weights = np.bincount(near.places, near.times, _PLACES)
        sums = np.bincount(near.places, near.times * near.codes, _PLACES)
        means = np.where(totals > 0, sums / np.maximum(weights, 1), BLACK_LINE)
        return np.where(np.abs(means - means.round()) < 0.02, means.round(), means)


@dataclass(frozen=True)
class Census:
    detail: DigitalDetail
    lit: Counts
    black: Counts
    odd_lines: Array
    margin: int
    """Luma samples added before a narrow picture, to centre it in the line."""

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Census":
        try:
            detail = DigitalDetail.model_validate(snapshot.header.detail)
        except ValidationError:
            raise SnapshotError("the digital snapshot does not describe its frames") from None
        odd_lines = snapshot.arrays.get("odd_lines")
        if odd_lines is None or odd_lines.shape != (detail.height,):
            raise SnapshotError("the digital snapshot does not have its stated lines")
        margin = (WIDTH - detail.width) // 4 * 2
        lit = _counts(snapshot, "", detail, detail.frames - detail.black_frames, margin)
        return cls(
            detail, lit, _counts(snapshot, "black_", detail, detail.black_frames, margin), odd_lines, margin
        )

    @property
    def present(self) -> Bools:
        """The luma samples that the picture has."""
        places = np.arange(WIDTH) - self.margin
        return (places >= 0) & (places < self.detail.width)


def _counts(snapshot: Snapshot, prefix: str, detail: DigitalDetail, frames: int, margin: int) -> Counts:
    cells, times = (snapshot.arrays.get(prefix + name, np.zeros(0, int)) for name in ("cells", "counts"))
    if cells.ndim == 1 and cells.shape == times.shape and {cells.dtype.kind, times.dtype.kind} <= {"i", "u"}:
        cells, times = cells.astype(np.int64), times.astype(np.int64)
        places, codes = np.divmod(cells, CODES)
        if (
            np.all((places >= 0) & (places < 2 * detail.width) & (times > 0))
            and np.all(np.diff(cells) > 0)
            and np.all(np.bincount(places, times, 2 * detail.width) == frames * detail.height)
        ):
            return Counts(places + 2 * margin, codes, times)
    raise SnapshotError("the counts of the digital snapshot do not add up to its frames")
