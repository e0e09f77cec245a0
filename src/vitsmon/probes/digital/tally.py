"""Counts the codes at each place of the line, over any number of frames, in constant memory."""

import numpy as np

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import Digitiser
from vitsmon.schemas.digital import CODES, NEUTRAL, DigitalDetail, Y
from vitsmon.schemas.errors import NoSignalError
from vitsmon.schemas.names import DIGITAL_SYSTEM
from vitsmon.schemas.snapshot import DEFAULT_FRAMES, Header, Snapshot

_ODD_LINE_CODES = 12  # mean departure from the typical line; noise and codecs stay well below it
_DARKEST_GREY = 34  # black is at 30 after a needless conversion from full range
_FLAT_CODES = 4
_MAX_HEADER_FRAMES = 4096


class Tally:
    def __init__(self, height: int, places: int) -> None:
        self._counts = np.zeros((2, places * CODES), np.int64)
        self._first_cells = np.arange(places, dtype=np.int32) * CODES
        self._odd_lines = np.zeros(height, np.int64)
        self._lines: list[Array] = []
        self.frames = 0
        self.black_frames = 0
        self.last_lit: Array | None = None
        """The typical line of the last frame that was not black."""

    def add(self, frame: Array) -> None:
        height = len(frame)
        typical = np.sort(frame[height * np.arange(2, 7) // 8], axis=0)[2]
        black = _is_black(typical)
        differing = np.flatnonzero((frame != typical).any(axis=1))
        counts = self._counts[int(black)]
        counts[self._first_cells + typical] += height - len(differing)
        if len(differing):
            rows = frame[differing]
            counts += np.bincount((rows + self._first_cells).ravel(), minlength=len(counts))
            departures = np.maximum(rows, typical) - np.minimum(rows, typical)
            self._odd_lines[differing] += departures.mean(axis=1) > _ODD_LINE_CODES
        if len(self._lines) < DEFAULT_FRAMES:
            self._lines.append(frame[height // 2].copy())
        self.frames += 1
        self.black_frames += black
        if not black:
            self.last_lit = typical

    def snapshot(self, digitiser: Digitiser) -> Snapshot:
        if self._odd_lines.mean() > self.frames / 2:
            raise NoSignalError(
                "the lines of the picture differ from one another, so it is no test signal; "
                "raw video must be uyvy422 with 720 samples a line"
            )
        detail = DigitalDetail(
            width=len(self._first_cells) // 2,
            height=len(self._odd_lines),
            frames=self.frames,
            black_frames=self.black_frames,
        )
        arrays = {"odd_lines": self._odd_lines.copy(), "lines": np.stack(self._lines)}
        for prefix, counts in zip(("", "black_"), self._counts, strict=True):
            if len(cells := np.flatnonzero(counts)):
                arrays |= {f"{prefix}cells": cells.astype(np.uint32), f"{prefix}counts": counts[cells]}
        header = Header(
            kind="digital",
            system=DIGITAL_SYSTEM,
            frames=min(self.frames, _MAX_HEADER_FRAMES),
            digitiser=digitiser,
            detail=detail.model_dump(),
        )
        return Snapshot(header, arrays)


def _is_black(line: Array) -> bool:
    luma, chroma = line[Y], line[::2].astype(int)
    dark = luma.max() <= _DARKEST_GREY and np.ptp(luma) <= _FLAT_CODES
    return bool(dark and np.abs(chroma - NEUTRAL).max() <= _FLAT_CODES)
