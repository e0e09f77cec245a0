"""Chooses the lines of the vertical interval that are worth sending, and says what each carries."""

from dataclasses import dataclass, field

import numpy as np

from vitsmon.probes.composite.rows import LineReader, Rows
from vitsmon.schemas.arrays import Floats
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


def select_lines(reader: LineReader, plan: LinePlan) -> Selection:
    raster = reader.raster
    numbers = raster.vertical_interval
    candidates = {n: rows for n in numbers if plan.pins.get(n) != IGNORE and len(rows := reader.rows(n))}
    selection = Selection()
    if not candidates:
        return selection
    empty, busy_tips = _survey(reader, candidates)
    signals = plan.insertion_signals(raster.lines)
    data: dict[int, Rows] = {}
    for line, rows in candidates.items():
        pin = plan.pins.get(line)
        if line in empty or pin == QUIET:
            continue
        if pin in (None, TELETEXT) and raster.lines == 625 and _is_teletext(reader, rows.spread(4)).any():
            data[line] = rows
            continue
        variants = (
            [signal for signal in plan.pinnable(raster.lines) if signal.name == pin] if pin else signals
        )
        layout = (recognition.locate if pin else recognition.recognise)(reader.profile(rows), variants)
        if layout and len(selection.lines) < _MAX_TEST_LINES:
            selection.lines[line] = (layout, rows)
    selection.teletext_lines = list(data)
    for line in sorted(data, key=lambda n: plan.pins.get(n) != TELETEXT)[: _KEPT[TELETEXT]]:
        selection.lines[line] = (Layout(name=TELETEXT), data[line][_is_teletext(reader, data[line])])
    quiet = [n for n in candidates if plan.pins.get(n) == QUIET] or [n for n in empty if n not in plan.pins]
    quiet.sort(key=lambda n: (n not in raster.quiet_lines, abs(_line_in_field(reader, n) - 6)))
    selection.lines |= {line: (Layout(name=QUIET), candidates[line]) for line in quiet[: _KEPT[QUIET]]}
    if not selection.lines:
        selection.lines[max(candidates)] = (Layout(name=UNKNOWN), candidates[max(candidates)])
    if busy_tips:
        for line in (int(raster.last_broad[0]) - 1, int(raster.last_broad[1]) - 1):
            if len(rows := reader.rows(line)) and not selection.count(FIELD_SYNC):
                selection.lines[line] = (Layout(name=FIELD_SYNC), rows)
    return selection


def _line_in_field(reader: LineReader, line: int) -> int:
    second = reader.raster.first_line(1)
    return line - (second if line >= second else reader.raster.first_line(0))


def _is_teletext(reader: LineReader, rows: Rows) -> np.typing.NDArray[np.bool_]:
    return np.isfinite(teletext.find_preamble(reader.scaled(rows), rows.starts, reader.per_us))


def _survey(reader: LineReader, candidates: dict[int, Rows]) -> tuple[set[int], bool]:
    """The lines that carry nothing, and whether the sync tips carry something."""
    size = int(_BLOCK * reader.per_us)
    first = int(10.4 * reader.per_us)
    count = int(52 * reader.per_us) // size
    levels: list[float] = []
    scatters: list[float] = []
    tips: list[Floats] = []
    for rows in candidates.values():
        scaled = reader.scaled(rows.spread(3))
        blocks = scaled[:, first : first + count * size].reshape(len(scaled), count, size)
        means = blocks.mean(axis=2)
        porch = scaled[:, int(6.6 * reader.per_us) : int(9.6 * reader.per_us)].mean(axis=1, keepdims=True)
        levels.append(float(middle(np.abs(means - porch).max(axis=1))))
        scatters.append(float(middle((blocks - means[..., None]).reshape(len(scaled), -1).std(axis=1))))
        tips.append(scaled[:, int(1.7 * reader.per_us) : int(4.6 * reader.per_us)])
    tip_scatter = float(middle(np.concatenate(tips).std(axis=1)))
    noise = min(min(scatters), 1.3 * tip_scatter + 0.01)
    empty = {
        line
        for line, level, scatter in zip(candidates, levels, scatters, strict=True)
        if level < 0.04 + 1.5 * noise and scatter < 1.6 * noise + 0.004
    }
    return empty, tip_scatter > 1.6 * noise + 0.015 or (not empty and tip_scatter > 0.08)
