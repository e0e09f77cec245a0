"""What a message says, whatever carries it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from urllib.parse import quote

from vitsmon.analytics.limits import tolerance
from vitsmon.collector.alarms.losses import LINE_PREFIX
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.durations import in_words
from vitsmon.schemas.message import Cause, Contribution, Finding, Message
from vitsmon.schemas.notify import LEVELS

MOST_STATIONS_NAMED = 50
MOST_SECTIONS = 20

_TROUBLES = {
    "silent": "Probe silent",
    "probe": "Probe fault",
    "test": "Test message",
    "influxdb": "InfluxDB",
}
_PLAIN_UNITS = str.maketrans({"°": "deg", "µ": "u"})


@dataclass(frozen=True)
class Section:
    finding: Finding | None
    title: str
    rows: list[tuple[str, list[str]]]


@dataclass(frozen=True)
class Wording:
    label: str
    subject: str
    headline: str
    sections: list[Section]
    link: str | None

    def as_text(self) -> str:
        lines = [self.headline]
        for section in self.sections:
            lines += ["", section.title]
            for label, texts in section.rows:
                lines += [f"  {'' if i else label + ':':<15}{text}" for i, text in enumerate(texts)]
        return "\n".join([*lines, *(["", f"Console: {self.link}"] if self.link else []), ""])


def word(message: Message, console_url: str | None) -> Wording:
    findings = sorted(message.findings, key=_urgency)
    first = findings[0]
    label = {"recovery": "RECOVERED", "test": "TEST"}.get(message.kind, message.severity.upper())
    if message.kind == "reminder":
        label = f"{label} (reminder)"
    stations = list(dict.fromkeys(finding.station or "collector" for finding in findings))
    affected = {name for finding in findings for name in finding.affected}
    subject = f"[vitsmon] {label} {_some(stations, 3)}: {_summary(first, message.kind)}"
    if others := len({finding.measurement for finding in findings}) - 1:
        subject += f" and {others} more"
    if affected and message.kind != "recovery":
        subject += f" ({len(affected)} downstream affected)"
    link = console_url and console_url.rstrip("/") + "/"
    if link and first.station and len(stations) == 1:
        link += f"#/station/{quote(first.station, safe='')}"
    sections = [_section(finding, named=len(stations) > 1) for finding in findings[:MOST_SECTIONS]]
    if rest := findings[MOST_SECTIONS:]:
        named = [f"{_title(finding.measurement)} at {finding.station or 'the collector'}" for finding in rest]
        sections.append(Section(None, f"And {len(rest)} more", [("In short", named)]))
    place = f"{len(stations)} stations" if len(stations) > 1 else first.station or "the collector"
    return Wording(label, subject, _headline(first, place, message.kind), sections, link)


def _some(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def timestamp(time: float) -> str:
    return datetime.fromtimestamp(min(max(time, 0), 2e11), UTC).strftime("%Y-%m-%d %H:%M:%S UTC")


def _urgency(finding: Finding) -> tuple[int, bool, bool, float]:
    """Gravest first; then losses, single links, and the reading furthest beyond its limit."""
    name, beyond = finding.measurement, 0.0
    if name in BY_NAME and finding.limit is not None and finding.value is not None:
        beyond = finding.limit.excess(finding.value) / (tolerance(name, finding.limit) or 1.0)
    total = finding.cause is not None and finding.cause.kind == "total"
    return -LEVELS.index(finding.severity), name in BY_NAME, total, -beyond


def _title(measurement: str) -> str:
    if measurement in BY_NAME:
        return BY_NAME[measurement].title
    if measurement.startswith(LINE_PREFIX):
        return f"Test line {measurement.removeprefix(LINE_PREFIX)} lost"
    words = measurement.replace("_", " ")
    return _TROUBLES.get(measurement, words[:1].upper() + words[1:])


def _amount(measurement: str, value: float, uncertainty: float | None = None) -> str:
    entry = BY_NAME.get(measurement)
    if entry is None:
        return f"{value:g}"
    doubt = f" ± {entry.format(uncertainty)}" if uncertainty and float(entry.format(uncertainty)) else ""
    return f"{entry.format(value)}{doubt}{'' if entry.unit == '1' else ' ' + entry.unit}"


def _summary(finding: Finding, kind: str) -> str:
    text = _title(finding.measurement)
    if finding.value is not None and kind != "recovery":
        text += " " + _amount(finding.measurement, finding.value).translate(_PLAIN_UNITS)
    if finding.cause and finding.cause.kind == "total" and kind != "recovery":
        text += " over several links"
    return text


def _headline(finding: Finding, station: str, kind: str) -> str:
    cause = finding.cause
    link = f"link from {cause.upstream} to {cause.station}" if cause and cause.upstream else None
    if kind == "test":
        return "This is a test. Messages from vitsmon reach you."
    if kind == "recovery":
        return f"The {link} has recovered." if link else f"The trouble at {station} has ended."
    still = "still " if kind == "reminder" else ""
    if finding.severity == "drift":
        return f"The {link} is {still}drifting." if link else f"A reading at {station} is {still}drifting."
    if cause and cause.kind == "total":
        return f"No single link breaks the limit, but together they {still}do. Start at {station}."
    if link:
        return f"The {link} is {still}at fault."
    if cause and finding.station:
        return f"The fault is {still}at {station}, or before it."
    if finding.measurement == "silent":
        return f"There is {still}no word from {station}, so the signal there is not being watched."
    return f"There is {still}trouble at {station}."


def _section(finding: Finding, named: bool) -> Section:
    name, rows = finding.measurement, []
    if finding.value is not None:
        rows.append(("Reading", [_amount(name, finding.value, finding.uncertainty)]))
    if finding.limit is not None:
        notes = [f"template {finding.template}"] if finding.template else []
        notes += ["not checked against its source"] if finding.checked is False else []
        rows.append(("Limit", [finding.limit.describe(name) + (f" ({', '.join(notes)})" if notes else "")]))
    if finding.detail:
        rows.append(("Detail", [" ".join(finding.detail.split())]))
    if finding.crosses_at is not None and finding.closed is None:
        rows.append(("Forecast", [f"reaches the limit about {timestamp(finding.crosses_at)}"]))
    if finding.cause is not None:
        rows += _cause_rows(name, finding.cause)
    if finding.affected:
        rows.append(("Affected", [_some(finding.affected, MOST_STATIONS_NAMED)]))
    rows.append(("Noticed" if finding.severity == "drift" else "Since", [timestamp(finding.opened)]))
    if finding.closed is not None:
        rows.append(
            ("Ended", [f"{timestamp(finding.closed)}, after {in_words(finding.closed - finding.opened)}"])
        )
    place = f" at {finding.station or 'the collector'}" if named else ""
    grade = "" if name == "test" else f": {finding.severity}{'' if finding.closed is None else ' ended'}"
    return Section(finding, f"{_title(name)}{place}{grade}", rows)


def _cause_rows(name: str, cause: Cause) -> list[tuple[str, list[str]]]:
    rows = []
    if cause.kind == "total":
        rows.append(("Largest", [_contribution(name, part) for part in cause.contributors]))
    elif cause.contributors:
        rows.append(("Link", [_contribution(name, cause.contributors[0])]))
    elif cause.upstream:
        rows.append(("Link", [f"{cause.upstream} → {cause.station}"]))
    if cause.unseen:
        unseen = _some(cause.unseen, MOST_STATIONS_NAMED)
        rows.append(("Not ruled out", [f"{unseen}, with no reading to compare"]))
    return rows


def _contribution(name: str, part: Contribution) -> str:
    link = f"{part.upstream} → {part.station}" if part.upstream else f"up to {part.station}"
    share = "" if part.share is None else f", {part.share:.0%} of the total".replace("%", " %")
    return f"{link}: {_amount(name, part.value, part.uncertainty)} by itself{share}"
