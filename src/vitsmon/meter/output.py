"""A report as a table for people, and a series as CSV or JSON Lines."""

import csv
import json
from collections.abc import Iterable
from itertools import groupby
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from vitsmon.schemas.catalogue import BY_NAME, GROUPS
from vitsmon.schemas.names import COMPOSITE_SYSTEMS
from vitsmon.schemas.report import Reading, Report

_STATUS_STYLES = {"ok": "green", "caution": "yellow", "alarm": "bold red"}


def print_report(report: Report, out: TextIO) -> None:
    console = Console(file=out, markup=False, highlight=False, emoji=False)
    console.print(
        f"{(report.system or '').upper()}, {report.frames} frame{'s' * (report.frames != 1)}", style="bold"
    )
    by_signal = groupby(sorted(report.test_lines, key=report.test_lines.__getitem__), report.test_lines.get)
    found = sorted((list(lines), name) for name, lines in by_signal)
    listed = "; ".join(f"{name} on {', '.join(map(str, lines))}" for lines, name in found)
    console.print(f"Test lines: {listed or 'none'}")
    judged = any(reading.status for reading in report.measurements.values())
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for title in ("Measurement", "Value", "± 95 %", "Unit", "Status" if judged else "Name"):
        table.add_column(title, justify="right" if title in ("Value", "± 95 %") else "left", overflow="fold")
    for name in _in_catalogue_order(report.measurements, report.system):
        reading, entry = report.measurements[name], BY_NAME[name]
        last = (
            Text(reading.status or "", _STATUS_STYLES.get(reading.status or "", ""))
            if judged
            else Text(name, "dim")
        )
        table.add_row(
            entry.title, entry.format(reading.value), _uncertainty(name, reading), reading.unit, last
        )
    console.print(table)
    if report.unavailable:
        console.print("Unavailable", style="bold")
        reasons: dict[str, list[str]] = {}
        for name in _in_catalogue_order(report.unavailable, report.system):
            reasons.setdefault(report.unavailable[name], []).append(name)
        grid = Table.grid(padding=(0, 1))
        for reason, names in reasons.items():
            grid.add_row("-", Text.assemble((_listed(names), "dim"), ": ", reason))
        console.print(grid)
    for note in report.notes:
        console.print(note)


def print_json(report: Report, out: TextIO) -> None:
    print(json.dumps(report.to_json(), indent=2, allow_nan=False), file=out)


def write_json_lines(series: Iterable[tuple[float, Report]], out: TextIO) -> None:
    for seconds, report in series:
        print(json.dumps({"time": seconds, **report.to_json()}, allow_nan=False), file=out, flush=True)


def write_csv(series: Iterable[tuple[float, Report]], out: TextIO) -> None:
    """The first period with video sets the columns. An empty cell is a reading that was unavailable."""
    writer = csv.writer(out, lineterminator="\n")
    names: list[str] = []
    waiting: list[tuple[float, Report]] = []
    for period in series:
        waiting.append(period)
        if not names and not period[1].no_signal:
            names = _in_catalogue_order({*period[1].measurements, *period[1].unavailable}, period[1].system)
            writer.writerow(["time", "system", "frames", *names, *(f"{name}_uncertainty" for name in names)])
        while names and waiting:
            seconds, report = waiting.pop(0)
            readings = [report.measurements.get(name) for name in names]
            values = [f"{reading.value:.10g}" if reading else "" for reading in readings]
            errors = [f"{reading.uncertainty:.3g}" if reading else "" for reading in readings]
            writer.writerow([f"{seconds:.10g}", report.system or "", report.frames, *values, *errors])
        out.flush()


def _listed(names: list[str]) -> str:
    return ", ".join(names) if len(names) < 7 else f"{names[0]} … {names[-1]} ({len(names)})"


def _in_catalogue_order(names: Iterable[str], system: str | None) -> list[str]:
    wanted = set(names)
    groups = ("composite", "off-air", "line-up") if system in COMPOSITE_SYSTEMS else ("mac", "digital")
    order = (*(entry.name for group in groups for entry in GROUPS[group]), *BY_NAME)
    return list(dict.fromkeys(name for name in order if name in wanted))


def _uncertainty(name: str, reading: Reading) -> str:
    """Never rounded down to nothing."""
    entry = BY_NAME[name]
    least = 0.0 if entry.unit == "1" or not reading.uncertainty else 10.0**-entry.decimals
    return entry.format(max(reading.uncertainty, least))
