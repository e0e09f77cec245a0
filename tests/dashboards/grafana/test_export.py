import json
import re
import shutil
from itertools import combinations
from pathlib import Path

import jsonschema
import pytest
import yaml

from tests.support import needs
from tests.support.collecting import Bench
from tests.support.grafana import exported, panels, read_back
from tests.support.processes import vitsmon
from vitsmon.dashboards.grafana import Setup
from vitsmon.dashboards.grafana.rules import rule_groups
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.config import CollectorConfig, load_config
from vitsmon.schemas.limits import shipped_templates

COMMITTED = Path(__file__).parents[3] / "dashboards"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def validate(data, schema_file, definition):
    schema = json.loads(needs.shared(f"grafana-schemas/{schema_file}.json").read_text())
    validator = jsonschema.Draft7Validator({**schema, "$ref": f"#/definitions/{definition}"})
    assert [(error.json_path, error.message[-200:]) for error in validator.iter_errors(data)] == []


def with_template(folder, limits, name="mine", more=""):
    (folder / "mine.toml").write_text(f"name = '{name}'\nsource = '<b>$x'\n[limits]\n{limits}\n")
    (folder / "collector.toml").write_text(f'limits = "mine.toml"\n{more}')
    return load_config(folder / "collector.toml")


def test_the_committed_set_is_not_stale(tmp_path):
    copy = shutil.copytree(COMMITTED, tmp_path / "copy")
    assert vitsmon("grafana", "export", copy).returncode == 0
    stale = contents(copy) != contents(COMMITTED)
    assert not stale, "run `vitsmon grafana export dashboards`"


def test_dashboards_and_rules_fit_grafanas_schemas(tmp_path):
    for board in exported(tmp_path, CollectorConfig())[0].values():
        validate(board, "dashboard", "Dashboard")
    setup = Setup.of(CollectorConfig())
    validate(setup.receiver(), "alerting", "ContactPoint")
    for group in rule_groups(setup):
        validate(group, "alerting", "RuleGroup")
        for step in (step for rule in group["rules"] for step in rule["data"][1:]):
            validate(step["model"], "expr", "Type" + step["model"]["type"].capitalize())


def test_every_shipped_template_gives_unique_names_and_panels_that_do_not_overlap(tmp_path):
    boards, rules = exported(tmp_path, CollectorConfig(), limits=shipped_templates())
    uids = [*boards, *(rule["uid"] for rule in rules.values())]
    assert len(boards) == 1 + 4 * len(shipped_templates())
    assert len(set(uids)) == len(uids)
    assert all(re.fullmatch(r"[\w-]{1,40}", uid, re.ASCII) for uid in uids)
    for board in boards.values():
        places = [panel["gridPos"] for panel in panels(board)]
        assert all(place["x"] + place["w"] <= 24 for place in places)
        for a, b in combinations(places, 2):
            assert not all(a[at] < b[at] + b[size] and b[at] < a[at] + a[size] for at, size in ("xw", "yh"))


def test_every_measurement_has_a_chart(tmp_path):
    boards, _ = exported(tmp_path, CollectorConfig())
    text = json.dumps([boards["vitsmon-station-default"], boards["vitsmon-mac-default"]])
    assert [name for name in BY_NAME if f'(\\"{name}\\")' not in text] == []


@pytest.mark.parametrize(
    ("limit", "unit", "steps"),
    [
        ("hum = { caution = 2, alarm = 3 }", "percent", [(None, "green"), (2, "orange"), (3, "red")]),
        ("snr_weighted = { alarm = 45 }", "dB", [(None, "red"), (45, "green")]),
        (
            "chroma_luma_delay = { caution = 20, alarm = 50 }",
            "suffix: ns",
            [(None, "red"), (-50, "orange"), (-20, "green"), (20, "orange"), (50, "red")],
        ),
    ],
)
def test_a_limit_is_drawn_with_its_unit(tmp_path, limit, unit, steps):
    boards, _ = exported(tmp_path / "out", with_template(tmp_path, limit))
    title = BY_NAME[limit.split()[0]].title
    (panel,) = (panel for panel in panels(boards["vitsmon-station-mine"]) if panel["title"] == title)
    drawn = panel["fieldConfig"]["defaults"]
    assert [(step["value"], step["color"]) for step in drawn["thresholds"]["steps"]] == steps
    assert (drawn["unit"], drawn["custom"]["thresholdsStyle"]["mode"]) == (unit, "dashed")


def test_changing_a_limit_changes_both_the_alarm_and_the_rule(tmp_path):
    bench = Bench(tmp_path)
    for limit, alarms in ((12, {}), (7, {("a", "diff_gain_pp"): ("alarm", None)})):
        with_template(tmp_path, f"diff_gain_pp = {{ alarm = {limit} }}")
        bench.reload('limits = "mine.toml"')
        bench.run({"a": {"diff_gain_pp": 9.0}}, rounds=3)
        assert bench.alarms() == alarms
        vitsmon("grafana", "export", tmp_path / "out", "--config", tmp_path / "collector.toml")
        threshold = read_back(tmp_path / "out")[1]["diff_gain_pp alarm (mine)"]["data"][-1]["model"]
        assert threshold["conditions"] == [{"evaluator": {"type": "gt", "params": [limit]}}]


def test_what_no_longer_applies_is_withdrawn(tmp_path):
    _, before = exported(tmp_path / "out", with_template(tmp_path, "hum = { alarm = 3 }"))
    for _ in range(2):
        boards, _ = exported(tmp_path / "out", with_template(tmp_path, "k_2t = { alarm = 3 }", "other"))
    assert not any("mine" in uid for uid in boards)
    deleted = yaml.safe_load((tmp_path / "out/alerting/vitsmon.yaml").read_bytes())["deleteRules"]
    assert {rule["uid"] for rule in deleted} == {
        rule["uid"] for title, rule in before.items() if "mine" in title
    }


@pytest.mark.parametrize(
    ("login", "secure"),
    [
        ('username = "a$b"\npassword = "hunter2"', {"basicAuthPassword": "$VITSMON_INFLUXDB_PASSWORD"}),
        ('token = "hunter2"', {"httpHeaderValue1": "Token $VITSMON_INFLUXDB_TOKEN"}),
    ],
)
def test_no_secret_is_written_and_users_text_stays_text(tmp_path, login, secure):
    more = f'[influxdb]\n{login}\n[email]\nto = ["a$b@example.org", "c@example.org"]'
    boards, _ = exported(
        tmp_path / "out", with_template(tmp_path, "hum = { alarm = 3 }", "../Red {{ 1", more)
    )
    assert not any(b"hunter2" in data for data in contents(tmp_path / "out").values())
    (source,) = yaml.safe_load((tmp_path / "out/datasources/vitsmon.yaml").read_bytes())["datasources"]
    assert (source["secureJsonData"], source.get("basicAuthUser", "a$$b")) == (secure, "a$$b")
    alerting = (tmp_path / "out/alerting/vitsmon.yaml").read_text("utf-8")
    assert "a$$b@example.org;c@example.org" in alerting
    (compliance,) = (
        board for uid, board in boards.items() if re.fullmatch(r"vitsmon-compliance-red-1-\w{6}", uid)
    )
    assert "&#60;b&#62;&#36;x" in compliance["panels"][-1]["options"]["content"]
