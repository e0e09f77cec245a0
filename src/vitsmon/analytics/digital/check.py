"""From a digital snapshot to its readings and findings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vitsmon.analytics.digital import leftovers, levels, timing
from vitsmon.analytics.digital.census import Census
from vitsmon.analytics.digital.findings import Verdict
from vitsmon.analytics.digital.path import fit_path, picture
from vitsmon.analytics.digital.recognise import recognise
from vitsmon.schemas.catalogue import BY_NAME, GROUPS
from vitsmon.schemas.digital import WIDTH
from vitsmon.schemas.names import DIGITAL_SYSTEM
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.signals.digital import PATTERNS, Pattern, find_pattern

_UNKNOWN = "the picture is none of the test signals of Report 1212"


@dataclass(frozen=True)
class Check:
    pattern: Pattern | None
    report: Report
    findings: tuple[str, ...]
    """A fixed key for each kind of fault that the report's notes name."""

    @property
    def bit_exact(self) -> bool:
        wrong = self.report.measurements.get("digital_wrong_samples")
        return wrong is not None and wrong.value == 0

    def in_words(self) -> str:
        """What `digital check` prints: the signal, the notes, and any reading beyond its limit."""
        frames = f"{self.report.frames} frame{'s' * (self.report.frames != 1)}"
        beyond = [
            f"{reading.status.capitalize()}: {name} is {BY_NAME[name].format(reading.value)} {reading.unit}"
            for name, reading in self.report.measurements.items()
            if reading.status in ("caution", "alarm")
        ]
        title = self.pattern.title if self.pattern else "unknown"
        return "\n".join([f"Signal: {title}, {frames}", *self.report.notes, *beyond])

    def to_json(self) -> dict[str, Any]:
        """The object that `digital check --json` prints."""
        return {
            "signal": self.pattern and self.pattern.name,
            "signal_number": self.pattern and self.pattern.number,
            "bit_exact": self.bit_exact,
            "findings": list(self.findings),
            **self.report.to_json(),
        }


def analyse(snapshot: Snapshot) -> Report:
    return check(snapshot).report


def check(snapshot: Snapshot, expected: Pattern | None = None) -> Check:
    """Judge the snapshot against the `expected` signal, or else against the one that it resembles."""
    census, verdict = Census.of(snapshot), Verdict()
    detail = census.detail
    if detail.black_frames == detail.frames:
        pattern: Pattern | None = find_pattern("white-black")
        _withhold_all(verdict, "the signal is in its black half")
        leftovers.judge_exactness(verdict, find_pattern("white-black"), census)
    else:
        pattern = _judge(verdict, census, [expected] if expected else PATTERNS)
    leftovers.judge_reserved(verdict, census)
    report = verdict.report(DIGITAL_SYSTEM, detail.frames, {1: pattern.name} if pattern else {})
    if not pattern:
        report = report.model_copy(update={"no_signal": _UNKNOWN})
    return Check(pattern, report, tuple(verdict.findings))


def _judge(verdict: Verdict, census: Census, patterns: Sequence[Pattern]) -> Pattern | None:
    line = census.lit.typical_line()
    for pattern in patterns:
        if np.array_equal(line.reshape(WIDTH, 2)[:, ::-1].ravel(), pattern.line):
            _withhold_all(verdict, "luma and chroma have changed places")
            leftovers.judge_exactness(verdict, pattern, census)
            verdict.find("multiplex", "Luma and chroma have changed places: the order is YUYV, not UYVY.")
            return pattern
    match = recognise(line, picture(line, census.present), patterns)
    path = fit_path(match, line, census.present) if match else None
    if not match or not path or (len(patterns) > 1 and path.erased):
        _withhold_all(verdict, _UNKNOWN)
        return None
    leftovers.judge_exactness(verdict, match.pattern, census)
    timing.judge_swap(verdict, path)
    timing.judge_timing(verdict, path, census)
    timing.judge_ends(verdict, path, census)
    levels.judge_gains(verdict, path)
    levels.judge_codes(verdict, path)
    explained = levels.judge_ramps(verdict, path, line, census.lit)
    leftovers.judge_residual(verdict, path, line, census.lit, explained)
    if not verdict.findings and verdict.readings["digital_wrong_samples"].value:
        verdict.find("unexplained", "The differences fit none of the faults that the check knows.")
    return match.pattern


def _withhold_all(verdict: Verdict, reason: str) -> None:
    verdict.withhold(reason, *(entry.name for entry in GROUPS["digital"]))
