"""Reads exported Grafana files, and does with their queries what Grafana's documentation and source say."""

import json
import re

import yaml

from vitsmon.dashboards.grafana import Setup, write_files


def exported(folder, config, **options):
    """The dashboards by uid, and the alert rules by title."""
    write_files(Setup.of(config, **options), folder)
    return read_back(folder)


def read_back(folder):
    boards = [json.loads(path.read_text("utf-8")) for path in folder.glob("dashboards/vitsmon/*.json")]
    groups = yaml.load(
        (folder / "alerting/vitsmon.yaml").read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    )["groups"]
    return {board["uid"]: board for board in boards}, {
        rule["title"]: rule for group in groups for rule in group["rules"]
    }


def panels(board):
    return [panel for top in board["panels"] for panel in (top, *top.get("panels", ()))]


def expand(query, start, end, stations=()):
    escaped = [re.sub(r"[\\^$*+?.()|[\]{}/]", r"\\\g<0>", name) for name in stations]
    query = query.replace("$timeFilter", f"time >= {int(start * 1e3)}ms and time <= {int(end * 1e3)}ms")
    return query.replace("$__interval", "30s").replace("${station:regex}", f"({'|'.join(escaped)})")


def evaluate(rule, influxd, now, database="vitsmon"):
    """Whether the rule fires, for each station or collector that its query finds."""
    query, reduce, threshold = (step["model"] for step in rule["data"])
    assert (reduce["expression"], reduce["reducer"]) == (query["refId"], "last")
    assert (threshold["expression"], rule["condition"]) == (reduce["refId"], threshold["refId"])
    text = expand(query["query"], now - rule["data"][0]["relativeTimeRange"]["from"], now)
    assert "$" not in text
    (condition,) = threshold["conditions"]
    kind, ends = condition["evaluator"]["type"], condition["evaluator"]["params"]
    verdicts = {}
    for row in influxd.query(text, database):
        del row["time"]
        label, value = row.values()  # one tag and one field, or Grafana could not judge it
        below, above = value < ends[0], value > ends[-1]
        verdicts[label] = {"lt": below, "gt": above, "outside_range": below or above}[kind]
    return verdicts
