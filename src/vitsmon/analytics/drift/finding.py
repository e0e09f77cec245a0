"""What the drift tracker reports, and the forecast of when a trend reaches its limit."""

from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from vitsmon.analytics.drift.history import DAY, Floats
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.durations import in_words
from vitsmon.schemas.limits import Band

FORECAST_HORIZON = 90 * DAY


class Drift(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    measurement: str
    kind: Literal["step", "trend"]
    since: float
    """When the change began."""
    noticed: float
    """When it was first reported. A later one is a further change."""
    as_of: float
    baseline: float
    value: float
    slope_per_day: float | None = None
    limit: Band | None = None
    crosses_at: float | None = None
    """None for a step, without a limit, and for a trend that has levelled off or already crossed."""

    def describe(self) -> str:
        entry = BY_NAME[self.measurement]
        unit = "" if entry.unit == "1" else f" {entry.unit}"
        verb = "stepped" if self.kind == "step" else "risen" if self.value > self.baseline else "fallen"
        text = (
            f"{entry.title} has {verb} from {entry.format(self.baseline)} to {entry.format(self.value)}{unit}"
        )
        if self.kind == "trend":
            text += f" in {in_words(self.as_of - self.since)}"
        if self.limit is None:
            return f"{text}."
        limit = f"its limit ({self.limit.describe(self.measurement)})"
        if not self.limit.holds(self.value):
            return f"{text}, and is now beyond {limit}."
        if self.crosses_at is not None:
            return (
                f"{text}. At this rate it reaches {limit} in about {in_words(self.crosses_at - self.as_of)}."
            )
        return f"{text}, and {'is still' if self.kind == 'step' else 'has levelled off'} within {limit}."


def onset(times: Floats, departures: Floats) -> float:
    """The last time at which the reading had gone no more than a quarter of its way."""
    near = np.flatnonzero(departures[:-1] / departures[-1] <= 0.25)
    return float(times[near[-1] if near.size else 0])


def slope_since(times: Floats, values: Floats, start: float) -> float:
    """Per second, by least squares. Recent points lie closer, so each counts for the time it covers."""
    first = max(0, min(int(np.searchsorted(times, start)), times.size - 3))
    times, values = times[first:] - times[-1], values[first:]
    if times.size < 2:
        return 0.0
    weights = np.gradient(times)
    centred = times - np.average(times, weights=weights)
    return float(np.sum(weights * centred * (values - values[-1])) / np.sum(weights * centred**2))


def is_moving(slope: float, seconds: float, departure: float) -> bool:
    """Whether, over these seconds, the slope has carried the reading on by a tenth of its departure."""
    return slope * seconds * departure > 0.1 * departure**2


def crossing(now: float, value: float, slope: float, band: Band | None) -> float | None:
    end = None if band is None else band.max if slope > 0 else band.min
    if band is None or end is None or slope == 0 or not band.holds(value):
        return None
    wait = (end - value) / slope
    return now + wait if wait <= FORECAST_HORIZON else None
