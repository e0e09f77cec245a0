"""Puts a programme together from the names of a picture and of test lines."""

from collections.abc import Mapping
from typing import Literal

from vitsmon.schemas.composite import QUIET, TELETEXT
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.testline import Layout
from vitsmon.schemas.userfiles import suggestion
from vitsmon.signals.composite import Programme
from vitsmon.signals.lineplan import LinePlan
from vitsmon.signals.pictures import BOUNCE, BOUNCE_LEVELS, flat_field, pictures
from vitsmon.signals.systems import SYSTEMS
from vitsmon.signals.testlines import USUAL_LINES


def make_programme(
    system: str,
    picture: str = "bars",
    *,
    test_lines: bool = True,
    lines: Mapping[int, str] | None = None,
    plan: LinePlan | None = None,
    picture_level: Literal["low", "high"] | None = None,
    colour: bool = True,
) -> Programme:
    """The usual test lines unless `test_lines` is False, and then the signals that `lines` names."""
    chosen = SYSTEMS[system]
    raster, table = chosen.raster, pictures(chosen)
    if picture not in table:
        raise VitsmonError(f"{system} has no picture {picture!r}{suggestion(picture, table)} (see --list)")
    pattern = table[picture]
    if picture_level:
        pattern = pattern.at_level(float(picture_level == "high"), chosen)
    signals: dict[str, Layout] = {name: Layout(name=name) for name in (QUIET, TELETEXT)}
    signals |= {each.name: each for each in reversed((plan or LinePlan()).pinnable(raster.lines))}
    named = {**(USUAL_LINES[raster.lines] if test_lines else {}), **(lines or {})}
    for line, name in named.items():
        if name not in signals or (name == TELETEXT and raster.lines != 625):
            raise VitsmonError(f"{system} has no test line {name!r}{suggestion(name, signals)}")
        if line not in raster.vertical_interval:
            raise VitsmonError(f"line {line} is not in the vertical interval of {system}")
    second = flat_field(chosen, BOUNCE_LEVELS[1]) if picture == BOUNCE else None
    return Programme(pattern, {line: signals[name] for line, name in named.items()}, colour, second)
