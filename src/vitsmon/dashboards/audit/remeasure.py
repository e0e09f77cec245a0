"""Measures a report's evidence again, and compares that with what the report says was read."""

import csv
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from pydantic import ValidationError

from vitsmon import __version__
from vitsmon.analytics.analyse import analyse
from vitsmon.dashboards.audit import layout
from vitsmon.dashboards.audit.archive import Archive, UnreadableMemberError
from vitsmon.dashboards.audit.cells import as_text
from vitsmon.schemas import codec
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.report import Report

_MAX_LINE = 1 << 16
_CSV_PRECISION = 1e-9


@dataclass
class Remeasurement:
    snapshots: int = 0
    readings: int = 0
    identical: int = 0
    """Readings that came out the same but for rounding; the others agree within their uncertainty."""
    problems: list[tuple[str, str]] = field(default_factory=list)


def remeasure(archive: Archive, manifest: layout.Manifest) -> Remeasurement:
    result = Remeasurement()
    claims: dict[tuple[str, str], dict[str, float]] = {}
    for name in (name for name in manifest.files if name.endswith(layout.SNAPSHOT_SUFFIX)):
        try:
            record, again = _measure(archive, manifest, name)
        except (SnapshotError, UnreadableMemberError) as error:
            result.problems.append((name, f"cannot be measured: {error}"))
            continue
        stated = {each: reading.value for each, reading in record.report.measurements.items()}
        claims[as_text(record.station), record.id] = stated
        result.snapshots += 1
        result.readings += len(stated)
        result.identical += sum(
            _same(stated.get(each), reading.value) for each, reading in again.measurements.items()
        )
        differences = list(_differences(record.report, again, manifest.release == __version__))
        if differences and manifest.release != __version__:
            differences.append(f"vitsmon {manifest.release} made this report, so check it with that release")
        result.problems += [(name, difference) for difference in differences]
    try:
        result.problems += [(layout.READINGS, each) for each in _table_differences(archive, claims)]
    except (UnreadableMemberError, csv.Error):
        result.problems.append((layout.READINGS, "it is not a table of readings"))
    return result


def _measure(archive: Archive, manifest: layout.Manifest, name: str) -> tuple[layout.KeptSnapshot, Report]:
    try:
        text = archive.read(layout.record_name(name), layout.MAX_RECORD_BYTES)
        record = layout.KeptSnapshot.model_validate_json(text)
    except (KeyError, ValidationError):
        raise SnapshotError(f"{layout.record_name(name)} does not hold its readings") from None
    snapshot = codec.decode(archive.read(name, codec.MAX_ENCODED_BYTES))
    header = snapshot.header
    if (header.id, header.station) != (record.id, record.station) or header.station not in manifest.stations:
        raise SnapshotError(f"it is another snapshot, {header.id} of {header.station!r}")
    try:
        return record, analyse(snapshot)
    except (ArithmeticError, LookupError, ValueError, TypeError, MemoryError) as error:
        raise SnapshotError(f"its samples make no sense ({type(error).__name__})") from None


def _differences(stated: Report, again: Report, same_release: bool) -> Iterator[str]:
    if (stated.no_signal is None) != (again.no_signal is None):
        yield "the report and the snapshot disagree on whether there was a signal"
    for name, reading in stated.measurements.items():
        if (found := again.measurements.get(name)) is None:
            yield f"{name} is stated as {reading.value:.6g}, but cannot be measured"
        # The uncertainty is ours: the one in the zip could be made as wide as a forger likes.
        elif abs(found.value - reading.value) > found.uncertainty and not _same(reading.value, found.value):
            measured = f"{found.value:.8g} ± {found.uncertainty:.2g}"
            yield f"{name} is stated as {reading.value:.8g}, but measures {measured}"
    # Another release may well measure more.
    for name in again.measurements if same_release else ():
        if name not in stated.measurements:
            yield f"{name} is left out, but measures {again.measurements[name].value:.6g}"


def _table_differences(archive: Archive, claims: Mapping[tuple[str, str], dict[str, float]]) -> list[str]:
    """The table is what people read, so its rows must say the same as the evidence."""
    found = []
    with archive.open(layout.READINGS) as file:
        rows = csv.reader(_lines(io.TextIOWrapper(file, "utf-8-sig", newline="")))
        header = next(rows, [])
        station, snapshot = header.index("station"), header.index("snapshot")
        for row in rows:
            if len(row) != len(header):
                raise csv.Error
            if (stated := claims.get((row[station], row[snapshot]))) is not None:
                cells = dict(zip(header, row, strict=True))
                values = {name: float(cells[name]) for name in {*BY_NAME, *stated} if cells.get(name)}
                if wrong := sorted(n for n in {*stated, *values} if not _same(stated.get(n), values.get(n))):
                    found.append(
                        f"{', '.join(wrong)} of snapshot {row[snapshot]} is not what its evidence gives"
                    )
    return found


def _lines(text: io.TextIOWrapper) -> Iterator[str]:
    while line := text.readline(_MAX_LINE):
        if len(line) == _MAX_LINE:
            raise csv.Error
        yield line


def _same(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return False
    return abs(one - other) <= _CSV_PRECISION * max(abs(one), abs(other)) + 1e-12
