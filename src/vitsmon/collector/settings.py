"""The configuration as a collector needs it: loaded, and with every secret and file within reach."""

from contextlib import closing
from pathlib import Path

from vitsmon.collector.keys import Keys
from vitsmon.collector.notify import check_settings
from vitsmon.collector.store import FILE_NAME, Store
from vitsmon.schemas.config import CollectorConfig, load_config
from vitsmon.schemas.errors import VitsmonError


def checked_config(path: Path | None, data_dir: Path | None) -> CollectorConfig:
    config = load_config(path, known_stations(data_dir) if data_dir else ())
    try:
        check_settings(config.email, config.webhook, data_dir or Path())
        if influxdb := config.influxdb:
            for secret in filter(None, (influxdb.password, influxdb.token)):
                secret.reveal()
    except VitsmonError as error:
        raise VitsmonError(f"{path}: {error}") from None
    return config


def known_stations(data_dir: Path) -> set[str]:
    """Those that have reported count too, so that revoking a station cannot stop the next start."""
    known = set(Keys(data_dir).stations())
    if (data_dir / FILE_NAME).exists():
        with closing(Store(data_dir)) as store:
            known.update(name for name in store.stations.names() if store.stations.heard(name) is not None)
    return known
