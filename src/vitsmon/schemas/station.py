"""STATION.toml: a probe's name and keys, its collectors, and any of its options."""

import os
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Self

import tomli_w
from pydantic import AfterValidator, Field, model_validator

from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.names import StationName
from vitsmon.schemas.snapshot import DEFAULT_FRAMES
from vitsmon.schemas.userfiles import UserModel, read_toml, validated

STATION_VERSION = 1
MAX_ROUTER_SOURCES = 1024
VIDEOHUB_PORT = 9990

_Z85 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"
_HOST_PORT = re.compile(r"(?P<host>\w[\w.-]*|\[[0-9a-fA-F:.]+\])(?::(?P<port>\d{1,5}))?", re.ASCII)


def _check_key(key: str) -> str:
    if len(key) == 40 and set(key) <= set(_Z85):
        words = [sum(_Z85.index(key[at + i]) * 85 ** (4 - i) for i in range(5)) for at in range(0, 40, 5)]
        if max(words) < 1 << 32:
            return key
    raise ValueError("not a key as `vitsmon enrol` writes it (40 characters of Z85)")


def _split_address(address: str) -> tuple[str, int | None]:
    match = _HOST_PORT.fullmatch(address)
    if not match or not 0 < int(match["port"] or 1) < 65536:
        raise ValueError(f"{address!r} is not HOST:PORT")
    return match["host"].strip("[]"), int(match["port"]) if match["port"] else None


def check_endpoint(endpoint: str) -> str:
    scheme, _, address = endpoint.strip().partition("://")
    try:
        if scheme.lower() == "tcp" and _split_address(address)[1]:
            return f"tcp://{address}"
    except ValueError:
        pass
    raise ValueError(f"{endpoint!r} is not an address like tcp://collector.example.org:5570")


Key = Annotated[str, AfterValidator(_check_key)]


class CollectorAddress(UserModel):
    endpoint: Annotated[str, AfterValidator(check_endpoint)]
    public_key: Key


class RouterSource(UserModel):
    name: StationName
    input: int = Field(ge=1, le=65536, description="Counted from 1, as on the router's panel")
    inhibit: bool = Field(False, description="Never switch to this source")
    reference: Path | None = Field(None, description="In place of the station's")


class RouterConfig(UserModel):
    videohub: str | None = Field(None, description="HOST or HOST:PORT of a Blackmagic Videohub")
    switch_command: list[str] | None = Field(None, min_length=1, description="Any other router: switches")
    query_command: list[str] | None = Field(None, min_length=1, description="Prints the routed input")
    destination: int = Field(ge=1, le=65536, description="The output that feeds the digitiser, from 1")
    monitoring: bool = Field(False, description="It is one of a Videohub's separate monitoring outputs")
    settle_seconds: float = Field(0.5, ge=0, le=60, description="Longer than the digitiser's delay")
    timeout_seconds: float = Field(3.0, gt=0, le=60)
    sources: list[RouterSource] = Field(min_length=1, max_length=MAX_ROUTER_SOURCES)

    @property
    def videohub_address(self) -> tuple[str, int]:
        host, port = _split_address(self.videohub or "")
        return host, port or VIDEOHUB_PORT

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.videohub is None) == (self.switch_command is None):
            raise ValueError("give either videohub or switch_command")
        if (self.switch_command is None) != (self.query_command is None):
            raise ValueError("switch_command and query_command go together, so that a switch is confirmed")
        if self.videohub is not None:
            _split_address(self.videohub)
        name, times = Counter(source.name for source in self.sources).most_common(1)[0]
        if times > 1:
            raise ValueError(f"the source {name!r} is listed twice")
        if all(source.inhibit for source in self.sources):
            raise ValueError("every source is inhibited")
        return self


class StationConfig(CaptureOptions):
    """Each option of `vitsmon probe` is a top-level key of the same name."""

    version: int = Field(STATION_VERSION, ge=1, le=STATION_VERSION)
    name: StationName
    public_key: Key
    secret_key: Key = Field(repr=False)
    collectors: list[CollectorAddress] = Field(min_length=1, max_length=16, description="Best first")

    capture: str | None = Field(None, min_length=1)
    interval: float = Field(5.0, ge=0.01, le=86_400)
    frames: int = Field(DEFAULT_FRAMES, ge=1, le=64)
    loop: bool = False
    count: int | None = Field(None, ge=1)
    spool: Path | None = None
    spool_megabytes: float = Field(1000.0, gt=0, le=1e7)
    timeout_seconds: float = Field(10.0, ge=0.1, le=600, description="Before a collector counts as lost")
    reference: Path | None = Field(None, description="A stored calibration, sent with each snapshot")
    router: RouterConfig | None = None

    @property
    def capture_options(self) -> CaptureOptions:
        return CaptureOptions(**{name: getattr(self, name) for name in CaptureOptions.model_fields})


def load_station(path: Path) -> StationConfig:
    """The file's settings, with its relative paths taken from its own folder."""
    # A key may be spelt as its flag is, such as full-scale.
    table = {key.replace("-", "_"): value for key, value in read_toml(path).items()}
    version = table.get("version")
    if isinstance(version, int) and version > STATION_VERSION:
        raise VitsmonError(f"{path}: station format {version} is unknown to this release; upgrade vitsmon")
    config = validated(table, StationConfig, str(path))
    paths = _anchored(config, path.parent)
    if config.router:
        sources = [each.model_copy(update=_anchored(each, path.parent)) for each in config.router.sources]
        paths["router"] = config.router.model_copy(update={"sources": sources})
    if config.capture not in (None, "-"):
        paths["capture"] = str(path.parent / str(config.capture))
    return config.model_copy(update=paths)


def _anchored(table: UserModel, folder: Path) -> dict[str, Any]:
    return {key: folder / value for key, value in table if isinstance(value, Path)}


def write_station(path: Path, config: StationConfig) -> None:
    """Write the file whole or not at all, readable by its owner alone."""
    table = {"version": config.version, **config.model_dump(mode="json", exclude_defaults=True)}
    router = table.pop("router", None)
    text = f"# Holds this station's secret key: keep it private.\n{_assignments(table)}"
    if router:
        text += f"\n[router]\n{_assignments(router)}"
    try:
        handle, draft = tempfile.mkstemp(dir=path.parent, prefix=".station-")
        try:
            with os.fdopen(handle, "w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(handle)
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise VitsmonError(f"cannot write {path}: {error.strerror}") from None


def _assignments(table: dict[str, Any]) -> str:
    """Lists of tables go inline, so that a key added at the end of the file is not taken into one."""
    lines = []
    for key, value in table.items():
        if isinstance(value, list) and isinstance(value[0], dict):
            rows = (", ".join(tomli_w.dumps(row).splitlines()) for row in value)
            lines.append(f"{key} = [\n" + "".join(f"    {{ {row} }},\n" for row in rows) + "]\n")
        else:
            lines.append(tomli_w.dumps({key: value}))
    return "".join(lines)
