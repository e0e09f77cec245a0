"""A seeded model of a station's readings over days: noise, wild readings, outages, and temperature.

Sizes are shares of the room between a reading's normal level and its limit. docs/drift.md gives the model.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from vitsmon.analytics.drift import DriftTracker
from vitsmon.schemas.catalogue import GROUPS
from vitsmon.schemas.limits import load_template
from vitsmon.schemas.report import Reading, Report

HOUR, DAY = 3600.0, 86_400.0
START = 1_800_000_000.0
TEMPLATE = load_template("default")
ENTRIES = GROUPS["composite"]
LIMITED = [index for index, entry in enumerate(ENTRIES) if entry.name in TEMPLATE.limits]

_ROOM_BY_UNIT = {"%": 8.0, "dB": 1.5, "°": 6.0, "ns": 80.0, "mV": 70.0, "Hz": 50.0, "µs": 0.3, "IRE": 2.5}
_NORMAL = {"mV": 500.0, "Hz": 4_433_618.75}


@dataclass
class Trend:
    measurement: str
    start: float
    crossing: float


def _normal_and_limit(entry, random):
    """A level that uses up to 40 % of the tolerance, and the limit that it may drift to."""
    if entry.law == "noise":
        return random.uniform(54, 66), 45.0
    ideal = _NORMAL[entry.unit] if entry.ideal is None else entry.ideal
    limit = TEMPLATE.limits.get(entry.name)
    tolerance = limit.alarm.max - ideal if limit else _ROOM_BY_UNIT[entry.unit]
    way = {"higher": 1, "lower": -1}.get(entry.worse) or random.choice([-1, 1])
    used = random.uniform(-0.4 if entry.worse == "either" else 0.1, 0.4)
    return ideal + way * used * tolerance, ideal + way * tolerance


def _wander(random, count, interval, memory):
    keep = np.exp(-interval / memory)
    shocks = random.normal(size=count) * np.sqrt(1 - keep**2)
    shocks[0] = random.normal()
    return lfilter([1.0], [1.0, -keep], shocks)


def _temperature(random, times, interval):
    """°C about the mean: a daily swing that differs from day to day, and weather that lasts for days."""
    angle = 2 * np.pi * (times / DAY + random.uniform())
    swing = random.uniform(3, 7) * (1 + 0.3 * _wander(random, times.size, interval, 2 * DAY))
    weather = 2.5 * _wander(random, times.size, interval, 3 * DAY)
    return swing * (np.sin(angle) + 0.25 * np.sin(2 * angle + 1)) + weather


class Station:
    def __init__(self, seed, interval, sensitivity=0.02):
        """`sensitivity` is the most that one °C moves any reading."""
        self.random = random = np.random.default_rng(seed)
        self.interval = interval
        self.normal, limits = np.array([_normal_and_limit(entry, random) for entry in ENTRIES]).T
        self.room = limits - self.normal
        nearer = np.abs(self.room)
        for index, entry in enumerate(ENTRIES):
            if entry.worse == "either" and entry.ideal is not None:
                other = 2 * entry.ideal - limits[index]
                nearer[index] = min(nearer[index], abs(other - self.normal[index]))
        self.noise = nearer * np.exp(random.uniform(np.log(0.005), np.log(0.06), len(ENTRIES)))
        self.per_degree = nearer * random.uniform(-sensitivity, sensitivity, len(ENTRIES))

    def plan_trend(self, after_days, days):
        index = self.random.choice(LIMITED)
        start = START + after_days * DAY
        return Trend(ENTRIES[index].name, start, start + days * DAY)

    def reports(self, days, trend=None):
        random = self.random
        times = START + np.arange(0, days * DAY, self.interval)
        temperature = _temperature(random, times, self.interval)
        outages = START + random.uniform(0, days * DAY, random.poisson(days / 10))
        ramp = self.room * [bool(trend) and entry.name == trend.measurement for entry in ENTRIES]
        doubts = (1.96 * self.noise).tolist()
        for time, degrees in zip(times.tolist(), temperature, strict=True):
            if any(0 <= time - outage < 2 * HOUR for outage in outages):
                continue
            noise = self.noise * random.normal(size=len(ENTRIES)) * (20 if random.random() < 0.001 else 1)
            values = self.normal + self.per_degree * degrees + noise
            if trend and time > trend.start:
                values += ramp * (time - trend.start) / (trend.crossing - trend.start)
            readings = {
                entry.name: Reading(value=value, unit=entry.unit, uncertainty=doubt)
                for entry, value, doubt in zip(ENTRIES, values.tolist(), doubts, strict=True)
            }
            yield time, Report(system="pal", measurements=readings)


def false_reports(seed, days, interval, **model):
    """How often a station with no fault gets a new finding. Each such moment is counted as an email."""
    tracker, moments = DriftTracker(), set()
    for time, report in Station(seed, interval, **model).reports(days):
        if tracker.update(time, report, TEMPLATE):
            moments |= {drift.noticed for drift in tracker.findings.values()}
    return len(moments)


def trend_outcome(seed, interval, after_days=(2, 6), **model):
    """For a trend that reaches its limit in 1 to 14 days: the share of that time at which it is reported
    (None if not in the first half), and the forecast time to the crossing over the true one."""
    station = Station(seed, interval, **model)
    days = float(np.exp(station.random.uniform(0, np.log(14))))
    trend = station.plan_trend(station.random.uniform(*after_days), days)
    tracker = DriftTracker()
    for time, report in station.reports((trend.start - START) / DAY + days / 2, trend):
        tracker.update(time, report, TEMPLATE)
        drift = tracker.findings.get(trend.measurement)
        if drift and drift.noticed > trend.start:
            forecast = drift.crosses_at and (drift.crosses_at - time) / (trend.crossing - time)
            return (time - trend.start) / (days * DAY), forecast
    return None, None
