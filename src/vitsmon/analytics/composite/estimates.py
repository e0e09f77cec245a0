"""Values with a standard error, and the statistics that turn them into readings."""

import math
from typing import NamedTuple

import numpy as np

from vitsmon.analytics.sheet import Sheet
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.signals.recognition.profile import middle

DB_PER_NEPER = 20 / math.log(10)


class Estimate(NamedTuple):
    value: float
    sigma: float

    def minus(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, math.hypot(self.sigma, other.sigma))

    def over(self, other: "Estimate") -> "Estimate":
        ratio = self.value / other.value
        return Estimate(ratio, math.hypot(self.sigma, ratio * other.sigma) / abs(other.value))

    def scaled(self, factor: float, offset: float = 0.0) -> "Estimate":
        return Estimate(factor * self.value + offset, abs(factor) * self.sigma)

    def decibels(self) -> "Estimate":
        return Estimate(DB_PER_NEPER * math.log(self.value), DB_PER_NEPER * self.sigma / self.value)

    def put(self, sheet: Sheet, name: str, method_error: float) -> None:
        """`method_error` is what the method leaves on a signal without noise, in the reading's unit."""
        sheet.put(name, self.value, math.hypot(2 * self.sigma, method_error))


def largest(found: float, sigma: float, candidates: float) -> Estimate:
    """The largest of several noisy magnitudes, less what noise alone would have made it."""
    from_noise = 0.95 * sigma * math.sqrt(2 * math.log(candidates))
    return Estimate(math.sqrt(max(found**2 - from_noise**2, 0.0)), 1.3 * sigma)


def without_noise(values: Floats, sigmas: Floats) -> Floats:
    """`values` drawn towards their mean until their scatter is what is left once noise is taken out."""
    weights = 1 / (sigmas**2 + 1e-30)
    mean = float(weights @ values / weights.sum())
    scatter = float(weights @ (values - mean) ** 2)
    return mean + (values - mean) * math.sqrt(max(0.0, 1 - (len(values) - 1) / (scatter + 1e-30)))


def usual_rows(distances: Floats, floor: float, factor: float) -> Bools:
    """Rows no further from the others than is usual. Of two rows, neither can be called the odd one."""
    if len(distances) < 3:
        return np.ones(len(distances), bool)
    return np.asarray(distances <= factor * middle(distances) + floor)
