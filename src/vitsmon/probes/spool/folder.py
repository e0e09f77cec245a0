"""The spool's files. docs/probe.md gives their layout."""

import fcntl
import hashlib
import os
import re
import struct
import zlib
from pathlib import Path

from vitsmon.probes.clock import Moment
from vitsmon.schemas.codec import MAX_ENCODED_BYTES
from vitsmon.schemas.errors import VitsmonError

SPOOL_VERSION = 1
KEPT_ASIDE = 20

_MAGIC = b"VSPL"
_STATE = struct.Struct("<4sH8sQ")  # magic, version, the owner's hash, snapshots dropped
_SEAL = struct.Struct("<4sHI")  # magic, version, CRC-32 of all that follows
_MOMENT = struct.Struct("<d16sd")
_ENTRY = re.compile(r"\d{16}-[0-9a-f]{32}\.snap")
_DRAFT = "draft"


def entry_name(sequence: int, snapshot_id: str) -> str:
    return f"{sequence:016d}-{snapshot_id}.snap"


def sequence_of(name: str) -> int:
    return int(name[:16])


def id_of(name: str) -> str:
    return name[17:49]


class Folder:
    def __init__(self, path: Path, owner: str) -> None:
        self.path = path
        self._owner = hashlib.sha256(owner.encode()).digest()[:8]
        try:
            path.mkdir(parents=True, exist_ok=True, mode=0o700)
            self._state = os.open(path / "state", os.O_RDWR | os.O_CREAT, 0o600)
        except OSError as error:
            raise VitsmonError(f"cannot keep a spool in {path}: {error.strerror}; give --spool") from None
        try:
            self.dropped = self._claim()
        except VitsmonError:
            self.close()
            raise
        self.remove(_DRAFT)
        self.add_dropped(0)

    def _claim(self) -> int:
        try:
            fcntl.flock(self._state, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise VitsmonError(f"another probe is using the spool {self.path}") from None
        magic, version, owner, dropped = _STATE.unpack(
            os.read(self._state, _STATE.size).ljust(_STATE.size, b"\0")
        )
        if magic != _MAGIC:
            return 0
        if version > SPOOL_VERSION:
            raise VitsmonError(
                f"{self.path}: spool format {version} is unknown to this release; upgrade vitsmon"
            )
        if owner != self._owner and any(owner) and self.entries():
            raise VitsmonError(
                f"the spool {self.path} holds another station's snapshots; give another --spool"
            )
        return int(dropped) if owner == self._owner and dropped < 1 << 60 else 0

    def add_dropped(self, count: int) -> None:
        self.dropped += count
        try:  # in place, so that it works on a full disk
            os.pwrite(self._state, _STATE.pack(_MAGIC, SPOOL_VERSION, self._owner, self.dropped), 0)
        except OSError:
            return  # the count still goes out in every header

    def entries(self) -> list[tuple[str, int]]:
        """Names and sizes, oldest first."""
        with os.scandir(self.path) as found:
            return sorted((each.name, each.stat().st_size) for each in found if _ENTRY.fullmatch(each.name))

    def write(self, name: str, data: bytes, taken: Moment) -> None:
        body = _MOMENT.pack(taken.wall, taken.boot, taken.uptime) + data
        try:
            self.path.mkdir(parents=True, exist_ok=True, mode=0o700)
            with (self.path / _DRAFT).open("wb") as file:
                file.write(_SEAL.pack(_MAGIC, SPOOL_VERSION, zlib.crc32(body)) + body)
                file.flush()
                os.fsync(file.fileno())
            (self.path / _DRAFT).replace(self.path / name)
        except OSError:
            self.remove(_DRAFT)
            raise
        folder = os.open(self.path, os.O_RDONLY)
        try:
            os.fsync(folder)
        except OSError:
            return  # some file systems cannot sync a folder
        finally:
            os.close(folder)

    def read(self, name: str) -> tuple[bytes, Moment] | None:
        """None for a file that is torn or gone."""
        start = _SEAL.size + _MOMENT.size
        try:
            with (self.path / name).open("rb") as file:
                whole = file.read(start + MAX_ENCODED_BYTES)
        except OSError:
            return None
        if len(whole) < start or _SEAL.unpack_from(whole) != (
            _MAGIC,
            SPOOL_VERSION,
            zlib.crc32(whole[_SEAL.size :]),
        ):
            return None
        return whole[start:], Moment(*_MOMENT.unpack_from(whole, _SEAL.size))

    def remove(self, name: str) -> None:
        try:
            (self.path / name).unlink()
        except OSError:
            return  # at worst it is sent again after a restart, and the collector knows its id

    def set_aside(self, name: str) -> None:
        """Keep the last few bad files for a person to look at."""
        aside = self.path / "set-aside"
        try:
            aside.mkdir(exist_ok=True)
            for old in sorted(aside.glob("*.snap"), key=lambda each: each.stat().st_mtime)[: 1 - KEPT_ASIDE]:
                old.unlink()
            (self.path / name).replace(aside / name)
        except OSError:
            self.remove(name)

    def close(self) -> None:
        os.close(self._state)
