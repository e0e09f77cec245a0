"""An S/N whose noise is too small to see is unavailable, yet known to be better than a stated bound."""

import re

from vitsmon.schemas.report import Report

_BOUND = re.compile(r"\(over (-?\d+) dB\)$")


def lower_bound(report: Report, name: str) -> float | None:
    """From the reason, which gives it to the nearest dB."""
    found = _BOUND.search(report.unavailable.get(name, ""))
    return int(found[1]) - 0.5 if found else None
