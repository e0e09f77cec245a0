"""Alert rules: for each template its cautions, alarms, drift and silence; and one for the collectors."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from grafana_foundation_sdk.builders import alerting
from grafana_foundation_sdk.models.alerting import RelativeTimeRange

from vitsmon.collector.influx.lines import COLLECTORS, DEPARTURES, READINGS, STATES
from vitsmon.dashboards.grafana.queries import Model, of_template, plain, select, target
from vitsmon.dashboards.grafana.setup import CONTACT_POINT, FOLDER, SOURCE_UID, Setup, slug
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import Band, Template
from vitsmon.schemas.snapshot import Header

INTERVAL_SECONDS = 30

_EXPRESSIONS = "__expr__"
_READING_SECONDS = 900  # longer than the scan of a large router
_STATE_SECONDS = 60
_COLLECTOR_SECONDS = 86_400  # how long a collector that has stopped is remembered
_ZERO = Band(max=0)
_ON_AIR = '"maintenance" = 0'

# These templates have no $, which a provisioning file might take for an environment variable.
_STATION = "{{ .Labels.station }}"
_VALUE = '{{ with .Values.B }}{{ printf "%.7g" .Value }}{{ end }}'


@dataclass(frozen=True)
class _Check:
    """Fires for each series of `query` whose last value is outside `band`."""

    subject: str
    severity: str
    summary: str
    query: str
    seconds: int
    band: Band
    pending: int = INTERVAL_SECONDS
    no_data: Literal["OK", "Alerting"] = "OK"


def rule_groups(setup: Setup) -> list[dict[str, Any]]:
    """In the shape of Grafana's HTTP API."""
    # The collector counts snapshots and Grafana seconds; they meet at the usual interval.
    run = (setup.consecutive - 1) * Header.model_fields["interval"].default
    pending = int(-(-run // INTERVAL_SECONDS) * INTERVAL_SECONDS)
    groups = [
        _group(f"limits-{slug(template)}", slug(template), [*_limits(template, pending), *_state(template)])
        for template in setup.templates
    ]
    return [*groups, _group("collectors", None, [_collectors()])]


def _limits(template: Template, pending: int) -> Iterator[_Check]:
    for name, limit in template.limits.items():
        relative = limit.against == "baseline"
        query = select(
            [f'last("{name}")'], DEPARTURES if relative else READINGS, [of_template(template)], ["station"]
        )
        subject = BY_NAME[name].title + " less its baseline" * relative
        for severity, band in (("caution", limit.caution), ("alarm", limit.alarm)):
            if band:
                summary = f"{_STATION}: {subject} is {_VALUE}; it should be {band.describe(name)}"
                yield _Check(name, severity, summary, query, _READING_SECONDS, band, pending)


def _state(template: Template) -> Iterator[_Check]:
    # A station that one collector has lost and another hears is not silent: hence the minimum.
    for subject, severity, column, summary in (
        ("drift", "drift", 'last("drifts")', "a reading is drifting; the station page says which"),
        ("silence", "alarm", 'min("overdue")', "its probe is silent"),
        ("signal", "alarm", 'last("faults")', "its signal or a test line is lost, or its probe has a fault"),
    ):
        query = select([column], STATES, [of_template(template), _ON_AIR], ["station"])
        yield _Check(subject, severity, f"{_STATION}: {summary}", query, _STATE_SECONDS, _ZERO)


def _collectors() -> _Check:
    """Without it, a dead collector would resolve every alert. The newest minute may be empty for a while."""
    query = select(['count("up")'], COLLECTORS, by=["time(1m)", "collector"], fill="0")
    summary = (
        "Nothing is arriving from the collector {{ .Labels.collector }}, so its stations are unwatched here"
    )
    return _Check("collector", "alarm", summary, query, _COLLECTOR_SECONDS, Band(min=1), 120, "Alerting")


def _group(title: str, template: str | None, checks: list[_Check]) -> dict[str, Any]:
    group = alerting.RuleGroup(title).folder_uid(FOLDER).interval(INTERVAL_SECONDS)
    for check in checks:
        name = check.subject if check.subject == check.severity else f"{check.subject} {check.severity}"
        labels = {"app": "vitsmon", "measurement": check.subject, "severity": check.severity}
        reduce = {"type": "reduce", "expression": "A", "reducer": "last", "settings": {"mode": "dropNN"}}
        threshold = {
            "type": "threshold",
            "expression": "B",
            "conditions": [{"evaluator": _evaluator(check.band)}],
        }
        group.with_rule(
            alerting.Rule(f"{name} ({template})" if template else name)
            .uid("vitsmon-" + hashlib.sha256(f"{title}/{name}".encode()).hexdigest()[:24])
            .org_id(1)
            .folder_uid(FOLDER)
            .rule_group(title)
            .with_query(_step("A", SOURCE_UID, check.seconds, target(check.query)))
            .with_query(_expression("B", reduce))
            .with_query(_expression("C", threshold))
            .condition("C")
            .for_val(f"{check.pending}s")
            .no_data_state(check.no_data)
            .exec_err_state("Error")
            .labels(labels | ({"template": template} if template else {}))
            .annotations({"summary": check.summary})
            .notification_settings(alerting.NotificationSettings().receiver(CONTACT_POINT))
        )
    return plain(group.build())


def _evaluator(band: Band) -> dict[str, Any]:
    """Each of these passes a value that is on the limit, as the collector does."""
    kind = "gt" if band.min is None else "lt" if band.max is None else "outside_range"
    return {"type": kind, "params": [end for end in (band.min, band.max) if end is not None]}


def _step(ref_id: str, source: str, seconds: int, model: Model) -> alerting.Query:
    span = RelativeTimeRange(seconds, 0)
    return alerting.Query(ref_id).datasource_uid(source).relative_time_range(span).model(model)


def _expression(ref_id: str, model: dict[str, Any]) -> alerting.Query:
    source = {"type": _EXPRESSIONS, "uid": _EXPRESSIONS}
    return _step(ref_id, _EXPRESSIONS, 0, Model({"refId": ref_id, "datasource": source, **model}))
