"""The tests for a step and for a trend, run over all of a station's readings at once."""

import numpy as np

from vitsmon.analytics.drift.anchors import Anchors
from vitsmon.analytics.drift.finding import Drift, crossing, is_moving, onset, slope_since
from vitsmon.analytics.drift.history import DAY, HOUR, Floats, History, median
from vitsmon.analytics.drift.room import Room
from vitsmon.analytics.drift.thresholds import STEP_SHARE, STEP_SIGMAS, TREND_SIGMAS, trend_threshold, widest

CONFIRMING_BINS = 3

_STEP_BINS = 2 * CONFIRMING_BINS + 1  # one between the two levels may hold some of each
_LONGEST_STEP = 2 * HOUR
_LONGEST_FAULT_HOLD = HOUR


class Detector:
    def __init__(self) -> None:
        self.names: list[str] = []
        self.history = History()
        self.findings: dict[str, Drift] = {}
        self.held_since: float | None = None
        self.anchors = Anchors()

    def widen(self) -> None:
        self.history.widen(len(self.names))
        self.anchors = self.anchors.widened(len(self.names))

    def restart(self) -> None:
        """The recent bins are no guide to what is normal now, so a step cannot be measured from them."""
        self.history.recent[:] = np.nan
        self.held_since = None

    def rebase(self, column: int, value: float, time: float, stored: bool = False) -> None:
        self.anchors.set(column, value, time, stored)
        self.findings.pop(self.names[column], None)

    def add(self, time: float, values: Floats, uncertainties: Floats, room: Room) -> None:
        if self._is_fault(time, values, room):
            return
        history = self.history
        history.add(time, values)
        times = history.times[-_STEP_BINS:]
        if np.isnan(times[-CONFIRMING_BINS]):
            return
        daily = history.daily(np.where(times == times, times, time))
        bins = history.recent[-_STEP_BINS:] - daily
        latest = np.sort(bins[-CONFIRMING_BINS:], axis=0)
        level = np.where(np.isnan(latest[-1]), np.nan, latest[1])
        value = level + daily[-2]
        for column in np.flatnonzero(np.isnan(self.anchors.baseline) & (level == level)):
            if room.grade(value)[column] < 2:  # a broken limit is nobody's baseline
                self.rebase(int(column), value[column], times[-2])
        origin = self.anchors.origin - self._daily_at(self.anchors.origin_time)

        noise = history.noise[0]
        change = level - origin
        space = room.towards(origin, change)
        least = np.where(change > 0, latest[0] - origin, origin - latest[-1])
        floor = np.maximum(TREND_SIGMAS * noise, uncertainties)
        moved = least > np.maximum(trend_threshold(time, space, room, history, self.anchors), floor)

        if times[-1] - times[0] <= _LONGEST_STEP:
            earlier = np.sort(bins[:CONFIRMING_BINS], axis=0)
            jump = level - earlier[1]
            size = np.abs(jump)
            sharp = 2 * (earlier[-1] - earlier[0] + latest[-1] - latest[0]) < size
            for column in np.flatnonzero(sharp & (size > np.maximum(STEP_SIGMAS * noise, uncertainties))):
                moved[column] &= not self._step(int(column), time, value[column], jump, origin, room)
        for column in np.flatnonzero(moved):
            self._trend(int(column), time, value[column], room)
        for column in np.flatnonzero(self.anchors.back_within > 0):
            self._follow(int(column), time, latest[:, column], value[column], room)

    def departure(self, column: int) -> float:
        """The latest bin against the baseline; NaN if either is missing."""
        return float(self.history.recent[-1, column] - self.anchors.baseline[column])

    def _daily_at(self, times: Floats) -> Floats:
        hours = (np.where(times == times, times, 0) // HOUR % 24).astype(np.int64)
        cycle: Floats = self.history.cycle[hours, np.arange(times.size)].astype(np.float64)
        return cycle

    def _is_fault(self, time: float, values: Floats, room: Room) -> bool:
        """A jump out of limits is an alarm's business. It moves other readings too, so none is followed."""
        history = self.history
        before = history.recent[-1]
        worse = room.grade(values) > room.grade(before)
        if worse.any():
            jump = values - before
            space = room.towards(self.anchors.origin, jump)
            worse &= np.abs(jump) > np.maximum(STEP_SHARE * space, TREND_SIGMAS * history.noise[0])
        if not worse.any():
            self.held_since = None
            return False
        if self.held_since is None:
            self.held_since = time
        if time - self.held_since < _LONGEST_FAULT_HOLD:
            return True
        # It has come to stay: follow further change from here.
        for column in np.flatnonzero(np.abs(values - before) > TREND_SIGMAS * history.noise[0]):
            self.anchors.depart(int(column), values[column], time)
        self.restart()
        return False

    def _step(self, column: int, time: float, value: float, jump: Floats, origin: Floats, room: Room) -> bool:
        name, baseline, ideal = self.names[column], self.anchors.baseline[column], room.ideal[column]
        space = np.minimum(room.towards(origin, jump), room.towards(origin, -jump))
        habitual = min(self.anchors.habitual(time)[column], widest(space, room)[column])
        already_taken = self.anchors.origin_time[column] > self.history.times[-CONFIRMING_BINS]
        if already_taken or not abs(jump[column]) > max(STEP_SHARE * space[column], habitual):
            return False
        before = value - jump[column]
        if abs(value - baseline) < abs(before - baseline):
            return False  # on its way back
        harmless = np.isinf(room.towards(origin, jump)[column]) or abs(value - ideal) < abs(before - ideal)
        if harmless and not self.anchors.stored[column]:
            self.rebase(column, value, time)
        elif not harmless:
            since = float(self.history.times[-CONFIRMING_BINS - 1])
            self.anchors.depart(column, value, time)
            self.findings[name] = Drift(
                measurement=name,
                kind="step",
                since=since,
                noticed=time,
                as_of=time,
                baseline=baseline,
                value=value,
                limit=room.bands[column],
            )
        return True

    def _trend(self, column: int, time: float, value: float, room: Room) -> None:
        name, band, ideal = self.names[column], room.bands[column], room.ideal[column]
        baseline, _, origin, origin_time = self.anchors.rows[:4, column]
        known = self.findings.get(name)
        if (known and known.kind == "trend") or abs(value - baseline) < abs(origin - baseline):
            return
        if band is not None and not band.holds(value):
            return  # too late to warn
        if band is None and abs(value - ideal) < abs(origin - ideal):
            return  # an improvement
        times, values = self._level_series(column)
        departures = values - origin + self.history.daily(np.array([origin_time]), column)
        slope = slope_since(times, values, onset(times, departures))
        steady = slope * departures[-1] > 0
        self.anchors.depart(column, value)
        self.findings[name] = Drift(
            measurement=name,
            kind="trend",
            since=max(origin_time, time - departures[-1] / slope) if steady else origin_time,
            noticed=time,
            as_of=time,
            baseline=baseline,
            value=value,
            slope_per_day=slope * DAY,
            limit=band,
            crosses_at=crossing(time, value, slope, band) if steady else None,
        )

    def _follow(self, column: int, time: float, latest: Floats, value: float, room: Room) -> None:
        """End a finding whose reading is back, or bring it up to date."""
        baseline, taken, _, _, back = self.anchors.rows[:5, column]
        normal = baseline - self.history.cycle[int(taken // HOUR % 24), column]
        if np.all(np.abs(latest - normal) < back):
            self.anchors.come_back(column, time)
            self.findings.pop(self.names[column], None)
        drift = self.findings.get(self.names[column])
        if drift is None or np.isnan(value) or time - drift.as_of <= min((time - drift.since) / 20, HOUR):
            return
        news = {"as_of": time, "value": float(value), "limit": room.bands[column]}
        if drift.kind == "trend":
            slope = slope_since(*self._level_series(column), (drift.since + time) / 2)
            onward = is_moving(slope, (time - drift.since) / 2, value - self.anchors.origin[column])
            crosses_at = crossing(time, float(value), slope, room.bands[column]) if onward else None
            news |= {"slope_per_day": slope * DAY, "crosses_at": crosses_at}
        self.findings[drift.measurement] = drift.model_copy(update=news)

    def _level_series(self, column: int) -> tuple[Floats, Floats]:
        times, values = self.history.series(column)
        return times, values - self.history.daily(times, column)

    def level(self) -> Floats:
        return median(self.history.recent[-CONFIRMING_BINS:])
