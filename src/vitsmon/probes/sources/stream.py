"""Bytes from a file, FIFO, device or standard input, with no buffer or copy of our own."""

import contextlib
import io
import os
import select
import stat
import sys
from pathlib import Path
from typing import Self

from vitsmon.schemas.errors import VitsmonError

STANDARD_INPUT = "-"

_PIPE_BYTES = 1 << 20  # the most that Linux grants without privilege
_SCRATCH_BYTES = 1 << 18  # stays in the processor's cache


def display_name(capture: str | Path) -> str:
    return "standard input" if str(capture) == STANDARD_INPUT else str(capture)


def is_inherited(capture: str | None) -> bool:
    """A pipe from the parent process: once it has ended, it can never get another writer."""
    return capture in (STANDARD_INPUT, "/dev/stdin") or (capture or "").startswith("/dev/fd/")


class ByteStream:
    def __init__(self, file: io.FileIO, name: str) -> None:
        self.name = name
        self._file = file
        status = os.fstat(file.fileno())
        self.end = status.st_size if stat.S_ISREG(status.st_mode) else None
        """The offset at which a regular file's samples end. None for a pipe or a device."""
        self._drain: int | None = None
        if stat.S_ISFIFO(status.st_mode) and sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.fcntl(file, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
            self._drain = os.open(os.devnull, os.O_WRONLY)

    @classmethod
    def open(cls, capture: str | Path) -> Self:
        name = display_name(capture)
        try:
            if str(capture) != STANDARD_INPUT:
                return cls(io.FileIO(capture), name)
            if os.isatty(0):
                raise VitsmonError("standard input is a terminal; pipe samples into it, or name a capture")
            return cls(io.FileIO(0, closefd=False), name)
        except OSError as error:
            raise VitsmonError(f"cannot read {name}: {error.strerror}") from None

    @property
    def remaining(self) -> int | None:
        return None if self.end is None else max(0, self.end - self._file.tell())

    def seek(self, offset: int) -> None:
        self._file.seek(offset)

    def peek(self, out: memoryview, ahead: int = 0) -> int:
        """As `fill`, from `ahead` bytes further on, without moving. For regular files only."""
        start = self._file.tell()
        self.seek(start + ahead)
        size = self.fill(out)
        self.seek(start)
        return size

    def fill(self, out: memoryview) -> int:
        """Fill `out`, and say with how many bytes; fewer only at the end."""
        out, done = out[: self.remaining], 0
        while done < len(out):
            try:
                size = self._file.readinto(out[done:])
            except OSError as error:
                raise VitsmonError(f"cannot read {self.name}: {error.strerror}") from None
            if size is None:  # the program that made the pipe left it non-blocking
                select.select([self._file], [], [])
            elif size == 0:
                break
            done += size or 0
        return done

    def skip(self, size: int) -> int:
        if (remaining := self.remaining) is not None:
            self._file.seek(min(size, remaining), os.SEEK_CUR)
            return min(size, remaining)
        done = self._splice(size)
        scratch = memoryview(bytearray(min(size - done, _SCRATCH_BYTES)))
        while done < size and (more := self.fill(scratch[: size - done])):
            done += more
        return done

    def _splice(self, size: int) -> int:
        """Let the kernel drop a pipe's pages uncopied, as far as it will."""
        done = 0
        if self._drain is not None and sys.platform == "linux":
            with contextlib.suppress(OSError):
                while done < size and (more := os.splice(self._file.fileno(), self._drain, size - done)):
                    done += more
        return done

    def close(self) -> None:
        self._file.close()
        if self._drain is not None:
            os.close(self._drain)
            self._drain = None
