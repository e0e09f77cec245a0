"""Points in InfluxDB's line protocol. Written directly: the client's `Point` is too slow for ingest."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache

from vitsmon.schemas.report import Report

READINGS = "vits"
LINKS = "vits_link"
JUDGED = "vits_judged"

_NEEDS_ESCAPE = re.compile(r"[,= ]")
_UNWRITABLE = re.compile(r"\\(?=[,= ]|$)")


def snapshot_lines(
    station: str,
    captured_at: float,
    template: str,
    report: Report,
    upstream: str | None = None,
    link: Mapping[str, float] | None = None,
    judged: Mapping[str, float] | None = None,
) -> str:
    """One snapshot's points; empty if it has no readings.

    `link` is what the link from `upstream` adds. `judged` holds the departures from the baseline,
    for those limits that are set against one.
    """
    tags = {"station": station, "system": report.system, "template": template}
    values = {name: reading.value for name, reading in report.measurements.items()}
    return (
        line(READINGS, tags, values, captured_at)
        + line(LINKS, {**tags, "upstream": upstream}, link or {}, captured_at)
        + line(JUDGED, tags, judged or {}, captured_at)
    )


def line(measurement: str, tags: Mapping[str, str | None], fields: Mapping[str, float], time: float) -> str:
    """A point with its newline, or nothing if no field is finite. Every field is a float."""
    written = ",".join([f"{name}={float(value)!r}" for name, value in fields.items() if math.isfinite(value)])
    if not written:
        return ""
    series = "".join([f",{key}={_tag(value)}" for key, value in sorted(tags.items()) if value])
    return f"{measurement}{series} {written} {round(time * 1e6)}000\n"


@lru_cache(maxsize=1 << 15)
def _tag(value: str) -> str:
    return _NEEDS_ESCAPE.sub(r"\\\g<0>", _UNWRITABLE.sub("\u29f5", " ".join(value.splitlines())))
