"""Looks for full-field test signals: lines that repeat down the picture and are one of the known shapes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from vitsmon.probes.composite.memory import LayoutMemory
from vitsmon.probes.composite.rows import LineReader, Rows
from vitsmon.probes.composite.windows import gather
from vitsmon.schemas.arrays import Floats, Ints
from vitsmon.schemas.testline import Layout, Signal
from vitsmon.signals import recognition
from vitsmon.signals.fullfield import EYE_PATTERN, EYE_PATTERN_MHZ

_ACTIVE = (11.0, 61.0)
_BLOCKS = 25
_ALIKE = 0.05
_LEAST_SHARE = 0.08
_MOST_KINDS = 4
_ROWS = 8
_CENTRE = (32.0, 40.0)


@dataclass
class PictureSurvey:
    lines: dict[int, tuple[Layout, Rows]] = field(default_factory=dict)
    flat: bool = False
    """Much of it is plain lines, as in a flat field, a square wave, a window or a bounce."""


def survey_picture(reader: LineReader, signals: Sequence[Signal], memory: LayoutMemory) -> PictureSurvey:
    survey = PictureSurvey()
    raster, fields = reader.raster, reader.fields
    which = int(fields.time_base.whole.sum(axis=1).argmax())
    first = raster.first_line(fields.halves[which])
    columns = np.arange(raster.blanked_until[fields.halves[which]] + 2 - first, raster.field_lines - 1)
    columns = columns[fields.time_base.whole[which, columns]]
    if len(columns) < 50:
        return survey
    outlines, activity = _outlines(reader, which, columns)
    for rank, members in enumerate(_repeated(outlines)):
        outline = outlines[members].mean(axis=0)
        plain = float(np.median(activity[members])) < 0.03 + 1.5 * activity.min(initial=0.04)
        if (
            plain
            and np.ptp(outline[8:-8]) < _ALIKE
            and np.abs(np.diff(outline)).sum() < 2.4 * max(outline.max(), 0.1)
        ):
            survey.flat = True
            if np.ptp(outline[1:-1]) < 2 * _ALIKE:
                continue
        # Lines an odd number apart have opposite PAL phases, which colour bars need in equal parts.
        chosen = columns[members][len(members) // 3 :]
        pair = [chosen[0], *chosen[(chosen - chosen[0]) % 2 == 1][:1]]
        rows = Rows.joined([reader.rows(first + int(column)).spread(_ROWS) for column in pair])
        if not len(rows):
            continue
        # Its kind may be met on any line, so it is remembered by its rank among the groups.
        traits = np.append(outline, activity[members].mean())
        layout = memory.recall(-rank, traits, 0.0, partial(_identify, reader, rows, signals))
        if layout and all(layout.name != other.name for other, _ in survey.lines.values()):
            survey.lines[first + int(pair[0])] = (layout, rows)
    return survey


def centre_levels(reader: LineReader) -> Floats:
    """The middle of every line (fields, lines), in codes with sync down; NaN where the line is not whole."""
    time_base = reader.fields.time_base
    firsts = (time_base.starts + _CENTRE[0] * reader.per_us).astype(np.intp)
    length = int((_CENTRE[1] - _CENTRE[0]) * reader.per_us)
    levels = np.array(
        [gather(reader.samples, each, length).mean(axis=1, dtype=np.float32) for each in firsts]
    )
    return np.where(time_base.whole, reader.fields.polarity * levels, np.nan)


def _outlines(reader: LineReader, which: int, columns: Ints) -> tuple[Floats, Floats]:
    """Each line's luminance in coarse blocks, and the scatter about that, with white about 1."""
    fields, raster = reader.fields, reader.raster
    size = int((_ACTIVE[1] - _ACTIVE[0]) * reader.per_us / _BLOCKS)
    firsts = (fields.time_base.starts[which, columns] + _ACTIVE[0] * reader.per_us).astype(np.intp)
    blocks = (
        gather(reader.samples, firsts, size * _BLOCKS).astype(np.float32).reshape(len(columns), _BLOCKS, size)
    )
    taper = np.hanning(size + 2)[1:-1].astype(np.float32)
    scale = raster.sync / raster.white / float(fields.depth[which])
    means = fields.polarity * blocks @ (taper / taper.sum())
    return (means - fields.edges.porch[which, columns, None]) * scale, blocks[:, _BLOCKS // 2].std(
        axis=1
    ) * scale


def _repeated(outlines: Floats) -> Iterator[Ints]:
    """The largest groups of lines that are alike."""
    noise = float(np.median(np.abs(outlines[10:] - outlines[:-10])))
    alike = np.abs(outlines[::7, None] - outlines).max(axis=2) < _ALIKE + min(6 * noise, _ALIKE)
    for _ in range(_MOST_KINDS):
        members = np.flatnonzero(alike[alike.sum(axis=1).argmax()])
        if len(members) < _LEAST_SHARE * len(outlines):
            return
        yield members
        alike[:, members] = False


def _identify(reader: LineReader, rows: Rows, signals: Sequence[Signal]) -> Layout | None:
    layout = recognition.recognise(reader.profile(rows), signals)
    return Layout(name=EYE_PATTERN) if layout is None and _is_eye_pattern(reader, rows) else layout


def _is_eye_pattern(reader: LineReader, rows: Rows) -> bool:
    """Two-level data at the pattern's rate. A steady wave at half that rate is only the reference."""
    wave = reader.scaled(rows[:1])[0, int(14 * reader.per_us) : int(60 * reader.per_us)]
    wave = wave - wave.mean()
    power = wave * wave
    clock = abs(power @ np.exp(2j * np.pi * EYE_PATTERN_MHZ / reader.per_us * np.arange(len(wave))))
    two_level = float(power @ power) * len(power) < 1.7 * float(power.sum()) ** 2
    return bool(0.15 < wave.std() < 0.5 and two_level and 0.05 < clock / power.sum() < 0.4)
