"""Reads a zip that anyone may have made: within limits, and without writing to disk."""

import hashlib
import io
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from vitsmon.schemas.errors import VitsmonError

MAX_FILES = 100_000
MAX_DIRECTORY_BYTES = 16 << 20
MAX_UNPACKED_BYTES = 8 << 30
MAX_RATIO = 200
"""Unpacked size over the zip's own, once past `SMALL_BYTES`."""
SMALL_BYTES = 32 << 20

# zipfile raises all of these on a malformed file.
_MALFORMED = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


class UnreadableMemberError(Exception):
    """One file of the zip cannot be read; the message says why."""


class _CappedFile(io.BufferedReader):
    """zipfile takes its whole directory in one read, and makes an object of each entry."""

    def read(self, size: int | None = -1) -> bytes:
        if size is not None and size > MAX_DIRECTORY_BYTES:
            raise VitsmonError(f"the zip's list of files is over the limit of {MAX_DIRECTORY_BYTES >> 20} MB")
        return super().read(size)


class Archive:
    def __init__(self, packed: zipfile.ZipFile, packed_size: int) -> None:
        members = [
            each for each in packed.infolist() if each.file_size or not each.orig_filename.endswith("/")
        ]
        if len(members) > MAX_FILES:
            raise VitsmonError(f"the zip has more than the limit of {MAX_FILES:,} files")
        self._zip = packed
        self._packed_size = packed_size
        self._members = {each.orig_filename: each for each in members}
        self.sizes = {name: each.file_size for name, each in self._members.items()}
        self.repeated = [name for name, n in Counter(each.orig_filename for each in members).items() if n > 1]

    def check_size(self, names: list[str]) -> None:
        """Call before reading these. zipfile never gives more of a file than its stated size."""
        total = sum(self.sizes[name] for name in names)
        if total > MAX_UNPACKED_BYTES:
            raise VitsmonError(f"the zip unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GB")
        if total > max(SMALL_BYTES, MAX_RATIO * self._packed_size):
            raise VitsmonError(f"the zip unpacks to more than the limit of {MAX_RATIO} times its size")

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        member = self._members[name]
        # zipfile does not bound the output of the other methods.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
            raise UnreadableMemberError("it is encrypted, or packed by a method other than deflate")
        try:
            with self._zip.open(member) as file:
                yield file
        except _MALFORMED:
            raise UnreadableMemberError("its bytes are damaged") from None

    def read(self, name: str, limit: int) -> bytes:
        if self.sizes[name] > limit:
            raise UnreadableMemberError(f"it is over the limit of {limit:,} bytes")
        with self.open(name) as file:
            return b"".join(_chunks(file))

    def sha256(self, name: str) -> str:
        digest = hashlib.sha256()
        with self.open(name) as file:
            for chunk in _chunks(file):
                digest.update(chunk)
        return digest.hexdigest()


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    if not path.is_file():
        raise VitsmonError(f"cannot read {path}: {'not a zip file' if path.exists() else 'no such file'}")
    with _CappedFile(io.FileIO(path)) as file:
        try:
            packed = zipfile.ZipFile(file)
        except _MALFORMED:
            raise VitsmonError(f"{path} is not a zip file, or it was cut short") from None
        with packed:
            yield Archive(packed, path.stat().st_size)


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(1 << 20), b"")
