"""Chooses the lines of the vertical interval that are worth sending, and says what each carries."""

from dataclasses import dataclass, field
from functools import partial
from itertools import compress

import numpy as np

from vitsmon.probes.composite.memory import LayoutMemory
from vitsmon.probes.composite.occupancy import partly_used
from vitsmon.probes.composite.rows import LineReader, Rows
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.schemas.composite import FIELD_SYNC, QUIET, TELETEXT, UNKNOWN
from vitsmon.schemas.testline import Layout
from vitsmon.signals import recognition, teletext
from vitsmon.signals.lineplan import IGNORE, LinePlan
from vitsmon.signals.recognition.profile import middle

_KEPT = {QUIET: 2, TELETEXT: 2}
_MAX_TEST_LINES = 12
_BLOCK = 2.0
"""µs; a line is sorted by the mean and the scatter of blocks this long."""


@dataclass
class Selection:
    lines: dict[int, tuple[Layout, Rows]] = field(default_factory=dict)
    teletext_lines: list[int] = field(default_factory=list)

    def count(self, name: str) -> int:
        return sum(layout.name == name for layout, _ in self.lines.values())


def select_lines(reader: LineReader, plan: LinePlan, memory: LayoutMemory) -> Selection:
    raster = reader.raster
    wanted = (line for line in raster.vertical_interval if plan.pins.get(line) != IGNORE)
    candidates = {line: rows for line in wanted if len(rows := reader.rows(line))}
    selection = Selection()
    if not candidates:
        return selection
    survey = _survey(reader, candidates)
    vacant: dict[int, Rows] = {}
    for line, used in partly_used(reader, _worth_checking(reader, candidates, survey), survey.noise).items():
        if plan.pins.get(line) != QUIET:
            vacant[line], candidates[line] = candidates[line][~used], candidates[line][used]
    if vacant:
        survey = _survey(reader, candidates)
    empty = list(compress(candidates, survey.empty))
    data: dict[int, Rows] = {}
    for (line, rows), outline in zip(candidates.items(), survey.outlines, strict=True):
        pin = plan.pins.get(line)
        if line in empty or pin == QUIET:
            continue
        layout = memory.recall(line, outline, survey.noise, partial(_identify, reader, rows, plan, pin))
        if layout is None and len(rows) == 2:
            layout, rows = _identify_one_of_two(reader, rows, plan, pin)
        if layout and layout.name == TELETEXT:
            data[line] = rows
        elif layout and len(selection.lines) < _MAX_TEST_LINES:
            selection.lines[line] = (layout, rows)
    selection.teletext_lines = list(data)
    for line in sorted(data, key=lambda n: plan.pins.get(n) != TELETEXT)[: _KEPT[TELETEXT]]:
        selection.lines[line] = (Layout(name=TELETEXT), data[line][_is_teletext(reader, data[line])])
    quiet = [n for n in candidates if plan.pins.get(n) == QUIET] or [n for n in empty if n not in plan.pins]
    quiet.sort(key=partial(_rank_as_quiet, reader))
    if not quiet:
        quiet = [n for n in vacant if n not in selection.lines and n not in data and n not in plan.pins]
        quiet.sort(key=lambda n: -len(vacant[n]))
        candidates |= vacant
    selection.lines |= {line: (Layout(name=QUIET), candidates[line]) for line in quiet[: _KEPT[QUIET]]}
    if not selection.lines:
        selection.lines[max(candidates)] = (Layout(name=UNKNOWN), candidates[max(candidates)])
    if survey.busy_tips:
        for line in (int(raster.last_broad[0]) - 1, int(raster.last_broad[1]) - 1):
            if len(rows := reader.rows(line)) and not selection.count(FIELD_SYNC):
                selection.lines[line] = (Layout(name=FIELD_SYNC), rows)
    return selection


def _identify(reader: LineReader, rows: Rows, plan: LinePlan, pin: str | None) -> Layout | None:
    lines = reader.raster.lines
    if pin in (None, TELETEXT) and lines == 625 and _is_teletext(reader, rows.spread(4)).any():
        return Layout(name=TELETEXT)
    if pin:
        return recognition.locate(
            reader.profile(rows), [each for each in plan.pinnable(lines) if each.name == pin]
        )
    return recognition.recognise(reader.profile(rows), plan.insertion_signals(lines))


def _identify_one_of_two(
    reader: LineReader, rows: Rows, plan: LinePlan, pin: str | None
) -> tuple[Layout | None, Rows]:
    """Two frames cannot outvote a dropout, but the one without it is still a test line."""
    for one in (rows[:1], rows[1:]):
        if layout := _identify(reader, one, plan, pin):
            return layout, one
    return None, rows


def _rank_as_quiet(reader: LineReader, line: int) -> tuple[bool, int]:
    raster = reader.raster
    in_field = line - raster.first_line(int(line >= raster.first_line(1)))
    return line not in raster.quiet_lines, abs(in_field - 6)


def _worth_checking(reader: LineReader, candidates: dict[int, Rows], survey: "_Survey") -> dict[int, Rows]:
    """Off air each row must be demodulated, so only the likeliest quiet lines are checked in every frame."""
    if isinstance(reader.samples, np.ndarray):
        return candidates
    empty = sorted(compress(candidates, survey.empty), key=partial(_rank_as_quiet, reader))
    return {line: candidates[line] for line in empty[: 2 * _KEPT[QUIET]]}


def _is_teletext(reader: LineReader, rows: Rows) -> Bools:
    return np.isfinite(teletext.find_preamble(reader.scaled(rows), rows.starts, reader.per_us))


@dataclass(frozen=True)
class _Survey:
    outlines: Floats
    """For each line, the level of each block and then the scatter within each."""
    empty: Bools
    noise: float
    busy_tips: bool


def _survey(reader: LineReader, candidates: dict[int, Rows]) -> _Survey:
    per_us = reader.per_us
    size, first = int(_BLOCK * per_us), int(10.4 * per_us)
    count = int(52 * per_us) // size
    thrice = Rows.joined([rows[np.arange(3) * len(rows) // 3] for rows in candidates.values()])
    scaled = reader.scaled(thrice).reshape(len(candidates), 3, -1).swapaxes(0, 1)
    scaled = scaled - scaled[..., int(6.6 * per_us) : int(9.6 * per_us)].mean(axis=2, keepdims=True)
    blocks = scaled[..., first : first + count * size].reshape(3, len(candidates), count, size)
    means = blocks.mean(axis=3)
    variances = np.maximum(np.einsum("flbs,flbs->flb", blocks, blocks) / size - means**2, 0)
    levels, scatters = middle(np.abs(means).max(axis=2)), middle(np.sqrt(variances.mean(axis=2)))
    tips = float(middle(scaled[..., int(1.7 * per_us) : int(4.6 * per_us)].std(axis=2).ravel()))
    noise = min(float(scatters.min()), 1.3 * tips + 0.01)
    empty = (levels < 0.04 + 1.5 * noise) & (scatters < 1.6 * noise + 0.004)
    outlines = np.concatenate([middle(means), np.sqrt(middle(variances))], axis=1)
    return _Survey(outlines, empty, noise, tips > 1.6 * noise + 0.015 or (not empty.any() and tips > 0.08))
