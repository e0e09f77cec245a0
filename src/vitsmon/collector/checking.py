"""Loads a file as the collector would, and says in a few lines what it means."""

from pathlib import Path
from typing import Any

from vitsmon.collector.keys import Keys
from vitsmon.collector.settings import checked_config
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.limits import Template, load_template
from vitsmon.schemas.station import load_station
from vitsmon.schemas.userfiles import read_toml, suggestion

_TEMPLATE_KEYS = {"extends", "source", "checked", "title", "name"}


def check_file(name: str, data_dir: Path | None) -> str:
    """A configuration, a template or a station's file, told apart by their keys; or a shipped template."""
    path = Path(name)
    table = read_toml(path) if path.is_file() else None
    if table is not None and "secret_key" in table:
        return f"{path}: a valid station file for {load_station(path).name!r}"
    if table is not None and not _is_template(table):
        return check_config(path, data_dir)
    return f"{name}: a valid template: {_template_words(load_template(name if table is None else path))}"


def check_config(path: Path, data_dir: Path | None) -> str:
    config = checked_config(path, data_dir)
    links = sum(station.upstream is not None for station in config.stations.values())
    templates = {
        each.name: each for each in [config.default_template, *map(config.template, config.stations)]
    }
    lines = [
        f"{path}: a valid configuration: {_count(len(config.stations), 'station')}, {_count(links, 'link')}",
        *(f"template {_template_words(template)}" for template in templates.values()),
        *(f"note: {note}" for note in doubts(config, data_dir)),
    ]
    return "\n  ".join(lines)


def doubts(config: CollectorConfig, data_dir: Path | None) -> list[str]:
    """What is allowed, but is likely to be a slip."""
    notes = []
    if config.email is None and config.webhook is None:
        notes.append("there is no [email] or [webhook], so alarms show only in the console")
    if data_dir is not None:
        enrolled = set(Keys(data_dir).stations())
        spare = enrolled - config.stations.keys()
        notes += [
            f"{name!r} is not enrolled{suggestion(name, spare)}"
            for name in config.stations
            if name not in enrolled
        ]
    return notes


def _is_template(table: dict[str, Any]) -> bool:
    if table.keys() & (CollectorConfig.model_fields.keys() - {"version", "limits"}):
        return False
    return isinstance(table.get("limits", table.get("limit")), dict) or bool(table.keys() & _TEMPLATE_KEYS)


def _template_words(template: Template) -> str:
    checked = "checked" if template.checked else "not checked"
    return f"{template.name}, {_count(len(template.limits), 'limit')}, {checked} against its source"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
