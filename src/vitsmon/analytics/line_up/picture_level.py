"""Picture level, the DC component, and non-linearity at low and high picture level."""

from dataclasses import replace

import numpy as np

from vitsmon.analytics.composite import staircase
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.sections import fit_rows
from vitsmon.analytics.composite.sync import BURST_SPAN
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.line_up.reference_white import reference_white
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.catalogue.line_up import AT_PICTURE_LEVEL

_RANGES = {"low": (-np.inf, 25.0), "high": (75.0, np.inf)}


def names_at(level: str) -> tuple[str, ...]:
    return tuple(f"{name}_{level}_apl" for name in AT_PICTURE_LEVEL)


def measure_picture_level(bench: Bench) -> None:
    levels = _row_levels(bench)
    levels = levels[np.isfinite(levels)]
    if not len(levels):
        raise UnavailableError("no field is whole")
    bench.sheet.put("picture_level", float(levels.mean()), 0.5 + float(levels.std()))


def measure_dc_component(bench: Bench) -> None:
    video = bench.video
    if video.digitiser.zero_code is None:
        raise UnavailableError("the capture has been clamped, so its DC is lost")
    line = video.every_row
    fits = fit_rows(line, [bench.span(*BURST_SPAN)], bench.noise)
    levels = fits.levels[:, 0][fits.levels[:, 0] >= np.median(fits.levels) - bench.sync / 2]
    code = float(levels.mean()) * (-1 if video.detail.inverted else 1) - video.digitiser.zero_code
    sigma = float(np.hypot(levels.std() / np.sqrt(video.frames or 1), bench.noise.rounding))
    bench.millivolts(Estimate(code, sigma)).put(bench.sheet, "dc_component", 0.3)


def measure_at_level(bench: Bench, level: str) -> None:
    low, high = _RANGES[level]
    levels = _row_levels(bench)
    wanted = (levels > low) & (levels < high)
    if not wanted.any():
        raise UnavailableError(f"the picture level is not {level}")
    sheet = Sheet("composite")

    def rows_of(line: Line) -> Line:
        rows = wanted[bench.video.numbers == line.number]
        if not rows.any():
            raise UnavailableError(f"the picture level is not {level}")
        clipped = None if line.clipped is None else line.clipped[rows]
        return replace(
            line, rows=line.rows[rows], starts=line.starts[rows], per_us=line.per_us[rows], clipped=clipped
        )

    apart = replace(bench, sheet=sheet)
    with sheet.attempt(AT_PICTURE_LEVEL[0]):
        apart.on_best_line(
            staircase.has_staircase,
            lambda b, line: staircase.measure_nonlinearity(b, rows_of(line)),
            "a staircase",
        )
    with sheet.attempt(*AT_PICTURE_LEVEL[1:]):
        apart.on_best_line(
            staircase.staircase_chroma,
            lambda b, line: staircase.measure_differential(b, rows_of(line)),
            "a modulated staircase",
        )
    for name, own in zip(AT_PICTURE_LEVEL, names_at(level), strict=True):
        if name in sheet.readings:
            bench.sheet.put(own, sheet.readings[name].value, sheet.readings[name].uncertainty)
        else:
            bench.sheet.withhold(sheet.reasons[name], own)


def _row_levels(bench: Bench) -> Floats:
    """The picture level of each row's field, in % of white."""
    levels = bench.video.arrays.get("picture_levels")
    if levels is None or levels.shape != bench.video.numbers.shape:
        raise UnavailableError("the picture has no flat lines that set its level")
    return np.asarray(100 * levels / reference_white(bench).value)
