"""The verdict on a digital path: its readings, and its faults in an engineer's words."""

from collections.abc import Iterable
from itertools import groupby

from vitsmon.analytics.sheet import Sheet


class Verdict(Sheet):
    def __init__(self) -> None:
        super().__init__("digital")
        self.findings: list[str] = []

    def find(self, key: str, words: str) -> None:
        if key not in self.findings:
            self.findings.append(key)
        self.notes.append(words)


def runs(numbers: Iterable[int], most: int = 8) -> str:
    """Rising numbers as text, such as "1–4, 9, 12 and 30 more"."""
    groups = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    shown = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in groups[:most])
    rest = sum(map(len, groups[most:]))
    return f"{shown} and {rest} more" if rest else shown
