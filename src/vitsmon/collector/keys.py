"""The collector's own key, and which station keys it accepts. Plain files, so that they can be copied."""

import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import tomli_w
import zmq
from pydantic import Field
from zmq.utils import z85

from vitsmon.collector.private import make_private_folder, write_private
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.names import StationName
from vitsmon.schemas.station import Key
from vitsmon.schemas.userfiles import UserModel, read_toml, validated

KEYS_VERSION = 1

_log = logging.getLogger(__name__)


class _KeyFile(UserModel):
    version: int = KEYS_VERSION
    public_key: Key


class KeyPair(_KeyFile):
    secret_key: Key = Field(repr=False)

    @classmethod
    def new(cls) -> "KeyPair":
        public, secret = zmq.curve_keypair()
        return cls(public_key=public.decode(), secret_key=secret.decode())


class Grant(_KeyFile):
    """A probe's key, and the stations that it may write as."""

    name: StationName
    stations: tuple[StationName, ...]


_File = TypeVar("_File", bound=_KeyFile)


def key_id(public_key: str) -> str:
    """The key in a form that is safe in a file name."""
    return bytes(z85.decode(public_key.encode())).hex()


class Keys:
    def __init__(self, data_dir: Path) -> None:
        self._data_dir = Path(data_dir)
        self._own = self._data_dir / "keys" / "collector.toml"
        self._granted = self._data_dir / "keys" / "stations"
        self._cache: dict[str, tuple[tuple[int, int], Grant | None]] = {}

    def own(self) -> KeyPair:
        """Made on first use."""
        if not self._own.exists():
            self._make_folders()
            with suppress(FileExistsError):  # an enrolment and a starting collector may both get here
                write_private(self._own, _text(KeyPair.new()), replace=False)
        if self._own.stat().st_mode & 0o007:
            raise VitsmonError(f"{self._own} holds a secret key that others can reach; run chmod 600 on it")
        return _read(self._own, KeyPair)

    def grant(self, id: str) -> Grant | None:
        """Looks at the file every time, so that a revocation holds from the next message."""
        try:
            status = os.stat(f"{self._granted}/{id}.toml")  # noqa: PTH116 - a Path costs more than the call
        except OSError:
            self._cache.pop(id, None)
            return None
        stamp = (status.st_ino, status.st_ctime_ns)
        if (cached := self._cache.get(id)) is None or cached[0] != stamp:
            try:
                cached = (stamp, _read(self._granted / f"{id}.toml", Grant))
            except VitsmonError as error:
                _log.error("%s; the key is not accepted", error)
                if isinstance(error.__context__, OSError):  # may pass, as when files run out
                    return None
                cached = (stamp, None)
            self._cache[id] = cached
        return cached[1]

    def grants(self) -> list[Grant]:
        return [grant for path in sorted(self._granted.glob("*.toml")) if (grant := self.grant(path.stem))]

    def stations(self) -> list[str]:
        return sorted({station for grant in self.grants() for station in grant.stations})

    def changed_at(self) -> int:
        """Differs after each enrolment and revocation."""
        try:
            return self._granted.stat().st_mtime_ns
        except OSError:
            return 0

    def add(self, grant: Grant) -> None:
        self._make_folders()
        write_private(self._path(grant), _text(grant))

    def remove(self, grant: Grant) -> None:
        self._path(grant).unlink(missing_ok=True)

    def _path(self, grant: Grant) -> Path:
        return self._granted / f"{key_id(grant.public_key)}.toml"

    def _make_folders(self) -> None:
        self._data_dir.mkdir(mode=0o750, parents=True, exist_ok=True)
        for folder in (self._granted.parent, self._granted):
            make_private_folder(folder)


def _text(content: _KeyFile) -> bytes:
    return tomli_w.dumps(content.model_dump()).encode()


def _read(path: Path, model: type[_File]) -> _File:
    table = read_toml(path)
    if isinstance(version := table.get("version"), int) and version > KEYS_VERSION:
        raise VitsmonError(f"{path}: key format {version} is unknown to this release; upgrade vitsmon")
    return validated(table, model, str(path))
