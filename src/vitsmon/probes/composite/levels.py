"""The levels that a snapshot holds for every line and field, packed small."""

import numpy as np

from vitsmon.probes.composite.lock import Fields
from vitsmon.schemas.arrays import Array, Floats
from vitsmon.schemas.composite import NO_LEVEL

_PICTURE = slice(22, -2)
_HISTORY_SECONDS = 15.0


def porch_levels(fields: Fields) -> tuple[float, Array]:
    """Each line's back porch, in steps fine enough to keep its noise and no finer; and that step."""
    run = fields.time_base.run
    porch, found = fields.edges.porch[run], fields.edges.found[run]
    centred = porch - np.median(porch[found][::7])
    roughness = float(np.median(np.abs(np.diff(porch[found][:2000]))))
    depth = float(fields.depth.mean())
    step = min(max(roughness, depth / 3000), depth / 300)
    steps = np.clip(np.rint(np.nan_to_num(centred) / step), NO_LEVEL + 1, -NO_LEVEL - 1)
    return step, np.where(found, steps, NO_LEVEL).astype(np.int16)


def field_means(fields: Fields, centres: Floats) -> Floats:
    """Each field's start, blanking level and picture above that; the levels are NaN if it is cut short."""
    usable = np.isfinite(centres[:, _PICTURE])
    count = np.where(usable.mean(axis=1) > 0.9, usable.sum(axis=1), np.nan)
    blanking = np.where(usable, fields.edges.porch[:, _PICTURE], 0).sum(axis=1, dtype=float) / count
    picture = np.where(usable, centres[:, _PICTURE], 0).sum(axis=1, dtype=float) / count
    return np.stack([fields.time_base.starts[:, 0], blanking, picture - blanking], axis=1)


class LevelHistory:
    """Field means over the last seconds of unbroken capture, as long-time distortion outlasts a snapshot."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._rows: Floats = np.empty((0, 3))

    def extended(self, means: Floats, position: int) -> Floats:
        """Seconds (the last field is at 0), blanking level and picture level."""
        rows = means[np.isfinite(means[:, 1])]
        rows[:, 0] = (rows[:, 0] + position) / self._rate
        if len(rows) and len(self._rows) and 0 < rows[0, 0] - self._rows[-1, 0] < 0.1:
            rows = np.concatenate([self._rows[self._rows[:, 0] > rows[-1, 0] - _HISTORY_SECONDS], rows])
        self._rows = rows
        return rows - [rows[-1, 0], 0, 0] if len(rows) else rows
