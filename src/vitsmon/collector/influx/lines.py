"""Points in InfluxDB's line protocol. Written directly: the client's `Point` is too slow for ingest."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache

from vitsmon.schemas.limits import Baseline, Template
from vitsmon.schemas.report import Report, Status

CHANNEL = "influxdb"
"""The name of the store's queue, and of the collector's alarm about it."""

READINGS = "vits"
LINKS = "vits_link"
DEPARTURES = "vits_departure"
PASSES = "vits_pass"
STATES = "vits_state"
ALARMS = "vits_alarm"
COLLECTORS = "vits_collector"
HOURLY = "vits_hourly"

EVERY_LIMIT = "every_limit"

Tags = Mapping[str, str | None]
Fields = Mapping[str, float | None]

_NEEDS_ESCAPE = re.compile(r"[,= ]")
_UNWRITABLE = re.compile(r"\\(?=[,= ]|$)")  # the protocol has no escape for these backslashes
_BACKSLASH_LIKENESS = "\u29f5"


def snapshot_lines(
    station: str,
    captured_at: float,
    template: str,
    report: Report,
    upstream: str | None = None,
    link: Mapping[str, float] | None = None,
    departures: Mapping[str, float] | None = None,
) -> str:
    """One judged snapshot's points.

    `link` is what the link from `upstream` adds; `departures` come from `departures_of`.
    """
    readings = report.measurements.items()
    return reading_lines(
        {"station": station, "system": report.system, "template": template},
        captured_at,
        {name: reading.value for name, reading in readings},
        {name: reading.status for name, reading in readings},
        report.no_signal is not None,
        (upstream, link or {}),
        departures or {},
    )


def reading_lines(
    tags: Tags,
    time: float,
    values: Mapping[str, float],
    statuses: Mapping[str, Status | None],
    no_signal: bool,
    link: tuple[str | None, Mapping[str, float]],
    departures: Mapping[str, float],
) -> str:
    passes = {name: status != "alarm" for name, status in statuses.items() if status}
    if passes or no_signal:
        passes[EVERY_LIMIT] = not no_signal and all(passes.values())
    return (
        line(READINGS, tags, values, time)
        + line(LINKS, {**tags, "upstream": link[0]}, link[1], time, digits=".5g")
        + line(DEPARTURES, tags, departures, time)
        + line(PASSES, tags, passes, time, digits="g")
    )


def departures_of(
    values: Mapping[str, float], template: Template, baseline: Baseline | None
) -> dict[str, float]:
    """Readings less their baseline, for the limits that are set against one."""
    return {
        name: values[name] - normal
        for name, normal in (baseline or {}).items()
        if name in values and name in template.limits and template.limits[name].against == "baseline"
    }


def line(measurement: str, tags: Tags, fields: Fields, time: float, digits: str = "") -> str:
    """A point with its newline, or nothing if no field has a finite value.

    Every field is a float, and exact unless `digits` gives a format.
    """
    written = ",".join(
        [
            f"{name}={float(value):{digits}}"
            for name, value in fields.items()
            if value is not None and math.isfinite(value)
        ]
    )
    if not written:
        return ""
    series = "".join([f",{key}={_escaped(value)}" for key, value in sorted(tags.items()) if value])
    return f"{measurement}{series} {written} {round(time * 1e6)}000\n"


def tag_value(text: str) -> str:
    """`text` as InfluxDB will hold it."""
    return _UNWRITABLE.sub(_BACKSLASH_LIKENESS, " ".join(text.splitlines()))


@lru_cache(maxsize=1 << 15)
def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(r"\\\g<0>", tag_value(text))
