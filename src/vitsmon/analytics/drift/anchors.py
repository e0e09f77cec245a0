"""The levels that each reading is compared with."""

import numpy as np

from vitsmon.analytics.drift.history import DAY, Floats

_HABIT_MEMORY = 30 * DAY
_HABIT_MARGIN = 1.25


class Anchors:
    """Named rows of one array, which has a column per reading. NaN means not yet known."""

    def __init__(self, rows: Floats | None = None) -> None:
        self.rows = np.empty((8, 0)) if rows is None else rows
        self.baseline, self.baseline_time = self.rows[0], self.rows[1]
        # Further change is measured from the origin: the baseline, until a step moves it.
        self.origin, self.origin_time = self.rows[2], self.rows[3]
        # For a reading that has left its baseline, how near it must come to count as back.
        self.back_within = self.rows[4]
        # 1 where an operator set the baseline, so that it is not learnt again.
        self.stored = self.rows[5]
        # How far the reading is known to stray and come back, and when it last came back.
        self.habit, self.habit_time = self.rows[6], self.rows[7]

    def widened(self, columns: int) -> "Anchors":
        more = np.full((len(self.rows), columns - self.rows.shape[1]), np.nan)
        return Anchors(np.hstack([self.rows, more]))

    def set(self, column: int, value: float, time: float, stored: bool) -> None:
        self.rows[:, column] = value, time, value, time, np.nan, stored, 0.0, np.nan

    def habitual(self, time: float) -> Floats:
        return np.where(time - self.habit_time < _HABIT_MEMORY, self.habit, 0.0)

    def come_back(self, column: int, time: float) -> None:
        """Straying and returning twice is a habit, as of a reading that follows the programme."""
        again = time - self.habit_time[column] < _HABIT_MEMORY
        strayed = max(2 * self.back_within[column], self.habit[column])
        self.set(column, self.baseline[column], self.baseline_time[column], bool(self.stored[column]))
        self.habit[column], self.habit_time[column] = again * _HABIT_MARGIN * strayed, time

    def depart(self, column: int, value: float, time: float | None = None) -> None:
        """The reading has left its baseline. With a time, it has settled at `value` since then."""
        self.back_within[column] = abs(value - self.baseline[column]) / 2
        if time is not None:
            self.origin[column], self.origin_time[column] = value, time
