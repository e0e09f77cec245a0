"""Works out, from the top of an oscilloscope's CSV file, where its times and volts are."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise

from vitsmon.schemas.errors import VitsmonError

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?"
_VALUE = re.compile(rf"{_NUMBER}|[-+]?(?:inf|∞)")
_TIME_UNIT = re.compile(r"(?:^|[(\[ _/])([munµμ]?)s[)\]]?$")
_VOLT_UNIT = re.compile(r"(?:^|[(\[ _/\d])([muµμ]?)v(?:olts?)?[)\]]?$")
_STEP = re.compile(rf"(tinc|xinc|xincrement|sample interval|sample rate)\W+?(?:ch\d:\s*)?({_NUMBER})")
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9}
_RUN = 8
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u200b": None, "\ufeff": None})


@dataclass(frozen=True)
class Layout:
    delimiter: str | None
    """None stands for any run of spaces."""
    first_row: int
    time_column: int | None
    volt_column: int
    seconds_per_unit: float | None
    """Of the time column, which may only count samples; or of a row, where there is none."""
    volts_per_unit: float


def plain(text: str) -> str:
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def cells_of(line: str, delimiter: str | None) -> list[str]:
    line = plain(line).lower()
    try:
        cells = next(csv.reader([line], delimiter=delimiter), []) if delimiter else line.split()
    except csv.Error:
        return []
    return [cell.strip().strip("\"'") for cell in cells]


def number(cell: str) -> float:
    return float(cell.replace(",", ".").replace("∞", "inf"))


def find_layout(lines: list[str], origin: str) -> Layout:
    tail = [line for line in lines if any(map(str.isdigit, line))][-_RUN:]
    marks = [mark for mark in ";\t|" if all(mark in line for line in tail)]
    spaced = all(re.search(r"\d +[-+\d]", line) for line in tail)
    delimiter = marks[0] if marks else None if spaced else ","
    rows = [cells_of(line, delimiter) for line in lines]
    filled = [cells_of(line, delimiter) for line in tail]
    columns = [
        at for at in range(min(map(len, filled), default=0)) if all(_is_value(row, at) for row in filled)
    ]
    if len(tail) < _RUN or not columns:
        raise VitsmonError(f"{origin} has no columns of time and volts")
    timed = len(columns) > 1 and _rises([number(row[columns[0]]) for row in filled])
    wanted = columns[: 1 + timed]
    first = next(at for at, row in enumerate(rows) if _starts_samples(row, rows[at + 1 : at + 2], wanted))
    head = rows[:first]
    step = _stated_step(head, [plain(line).lower() for line in lines[: first + _RUN]])
    seconds = step
    if timed:
        unit = _unit(head, wanted[0], _TIME_UNIT)
        counts = all(number(row[wanted[0]]).is_integer() for row in filled)
        seconds = unit or (step if counts else 1.0)
    elif len(columns) > 1 and step is None:
        raise VitsmonError(
            f"{origin}: its first column is not a rising time; with decimal commas, separate by semicolons"
        )
    volts = _unit(head, wanted[-1], _VOLT_UNIT) or 1.0
    return Layout(delimiter, first, wanted[0] if timed else None, wanted[-1], seconds, volts)


def _is_value(row: list[str], column: int) -> bool:
    return column < len(row) and len(row[column]) < 64 and _VALUE.fullmatch(row[column]) is not None


def _starts_samples(row: list[str], following: list[list[str]], columns: list[int]) -> bool:
    """A row of numbers with a row of words under it, such as channel numbers, is still a heading."""
    below = [each for each in following if any(each)]
    return all(_is_value(each, column) for each in (row, *below) for column in columns)


def _rises(values: list[float]) -> bool:
    return values == sorted(values) and values[-1] > values[0]


def _unit(head: list[list[str]], column: int, pattern: re.Pattern[str]) -> float | None:
    for row in [row for row in head if any(row)][:-3:-1]:
        if column < len(row) and (match := pattern.search(row[column])):
            return _PREFIXES[match[1]]
    return None


def _stated_step(head: list[list[str]], lines: list[str]) -> float | None:
    rows = [row for row in head if any(row)]
    for names, values in pairwise(rows):
        if "increment" in names and _is_value(values, names.index("increment")):
            return number(values[names.index("increment")])
    for line in lines:
        if (match := _STEP.search(line[:1000])) and (value := number(match[2])) > 0:
            return 1 / value if match[1] == "sample rate" else value
    return None
