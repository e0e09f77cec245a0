"""The levels that each reading is compared with."""

import numpy as np


class Anchors:
    """Named rows of one array, which has a column per reading. NaN means not yet known."""

    def __init__(self, rows: np.ndarray | None = None) -> None:
        self.rows = np.empty((6, 0)) if rows is None else rows
        self.baseline, self.baseline_time = self.rows[0], self.rows[1]
        # Further change is measured from the origin: the baseline, until a step moves it.
        self.origin, self.origin_time = self.rows[2], self.rows[3]
        # For a reading that has left its baseline, how near it must come to count as back.
        self.back_within = self.rows[4]
        # 1 where an operator set the baseline, so that it is not learnt again.
        self.stored = self.rows[5]

    def widened(self, columns: int) -> "Anchors":
        more = np.full((len(self.rows), columns - self.rows.shape[1]), np.nan)
        return Anchors(np.hstack([self.rows, more]))

    def set(self, column: int, value: float, time: float, stored: bool) -> None:
        self.rows[:, column] = value, time, value, time, np.nan, stored

    def depart(self, column: int, value: float, time: float | None = None) -> None:
        """The reading has left its baseline. With a time, it has settled at `value` since then."""
        self.back_within[column] = abs(value - self.baseline[column]) / 2
        if time is not None:
            self.origin[column], self.origin_time[column] = value, time
