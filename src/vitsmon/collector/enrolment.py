"""Gives a station its keys and its STATION.toml, and takes them away again."""

from collections.abc import Sequence
from pathlib import Path

from vitsmon.collector.keys import Grant, KeyPair, Keys
from vitsmon.collector.store import COLLECTOR
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.names import check_station_name
from vitsmon.schemas.station import (
    CollectorAddress,
    StationConfig,
    check_endpoint,
    load_station,
    write_station,
)
from vitsmon.schemas.userfiles import read_toml, suggestion, validated


def enrol(
    name: str,
    data_dir: Path,
    endpoints: Sequence[str],
    out: Path,
    sources: Sequence[str] = (),
    *,
    replace: bool = False,
    join: bool = False,
) -> StationConfig:
    """Register a probe, which reports as `name` or, on a router, as each of `sources`.

    `replace` gives it a new key and revokes the old one. `join` keeps the key that `out` has, and
    adds this collector to it. Both keep the other settings in `out`.
    """
    _check(name, endpoints, sources)
    name, *sources = map(check_station_name, (name, *sources))
    if replace and join:
        raise VitsmonError("--replace makes a new key and --join keeps the old one; give one of them")
    keys = Keys(data_dir)
    own, grants = keys.own().public_key, keys.grants()
    old = [grant for grant in grants if grant.name == name]
    kept = _existing(out, name, needed=join)
    if kept and not (join or replace) and not old and any(c.public_key != own for c in kept.collectors):
        raise VitsmonError(
            f"{out} holds the key for another collector; --join adds this one, --replace starts anew"
        )
    if old and not replace and not (join and kept and old[0].public_key == kept.public_key):
        raise VitsmonError(
            f"{name!r} is already enrolled; --replace gives it a new key and revokes the old one"
        )

    routed = [source.name for source in kept.router.sources] if kept and kept.router else []
    stations = tuple(dict.fromkeys(sources or routed or (old[0].stations if old else [name])))
    for other in grants:
        if other.name != name and (shared := {name, *stations} & {other.name, *other.stations}):
            raise VitsmonError(f"{min(shared)!r} is already covered by the key of {other.name!r}")

    collectors = [CollectorAddress(endpoint=endpoint, public_key=own) for endpoint in endpoints]
    pair = KeyPair.new()
    if join and kept:
        pair = KeyPair(public_key=kept.public_key, secret_key=kept.secret_key)
        collectors = list({each.endpoint: each for each in [*kept.collectors, *collectors]}.values())
    fields = {
        "name": name,
        "public_key": pair.public_key,
        "secret_key": pair.secret_key,
        "collectors": collectors,
    }
    config = validated({**(dict(kept) if kept else {}), **fields}, StationConfig, str(out))

    # The station's file first: a key that is registered but was never handed out would block a retry.
    write_station(out, config)
    keys.add(Grant(name=name, public_key=pair.public_key, stations=stations))
    for grant in old:
        if grant.public_key != pair.public_key:
            keys.remove(grant)
    return config


def revoke(name: str, data_dir: Path) -> list[str]:
    """Revoke a probe's key, or take one source out of a router's key. Returns the stations cut off."""
    keys = Keys(data_dir)
    grants = keys.grants()
    cut_off: list[str] = []
    for grant in grants:
        if name == grant.name or grant.stations == (name,):
            keys.remove(grant)
            cut_off += grant.stations
        elif name in grant.stations:
            keys.add(grant.model_copy(update={"stations": tuple(s for s in grant.stations if s != name)}))
            cut_off.append(name)
    if not cut_off:
        known = [each for grant in grants for each in (grant.name, *grant.stations)]
        raise VitsmonError(f"{name!r} is not enrolled in {data_dir}{suggestion(name, known)}")
    return cut_off


def _check(name: str, endpoints: Sequence[str], sources: Sequence[str]) -> None:
    try:
        for station in (name, *sources):
            if check_station_name(station) == COLLECTOR:
                raise ValueError(f"the name {COLLECTOR!r} is kept for the collector's own alarms")
        for endpoint in endpoints:
            if check_endpoint(endpoint).startswith(("tcp://0.0.0.0:", "tcp://[::]:")):
                raise ValueError(
                    f"{endpoint!r} is where a collector listens; give the address that reaches it"
                )
    except ValueError as error:
        raise VitsmonError(str(error)) from None


def _existing(out: Path, name: str, needed: bool) -> StationConfig | None:
    """What `out` already says, with its paths as they were written."""
    if not needed and not (out.is_file() and out.stat().st_size):
        if out.exists() and not out.is_file():
            raise VitsmonError(f"{out} is not a plain file; give the name of the file to write")
        return None
    if (found := load_station(out).name) != name:
        raise VitsmonError(f"{out} holds the key of {found!r}; give another file")
    table = {key.replace("-", "_"): value for key, value in read_toml(out).items()}
    return validated(table, StationConfig, str(out))
