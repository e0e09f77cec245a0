"""What a period's statistics prove about each measurement. Only judged time ever counts as compliant."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from vitsmon.collector.store.tally import Stats, Summary

Word = Literal["out of limits", "not shown", "within limits while judged", "within limits"]

_SLACK = 1e-3
"""Seconds; sums of many durations are not exact."""


@dataclass(frozen=True)
class Verdict:
    measurement: str
    period: float
    stats: Stats | None
    reason: str = ""
    """Why it was not measured, where that is known."""

    @property
    def within(self) -> float:
        """Seconds within the alarm band. A caution is a warning, not a broken limit."""
        return self.stats.ok + self.stats.caution if self.stats else 0.0

    @property
    def beyond(self) -> float:
        return self.stats.alarm if self.stats else 0.0

    @property
    def judged(self) -> float:
        return self.within + self.beyond

    @property
    def not_judged(self) -> float:
        rest = self.period - self.judged
        return rest if rest > _SLACK else 0.0

    @property
    def word(self) -> Word:
        if self.beyond:
            return "out of limits"
        if not self.within:
            return "not shown"
        return "within limits while judged" if self.not_judged else "within limits"


def verdicts_of(summary: Summary, limited: Iterable[str], unavailable: dict[str, str]) -> list[Verdict]:
    """One for each limit that applies to the station's signal; for every limit if nothing was measured."""
    applies = {*summary.stats, *unavailable}
    return [
        Verdict(name, summary.end - summary.start, summary.stats.get(name), unavailable.get(name, ""))
        for name in limited
        if name in applies or not applies
    ]


def overall(summary: Summary, verdicts: list[Verdict]) -> Word:
    """A lost signal breaks every limit."""
    words = {verdict.word for verdict in verdicts}
    if "out of limits" in words or summary.no_signal:
        return "out of limits"
    if words <= {"not shown"}:
        return "not shown"
    return "within limits" if words == {"within limits"} else "within limits while judged"


def percent_down(part: float, whole: float) -> str:
    """Rounded down, so that 100 % means all of it."""
    if whole <= 0:
        return "–"
    return f"{math.floor(1e5 * min(1.0, (part + _SLACK * (part > 0)) / whole)) / 1e3:g} %"
