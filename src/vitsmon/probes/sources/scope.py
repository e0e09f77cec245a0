"""An oscilloscope's CSV of time and volts. The first channel is taken.

The printed times are rounded, so the rate is known only at the last row. One pass therefore
turns the text into a temporary file of floats, which is then read like any other.
"""

import io
import os
import tempfile
import warnings
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO

import numpy as np

from vitsmon.probes.sources.formats import SAMPLE_FORMATS
from vitsmon.probes.sources.raw import RawSource
from vitsmon.probes.sources.scope_layout import Layout, cells_of, find_layout, number
from vitsmon.probes.sources.stream import ByteStream
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import detect_encoding

_HEAD_ROWS = 200
_CHUNK_CHARACTERS = 1 << 20
_MAX_LINE = 4096
_SHAPE = str.maketrans("123456789", "000000000", "+- ")
_OVER_RANGE = 1e30  # instruments print 9.9e37 or an infinity
_RAIL_VOLTS = 1000.0


class _Clock:
    """Follows the time column, to get the step between samples and to refuse a file with a gap."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._first = self._last = 0.0
        self._rows = 0

    @property
    def step(self) -> float:
        return (self._last - self._first) / max(self._rows - 1, 1)

    def follow(self, times: Floats) -> None:
        if not (np.abs(times) < _OVER_RANGE).all():
            raise VitsmonError(f"{self._path}: a time is not a finite number")
        steps = np.diff(times, prepend=self._last) if self._rows else np.diff(times)
        self._first = self._first if self._rows else float(times[0])
        self._last, self._rows = float(times[-1]), self._rows + len(times)
        rounding = 1e-5 * float(np.abs(times).max())  # some models print only six digits
        uneven = np.flatnonzero((steps < 0) | (np.abs(steps - self.step) > 0.9 * self.step + rounding))
        if len(uneven):
            worst = times[np.argmax(np.abs(steps - self.step)) - len(steps)]
            raise VitsmonError(
                f"{self._path}: the times are not evenly spaced near {worst:g}; "
                "save one record, at full length and with all its digits"
            )


def open_scope(path: Path, options: CaptureOptions) -> RawSource:
    with path.open("rb") as file:
        encoding = detect_encoding(file.read(4))
    with path.open(encoding=encoding, errors="replace") as text, tempfile.TemporaryFile() as floats:
        step = _convert(text, floats, path)
        floats.seek(0)
        stated = {"rate": 1 / step if step else None, "clip_low": -_RAIL_VOLTS, "clip_high": _RAIL_VOLTS}
        form = SAMPLE_FORMATS["f32"]
        digitiser = form.digitiser(str(path), options, volts_per_code=1.0, **stated)
        return RawSource(ByteStream(io.FileIO(os.dup(floats.fileno())), str(path)), form, digitiser)


def _convert(text: IO[str], floats: IO[bytes], path: Path) -> float | None:
    """Write the volts to `floats`, and give the seconds between them if the file says."""
    chunks = _chunks(text, path)
    lines = next(chunks, [])
    layout = find_layout(list(islice(lines, _HEAD_ROWS)), str(path))
    clock = _Clock(path)
    line_number = layout.first_row + 1
    for chunk in chain([lines[layout.first_row :]], chunks):
        table = _parse(chunk, layout, line_number, path)
        line_number += len(chunk)
        if len(table) and layout.time_column is not None:
            clock.follow(table[:, 0])
        volts = np.clip(table[:, -1] * layout.volts_per_unit, -_RAIL_VOLTS, _RAIL_VOLTS)
        floats.write(volts.astype("<f4").tobytes())
    if layout.time_column is None or layout.seconds_per_unit is None:
        return layout.seconds_per_unit
    return clock.step * layout.seconds_per_unit


def _chunks(text: IO[str], path: Path) -> Iterator[list[str]]:
    rest = last = ""
    while more := text.read(_CHUNK_CHARACTERS):
        *lines, rest = (rest + more).split("\n")
        if len(rest) > _MAX_LINE or max(map(len, lines), default=0) > _MAX_LINE:
            raise VitsmonError(f"{path} has a line of over {_MAX_LINE} characters; a row holds one sample")
        last = lines[-1] if lines else last
        yield lines
    # A last line with no newline may have been cut short, mid-number.
    if rest and rest.translate(_SHAPE) == last.translate(_SHAPE):
        yield [rest]


def _parse(lines: list[str], layout: Layout, line_number: int, path: Path) -> Floats:
    columns = [each for each in (layout.time_column, layout.volt_column) if each is not None]
    pointed = lines if layout.delimiter == "," else [line.replace(",", ".") for line in lines]
    try:
        with warnings.catch_warnings(action="ignore"):  # about a chunk of blank lines
            table = np.loadtxt(pointed, delimiter=layout.delimiter, usecols=columns, ndmin=2, quotechar='"')
        if not np.isnan(table).any():
            return table
    except ValueError:
        pass
    rows = []
    for offset, line in enumerate(lines):
        cells = cells_of(line, layout.delimiter)
        if not any(cells[columns[-1] :]) or line.startswith("#"):
            continue  # a blank row, or a time with no sample; in mid-record the times show the gap
        try:
            rows.append([number(cells[column]) for column in columns])
        except ValueError:
            rows.append([np.nan])
        if np.isnan(rows[-1]).any():
            raise VitsmonError(f"{path}: line {line_number + offset} is not a sample: {line[:60]!r}")
    return np.array(rows).reshape(-1, len(columns))
