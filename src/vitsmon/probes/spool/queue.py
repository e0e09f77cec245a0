"""The spool as a bounded queue, shared by the thread that fills it and the one that sends."""

import errno
import logging
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass
from pathlib import Path

from vitsmon.probes.clock import Moment
from vitsmon.probes.spool.folder import Folder, entry_name, id_of, sequence_of

log = logging.getLogger(__name__)

MAX_ENTRIES = 100_000
MEMORY_BYTES = 16 << 20
"""What is held in memory while the disk takes nothing."""

_DISK_BLOCK = 4096
_LIVE_SECONDS = 1.0


@dataclass(frozen=True)
class Parcel:
    name: str
    data: bytes
    taken: Moment
    live: bool

    @property
    def id(self) -> str:
        return id_of(self.name)


def _on_disk(size: int) -> int:
    return (size // _DISK_BLOCK + 1) * _DISK_BLOCK


class Spool:
    def __init__(self, path: Path, owner: str, max_bytes: float) -> None:
        self._folder = Folder(path, owner)
        self._max_bytes = max_bytes
        self._lock = threading.Lock()
        self._sizes = OrderedDict((name, _on_disk(size)) for name, size in self._folder.entries())
        self._bytes = sum(self._sizes.values())
        self._sequence = sequence_of(next(reversed(self._sizes), "0"))
        self._in_memory: dict[str, tuple[bytes, Moment]] = {}
        self._live: dict[str, float] = {}
        self._lent: set[str] = set()
        self.trouble: str | None = None
        """What went wrong with the last snapshot that was put."""

    def __len__(self) -> int:
        return len(self._sizes)

    @property
    def dropped(self) -> int:
        """Snapshots lost to a full spool or a torn file, over the spool's whole life."""
        return self._folder.dropped

    def put(self, snapshot_id: str, data: bytes, taken: Moment) -> None:
        self._sequence += 1
        name, size = entry_name(self._sequence, snapshot_id), _on_disk(len(data))
        trouble = None
        with self._lock:
            while (self._bytes + size > self._max_bytes or len(self) >= MAX_ENTRIES) and self._drop_oldest():
                trouble = "the spool is full, so its oldest snapshots are being dropped"
        stored, failure = self._write(name, data, taken)
        with self._lock:
            if not stored:
                self._in_memory[name] = data, taken
            self._sizes[name] = size
            self._bytes += size
            while sum(self._sizes[each] for each in self._in_memory) > MEMORY_BYTES:
                if not self._drop_oldest(in_memory=True):
                    break
            now = time.monotonic()
            self._live = {each: at for each, at in self._live.items() if now - at < _LIVE_SECONDS} | {
                name: now
            }
        if (failure or trouble) and (failure or trouble) != self.trouble:
            log.warning("%s", failure or trouble)
        self.trouble = failure or trouble

    def _write(self, name: str, data: bytes, taken: Moment) -> tuple[bool, str | None]:
        """Whether it is on disk, and the trouble met on the way."""
        try:
            self._folder.write(name, data, taken)
        except OSError as error:
            trouble = f"cannot write to the spool: {error.strerror}"
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                return False, trouble
        else:
            return True, None
        # Give up no more than this one needs: another program may take whatever is freed.
        with self._lock:
            enough = self._bytes - _on_disk(len(data))
            while self._bytes > enough and self._drop_oldest(in_memory=False):
                pass
        try:
            self._folder.write(name, data, taken)
        except OSError:
            return False, trouble
        return True, trouble

    def _drop_oldest(self, in_memory: bool | None = None) -> bool:
        for name in self._in_memory if in_memory else self._sizes:
            if name not in self._lent and in_memory in (None, name in self._in_memory):
                self._forget(name)
                self._folder.remove(name)
                self._folder.add_dropped(1)
                return True
        return False

    def _forget(self, name: str) -> None:
        self._bytes -= self._sizes.pop(name)
        self._in_memory.pop(name, None)
        self._live.pop(name, None)
        self._lent.discard(name)

    def lend(self, backlog: bool) -> Parcel | None:
        """The next snapshot to send: the live ones, then, if asked, the backlog from its oldest."""
        with self._lock:
            while True:
                name = next((each for each in self._live if each not in self._lent), None)
                if name is None and backlog:
                    name = next((each for each in self._sizes if each not in self._lent), None)
                if name is None:
                    return None
                if content := self._in_memory.get(name) or self._folder.read(name):
                    self._lent.add(name)
                    return Parcel(name, *content, live=name in self._live)
                log.warning("the spool file %s is torn; it is set aside and counted as dropped", name)
                self._forget(name)
                self._folder.set_aside(name)
                self._folder.add_dropped(1)

    def give_back(self, parcel: Parcel) -> None:
        with self._lock:
            self._lent.discard(parcel.name)

    def finish(self, parcel: Parcel, refused: bool = False) -> None:
        with self._lock:
            (self._folder.set_aside if refused else self._folder.remove)(parcel.name)
            self._forget(parcel.name)

    def close(self) -> None:
        if self._in_memory:
            log.warning("%d snapshots that the disk would not take are lost", len(self._in_memory))
            self._folder.add_dropped(len(self._in_memory))
        self._folder.close()
