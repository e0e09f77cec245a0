"""Measures a capture: the probe's cutter and the collector's analytics, in one process."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np

from vitsmon.analytics.analyse import analyse
from vitsmon.analytics.reference import against
from vitsmon.meter.average import Average
from vitsmon.meter.blocks import Block, Progress, cut_blocks, period_of
from vitsmon.probes.source import Source
from vitsmon.probes.sources import from_array, open_capture
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.reference import Reference, load_reference
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.userfiles import validated

Capture = str | PathLike[str] | Array

SHORTEST_PERIOD = 0.04


@dataclass(frozen=True)
class Measured:
    report: Report
    snapshot: Snapshot
    """The one that gave the most readings, for drawing."""


def measure(capture: Capture, *, reference: Capture | None = None, **options: Any) -> Report:
    """What `vitsmon measure` prints, from a path or a numpy array of samples.

    The other keywords are the capture options, such as `rate`, `format`, `full_scale` and `system`.
    Raises `NoSignalError` if the capture holds no video, and `VitsmonError` if it cannot be read.
    """
    checked = validated(options, CaptureOptions, "capture options")
    report = measure_capture(capture, checked).report
    return report if reference is None else against(report, reference_from(reference, checked))


def measure_every(capture: Capture, seconds: float, **options: Any) -> Iterator[tuple[float, Report]]:
    """The start of each period of `seconds`, and its report. One without video has `no_signal` set."""
    return measure_series(capture, validated(options, CaptureOptions, "capture options"), seconds)


def reference_from(capture: Capture, options: CaptureOptions) -> Reference:
    """From a capture made with the same options, or from a saved reference."""
    if not isinstance(capture, np.ndarray) and Path(capture).suffix.lower() == ".json":
        return load_reference(Path(capture))
    return Reference.of(measure_capture(capture, options).report)


def measure_capture(capture: Capture, options: CaptureOptions, progress: Progress | None = None) -> Measured:
    with open_any(capture, options) as source:
        try:
            blocks = cut_blocks(source, options, progress=progress)
            return _join(_until_interrupted(blocks) if source.live else blocks)
        except NoSignalError as error:
            raise type(error)(f"{source.name}: {error}") from None


def measure_series(
    capture: Capture, options: CaptureOptions, every: float, progress: Progress | None = None
) -> Iterator[tuple[float, Report]]:
    if not SHORTEST_PERIOD <= every < 1e9:
        raise VitsmonError(f"a series needs periods of at least one frame, {SHORTEST_PERIOD} s")
    with open_any(capture, options) as source:
        blocks = cut_blocks(source, options, every, progress)
        for period, group in groupby(blocks, lambda block: period_of(block.seconds, every)):
            try:
                report = _join(group).report
            except NoSignalError as error:
                report = Report(no_signal=str(error))
            yield round(period * every, 6), report


def open_any(capture: Capture, options: CaptureOptions) -> Source:
    return (
        from_array(capture, options)
        if isinstance(capture, np.ndarray)
        else open_capture(fspath(capture), options)
    )


def _until_interrupted(blocks: Iterator[Block]) -> Iterator[Block]:
    """A device has no end of its own, so Ctrl-C is its end."""
    with suppress(KeyboardInterrupt):
        yield from blocks


def _join(blocks: Iterable[Block]) -> Measured:
    averages: dict[str | None, Average] = {}
    richest: dict[str | None, tuple[int, Snapshot]] = {}
    failure = None
    for block in blocks:
        if isinstance(block.result, NoSignalError):
            failure = failure or block.result
            continue
        report = analyse(block.result)
        if report.no_signal:
            failure = failure or NoSignalError(report.no_signal)
            continue
        averages.setdefault(report.system, Average(report.system)).add(report)
        if len(report.measurements) > richest.get(report.system, (-1,))[0]:
            richest[report.system] = (len(report.measurements), block.result)
    if not averages:
        raise failure or NoSignalError("there are no samples")
    main = max(averages.values(), key=lambda average: average.frames)
    report = main.report()
    notes = [
        f"{other.frames} frames of {other.system} were left out."
        for other in averages.values()
        if other is not main
    ]
    if failure:
        notes.append(f"Part of the capture was left out ({failure}).")
    return Measured(report.model_copy(update={"notes": [*report.notes, *notes]}), richest[main.system][1])
