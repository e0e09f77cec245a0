"""What the catalogue says about one measurement."""

from dataclasses import dataclass
from typing import Literal

Law = Literal["difference", "ratio", "noise", "errors", "profile", "excess", "local"]
"""How to take an upstream station's reading out of a downstream one.

difference: signed values subtract (dB, ns, small percentages). ratio: gains divide; a percentage
whose ideal is 0 is a gain of 1 + x/100. noise: powers subtract. errors: error ratios subtract.
profile: `Report.profiles` subtract point by point. excess: an unsigned size, of which a link is
charged with the increase. local: not handed down a chain.
"""

Worse = Literal["higher", "lower", "either"]


@dataclass(frozen=True, slots=True)
class Measurement:
    name: str
    title: str
    unit: str
    definition: str
    clause: str
    law: Law
    worse: Worse
    ideal: float | None = 0.0
    """What a perfect chain reads; None where that depends on the system or is unbounded."""
    decimals: int = 2
    """For display. Ratios with the unit "1" are shown in scientific notation instead."""

    def format(self, value: float) -> str:
        if self.unit == "1":
            return f"{value:.1e}" if value else "0"
        return f"{round(value, self.decimals) + 0.0:.{self.decimals}f}"
