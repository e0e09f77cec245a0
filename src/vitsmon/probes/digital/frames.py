"""Reads 8-bit 4:2:2 frames from raw UYVY or Y4M, in a file or a pipe."""

import os
import stat
import sys
from io import BufferedReader
from pathlib import Path

import numpy as np

from vitsmon.probes.digital.y4m import MAGIC, Raster, parse_header
from vitsmon.probes.source import Source
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import DIGITAL_FORMATS, CaptureOptions, Digitiser
from vitsmon.schemas.digital import CB, CR, FRAME_RATES, WIDTH, Y
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.names import DIGITAL_SYSTEM

_MAX_HEADER_BYTES = 1024
_FRAME_MARK = b"FRAME"


def open_frames(capture: str | Path, options: CaptureOptions) -> "FrameSource":
    """A Y4M stream is known by its header, whatever it is called. Anything else is taken as raw UYVY."""
    piped = str(capture) == "-"
    try:
        stream = os.fdopen(os.dup(sys.stdin.fileno()), "rb") if piped else Path(capture).open("rb")  # noqa: SIM115
    except OSError as error:
        raise VitsmonError(f"cannot read {capture}: {error.strerror}") from None
    try:
        return FrameSource(stream, "standard input" if piped else str(capture), options)
    except BaseException:
        stream.close()
        raise


class FrameSource(Source):
    """Frames shaped (n, lines, 2 × width). A Y4M file that was cropped is narrower than 720."""

    system = DIGITAL_SYSTEM
    leftover = 0
    """Bytes after the last whole frame, once the end is reached."""

    def __init__(self, stream: BufferedReader, name: str, options: CaptureOptions) -> None:
        self._stream, self.name = stream, name
        status = os.fstat(stream.fileno())
        self.live = not stat.S_ISREG(status.st_mode)
        self._pending = stream.read(len(MAGIC))
        self._planar = self._pending == MAGIC
        stated = options.format if options.format in DIGITAL_FORMATS else Path(name).suffix.lower()[1:]
        if self._planar:
            self._pending = b""
            self._raster = parse_header(stream.readline(_MAX_HEADER_BYTES), name)
        elif stated == "y4m":
            raise VitsmonError(f"{name} is not Y4M: it does not begin with {MAGIC.decode()}")
        else:
            height = options.height or _height_of(0 if self.live else status.st_size)
            self._raster = Raster(WIDTH, height, float(FRAME_RATES[height]))
        self._frame_bytes = 2 * self._raster.width * self._raster.height
        self._frames_read = 0
        if not self.live:
            mark = len(_FRAME_MARK) + 1 if self._planar else 0
            self.length = (status.st_size - stream.tell() + len(self._pending)) // (self._frame_bytes + mark)
        self.digitiser = Digitiser(rate=self._raster.rate, format="y4m" if self._planar else "uyvy")

    def read(self, count: int) -> Array:
        width, height, _ = self._raster
        if self.length is not None:
            count = min(count, self.length + 1)
        frames = np.empty((count, height, 2 * width), np.uint8)
        for index, frame in enumerate(frames):
            if (data := self._next()) is None:
                return frames[:index]
            codes = np.frombuffer(data, np.uint8)
            if self._planar:
                planes = np.split(codes, (width * height, width * height * 3 // 2))
                frame[:, Y], frame[:, CB], frame[:, CR] = (plane.reshape(height, -1) for plane in planes)
            else:
                frame[:] = codes.reshape(height, -1)
        return frames

    def skip(self, count: int) -> int:
        return next((done for done in range(count) if self._next(keep=self.live) is None), count)

    def close(self) -> None:
        self._stream.close()

    def _next(self, keep: bool = True) -> bytes | None:
        """The next frame's bytes (none unless `keep`), or None at the end."""
        if self._planar:
            mark = self._stream.readline(_MAX_HEADER_BYTES)
            if not _FRAME_MARK.startswith(mark[: len(_FRAME_MARK)]):
                raise VitsmonError(f"{self.name} is damaged: frame {self._frames_read + 1} has no FRAME mark")
        head, self._pending = self._pending, b""
        wanted = self._frame_bytes - len(head)
        if not keep and self._stream.tell() + wanted <= os.fstat(self._stream.fileno()).st_size:
            self._stream.seek(wanted, os.SEEK_CUR)
            data = b""
        elif len(data := head + self._stream.read(wanted)) < self._frame_bytes:
            self.leftover = self.leftover or len(data)
            return None
        self._frames_read += 1
        return data


def _height_of(size: int) -> int:
    """A raw file says nothing of its lines, but its size often fits only one standard."""
    return next((height for height in FRAME_RATES if size % (2 * WIDTH * height) == 0), 576)
