"""Judges a capture's reports against a template, and sums up the outcome."""

from collections.abc import Iterator

from vitsmon.analytics.limits import judge, unjudged
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import load_template
from vitsmon.schemas.report import Report


class Verdict:
    """Without a template it passes reports through and has nothing to say."""

    def __init__(self, template: str | None) -> None:
        self._template = load_template(template) if template else None
        self._beyond: dict[tuple[str, str], str] = {}
        self._untested: dict[str, str] = {}
        self._tested: set[str] = set()

    @property
    def broken(self) -> bool:
        return any(status == "alarm" for status, _ in self._beyond)

    def judge(self, report: Report) -> Report:
        if self._template is None or report.no_signal:
            return report
        self._untested |= unjudged(report, self._template, None)
        report = judge(report, self._template)
        for name, reading in report.measurements.items():
            limit = self._template.limit(name, None)
            if reading.status:
                self._tested.add(name)
            if limit and reading.status and reading.status != "ok" and (band := limit.band(reading.status)):
                value = f"{BY_NAME[name].format(reading.value)} {reading.unit}".removesuffix(" 1")
                self._beyond.setdefault(
                    (reading.status, name), f"is {value} and should be {band.describe(name)}"
                )
        return report

    def remarks(self) -> Iterator[str]:
        if self._template is None:
            return
        for (status, name), words in sorted(self._beyond.items()):
            yield f"{status}: {name} {words}"
        for name, reason in self._untested.items():
            yield f"not judged: {name}: {reason}"
        source = "" if self._template.checked else " Its limits have not been checked against their source."
        outcome = "broken" if self.broken else f"met by all {len(self._tested)} readings that it could judge"
        if not self._tested:
            outcome = "of no use here, as it limits none of these readings"
        yield f"Template {self._template.name} is {outcome}.{source}"
