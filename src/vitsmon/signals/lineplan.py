"""The file in which users pin lines and describe test lines of their own."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from vitsmon.schemas.composite import FIELD_SYNC, QUIET, TELETEXT, UNKNOWN
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.testline import Signal
from vitsmon.schemas.userfiles import UserModel, load_toml, suggestion
from vitsmon.signals.fullfield import full_field_signals
from vitsmon.signals.systems import RASTERS
from vitsmon.signals.testlines import TEST_LINES

IGNORE = "ignore"


class LinesFile(UserModel):
    version: Literal[1] = 1
    pins: dict[int, Annotated[str, StringConstraints(strip_whitespace=True)]] = Field(default_factory=dict)
    signals: tuple[Signal, ...] = Field((), max_length=32)


@dataclass(frozen=True)
class LinePlan:
    signals: tuple[Signal, ...] = TEST_LINES
    pins: dict[int, str] = field(default_factory=dict)

    def insertion_signals(self, lines: int) -> list[Signal]:
        return [signal for signal in self.signals if signal.lines == lines]

    def pinnable(self, lines: int) -> list[Signal]:
        """Also the full-field signals, which are looked for in the vertical interval only where pinned."""
        return [*self.insertion_signals(lines), *full_field_signals(lines)]


def load_line_plan(path: Path | None) -> LinePlan:
    if path is None:
        return LinePlan()
    file = load_toml(path, LinesFile)
    for signal in file.signals:
        if signal.name in (QUIET, TELETEXT, IGNORE, FIELD_SYNC, UNKNOWN):
            raise VitsmonError(f"{path}: signals: the name {signal.name!r} is reserved")
        if not any(element.kind != "blanking" for element in signal.elements):
            raise VitsmonError(f"{path}: signals: {signal.name!r} has no elements")
    signals = (*file.signals, *TEST_LINES)
    known = (signal.name for lines in RASTERS for signal in LinePlan(signals).pinnable(lines))
    names = {name.lower(): name for name in (QUIET, TELETEXT, IGNORE, *known)}
    for line, name in file.pins.items():
        if name.lower() not in names:
            raise VitsmonError(f"{path}: pins.{line}: unknown signal {name!r}{suggestion(name, names)}")
        if not any(line in raster.vertical_interval for raster in RASTERS.values()):
            raise VitsmonError(f"{path}: pins.{line}: that line is not in the vertical interval")
    return LinePlan(signals, {line: names[name.lower()] for line, name in file.pins.items()})
