"""`grafana push` against a stand-in, since no Grafana server is packaged.

Its routes, status codes and fields are those of Grafana 13.0's published API description.
"""

import json
import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support.grafana import exported
from tests.support.influx import scripted_server
from tests.support.processes import free_port, vitsmon
from vitsmon.schemas.config import load_config

ALERTING = "/v1/provisioning"
RULE_NEEDS = {
    "condition",
    "data",
    "execErrState",
    "folderUID",
    "for",
    "noDataState",
    "orgID",
    "ruleGroup",
    "title",
}
FIELDS = {
    "folders": {"uid", "title", "description", "parentUid"},
    "datasources": {
        "uid",
        "name",
        "type",
        "access",
        "url",
        "basicAuth",
        "basicAuthUser",
        "jsonData",
        "secureJsonData",
    },
    "contact-points": {"uid", "name", "type", "settings", "disableResolveMessage"},
    "alert-rules": {*RULE_NEEDS, "uid", "annotations", "labels", "isPaused", "notification_settings"},
}


class StandIn:
    def __init__(self):
        self.held = {kind: {} for kind in (*FIELDS, "dashboards", "groups")}

    def __call__(self, request, body):
        if request.headers["Authorization"] != "Bearer good":
            return 401, {"message": "Unauthorized"}, {}
        try:
            return *self.answer(
                f"{request.command} {request.path.replace('/grafana/api', '', 1)}", json.loads(body or "{}")
            ), {}
        except (AssertionError, KeyError) as error:
            return 400, {"message": repr(error)}, {}

    def answer(self, call, data):
        held = self.held
        if found := re.fullmatch(r"GET /(folders|datasources(?=/uid))(?:/uid)?/([\w-]+)", call):
            return (
                (200, held[found[1]][found[2]])
                if found[2] in held[found[1]]
                else (404, {"message": "not found"})
            )
        if found := re.fullmatch(f"GET {ALERTING}/(contact-points|alert-rules)", call):
            return 200, list(held[found[1]].values())
        if found := re.fullmatch(
            f"POST (?:/(folders|datasources)|{ALERTING}/(contact-points|alert-rules))", call
        ):
            self.keep(found[1] or found[2], data, known=False)
            return {"contact-points": 202, "alert-rules": 201}.get(found[2], 200), data
        if found := re.fullmatch(rf"PUT (?:/(datasources)/uid|{ALERTING}/(contact-points))/([\w-]+)", call):
            assert found[3] == data["uid"]
            self.keep(found[1] or found[2], data, known=True)
            return 200 if found[1] else 202, {}
        if call == "POST /dashboards/db":
            assert data.keys() <= {"dashboard", "folderUid", "overwrite", "message"}
            assert data["folderUid"] in held["folders"]
            assert data.get("overwrite") or data["dashboard"]["uid"] not in held["dashboards"]
            held["dashboards"][data["dashboard"]["uid"]] = data["dashboard"]
            return 200, {}
        if found := re.fullmatch(rf"PUT {ALERTING}/folder/([\w-]+)/rule-groups/([\w-]+)", call):
            assert data.keys() == {"folderUid", "title", "interval", "rules"}
            assert (data["folderUid"], data["title"], data["interval"] % 10) == (found[1], found[2], 0)
            for rule in data["rules"]:
                self.keep("alert-rules", rule, known=True)
            held["alert-rules"] = {
                uid: rule
                for uid, rule in held["alert-rules"].items()
                if rule["ruleGroup"] != found[2] or rule in data["rules"]
            }
            return 200, data
        return 404, {"message": "Not found"}

    def keep(self, kind, data, known):
        assert data.keys() <= FIELDS[kind]
        assert (data["uid"] in self.held[kind]) == known
        if kind == "alert-rules":
            assert data.keys() >= RULE_NEEDS
            assert data["noDataState"] in ("Alerting", "NoData", "OK")
            assert data["execErrState"] in ("OK", "Alerting", "Error")
            assert data["folderUID"] in self.held["folders"]
            assert data["data"][0]["datasourceUid"] in self.held["datasources"]
            assert data["notification_settings"]["receiver"] in [
                each["name"] for each in self.held["contact-points"].values()
            ]
        self.held[kind][data["uid"]] = data


def push(*arguments, token="good"):
    """grafana-client replaces urllib3, so it is kept in a folder that only this process sees."""
    folder = Path(sys.prefix) / "grafana-client"
    if not folder.is_dir() and not find_spec("grafana_client"):
        give_up = pytest.fail if os.environ.get("VITSMON_REQUIRE_PACKAGES") else pytest.skip
        give_up(f"needs `pip install --target {folder} grafana-client`")
    environment = {"PYTHONPATH": str(folder), "GRAFANA_TOKEN": token, "GRAFANA_USER": "", "no_proxy": "*"}
    return vitsmon("grafana", "push", *arguments, env={**os.environ, **environment})


def test_push_sends_what_export_writes_and_can_be_run_again(tmp_path):
    config, grafana = tmp_path / "collector.toml", StandIn()
    config.write_text('limits = "mine.toml"\n[influxdb]\nusername = "a"\npassword = "hunter2"')
    with scripted_server(grafana) as url:
        for limits in ("hum = { alarm = 3 }\nk_2t = { alarm = 3 }", "hum = { caution = 1, alarm = 2 }"):
            (tmp_path / "mine.toml").write_text(f'source = "a test"\n[limits]\n{limits}')
            result = push(f"{url}/grafana", "--config", config, "--email", "me@example.org")
            assert result.returncode == 0, result.stderr
            boards, rules = exported(tmp_path / "files", load_config(config))
            assert grafana.held["dashboards"] == boards
            sent = {rule["title"]: rule for rule in grafana.held["alert-rules"].values()}
            assert sent.keys() == rules.keys()
            assert all(rule.items() <= sent[title].items() for title, rule in rules.items())
    assert grafana.held["datasources"]["vitsmon-influxdb"]["secureJsonData"] == {
        "basicAuthPassword": "hunter2"
    }
    assert grafana.held["contact-points"]["vitsmon-email"]["settings"]["addresses"] == "me@example.org"


def test_a_wrong_token_and_a_closed_port_are_named():
    with scripted_server(StandIn()) as url:
        result = push(url, token="bad")
    assert (result.returncode, "GRAFANA_TOKEN" in result.stderr) == (2, True)
    result = push(f"http://admin:hunter2@127.0.0.1:{free_port()}")
    assert (result.returncode, "cannot talk" in result.stderr, "hunter2" in result.stderr) == (2, True, False)
