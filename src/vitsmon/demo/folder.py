"""Sets a data folder up for the demo, with the same files that a real network would have."""

from pathlib import Path

import tomli_w

from vitsmon.collector.enrolment import enrol
from vitsmon.collector.keys import Keys
from vitsmon.demo.network import FRAMES
from vitsmon.demo.story import STATIONS, Station
from vitsmon.schemas.config import load_config
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.station import StationConfig
from vitsmon.schemas.userfiles import read_toml

MAIL = "mail"

_OWN = "demo"
_INTERVALS = {"pal": 1.5, "d2-mac": 5.0}


def claim(data_dir: Path) -> None:
    """Generated readings must never be mixed into the records of real stations."""
    if not (data_dir / _OWN).is_dir() and (enrolled := Keys(data_dir).stations()):
        raise VitsmonError(
            f"{data_dir} holds real stations, such as {min(enrolled)!r}; give the demo another"
        )
    (data_dir / _OWN).mkdir(parents=True, exist_ok=True)


def write_config(data_dir: Path, speed: float, extra: Path | None) -> Path:
    """`extra` is a collector's configuration, from which the demo takes where to send things."""
    config = {
        "stations": {each.name: {"upstream": each.upstream} if each.upstream else {} for each in STATIONS},
        "alarms": {"group_wait_seconds": max(8 / speed, 4), "silent_grace_seconds": 10},
        "retention": {"readings_days": 1},
        "ingest": {"workers": 1},
        "email": {"sender": "vitsmon@example.org", "to": ["noc@example.org"], "folder": MAIL},
    }
    if extra is not None:
        load_config(extra)  # so that a mistake is reported in the file that has it
        tables = read_toml(extra)
        config |= {
            key: tables[key] for key in ("console_url", "email", "webhook", "influxdb") if key in tables
        }
    path = data_dir / _OWN / "collector.toml"
    path.touch(0o600)
    path.write_text("# Written by `vitsmon demo` each time it starts.\n" + tomli_w.dumps(config), "utf-8")
    return path


def enrol_station(data_dir: Path, station: Station, endpoint: str, speed: float) -> StationConfig:
    folder = data_dir / _OWN
    config = enrol(station.name, data_dir, [endpoint], folder / f"{station.name}.toml", replace=True)
    return config.model_copy(
        update={
            "system": station.system,
            "interval": _INTERVALS[station.system] / speed,
            "frames": FRAMES,
            "clock_ppm": 1.0,
            "spool": folder / "spool" / station.name,
            "spool_megabytes": 50.0,
        }
    )
