"""Writes Grafana's provisioning files."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from vitsmon.dashboards.grafana.boards import dashboards
from vitsmon.dashboards.grafana.rules import rule_groups
from vitsmon.dashboards.grafana.setup import CONTACT_POINT, FOLDER, Setup

_NOTICE = "# Written by `vitsmon grafana export`, which will overwrite any change.\n"
_ONLY_IN_THE_API = ("folderUID", "orgID", "ruleGroup")
_NOT_EXPANDED = ("model", "annotations")


def write_files(setup: Setup, folder: Path, mounted_at: str = "/etc/grafana/provisioning") -> list[Path]:
    """Write the set under `folder`, and withdraw what an earlier export has there that no longer applies."""
    pages, alerting = folder / "dashboards" / FOLDER, folder / "alerting/vitsmon.yaml"
    source = _escaped(setup.data_source())
    if variable := setup.secret_variable:
        source |= setup.secure_data(f"${variable}")
    # With no folderUid, so that the dashboards join the folder that the alert rules make by this title.
    provider = {"name": "vitsmon", "type": "file", "folder": FOLDER}
    provider_options = {"options": {"path": f"{mounted_at.rstrip('/')}/dashboards/{FOLDER}"}}
    texts = {
        folder / "datasources/vitsmon.yaml": _yaml({"datasources": [source]}),
        folder / "dashboards/vitsmon.yaml": _yaml(_escaped({"providers": [provider | provider_options]})),
        alerting: _yaml(_escaped(_alerting(setup, _earlier_rules(alerting)))),
    }
    for board in dashboards(setup):
        texts[pages / f"{board['uid']}.json"] = json.dumps(board, indent=1, ensure_ascii=False) + "\n"
    for path, text in texts.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")  # Grafana may be reading the folder
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    for stale in set(pages.glob("vitsmon-*.json")) - texts.keys():
        stale.unlink()
    return list(texts)


def _alerting(setup: Setup, earlier: set[str]) -> dict[str, Any]:
    groups = [
        {
            "orgId": 1,
            "name": group["title"],
            "folder": FOLDER,
            "interval": f"{group['interval']}s",
            "rules": [
                {key: rule[key] for key in rule if key not in _ONLY_IN_THE_API} for rule in group["rules"]
            ],
        }
        for group in rule_groups(setup)
    ]
    # Grafana keeps a provisioned rule until a file tells it to delete it.
    gone = earlier - {rule["uid"] for group in groups for rule in group["rules"]}
    return {
        "contactPoints": [{"orgId": 1, "name": CONTACT_POINT, "receivers": [setup.receiver()]}],
        "groups": groups,
        **({"deleteRules": [{"orgId": 1, "uid": uid} for uid in sorted(gone)]} if gone else {}),
    }


def _earlier_rules(path: Path) -> set[str]:
    with suppress(OSError, yaml.YAMLError, KeyError, TypeError, RecursionError):
        earlier = yaml.safe_load(path.read_bytes())
        rules = [rule for group in earlier["groups"] for rule in group["rules"]]
        return {str(rule["uid"]) for rule in [*rules, *earlier.get("deleteRules", ())]}
    return set()


def _escaped(data: Any) -> Any:
    """Grafana takes a $ in these files for an environment variable, except in queries and annotations."""
    if isinstance(data, dict):
        return {key: value if key in _NOT_EXPANDED else _escaped(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_escaped(value) for value in data]
    return data.replace("$", "$$") if isinstance(data, str) else data


def _yaml(data: dict[str, Any]) -> str:
    return _NOTICE + yaml.safe_dump(
        {"apiVersion": 1, **data}, sort_keys=False, allow_unicode=True, width=1000
    )
