"""`vitsmon measure`."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from vitsmon.cli import options as shared
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.report import Report


def register(app: typer.Typer) -> None:
    app.command()(measure)


def measure(
    context: typer.Context,
    capture: Annotated[str, typer.Argument(help="A file, a FIFO, a device, or - for standard input.")],
    rate: shared.Rate = None,
    format: shared.Format = None,
    full_scale: shared.FullScale = None,
    system: shared.System = None,
    clock_ppm: shared.ClockPpm = None,
    lines: shared.Lines = None,
    full_field: shared.FullField = None,
    modulation: shared.Modulation = None,
    carrier: shared.Carrier = None,
    deviation: shared.Deviation = None,
    height: shared.Height = None,
    limits: Annotated[
        str | None, typer.Option(metavar="TEMPLATE", help="Judge against a shipped template or a file.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON; with --every, JSON Lines.")] = False,
    every: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Print a series, as CSV unless --json is given.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the signals to a PNG, SVG or PDF.")
    ] = None,
) -> None:
    """Measure a capture, averaging over every good frame."""
    from vitsmon.meter import output
    from vitsmon.meter.captures import measure_capture, measure_series
    from vitsmon.meter.verdict import Verdict

    options = shared.capture_options(context)
    verdict = Verdict(limits)
    if every is not None:
        if plot:
            raise VitsmonError("--plot draws one set of readings, so it does not go with --every")
        with _progress_bar(shown=not sys.stdout.isatty()) as progress:
            series = _needing_video(measure_series(capture, options, every, progress))
            judged = ((seconds, verdict.judge(report)) for seconds, report in series)
            (output.write_json_lines if as_json else output.write_csv)(judged, sys.stdout)
    else:
        if plot:
            from vitsmon.dashboards import plots

            plots.check_plot_path(plot)
        with _progress_bar(shown=True) as progress:
            measured = measure_capture(capture, options, progress)
        report = verdict.judge(measured.report)
        if as_json:
            print(json.dumps(report.to_json(), indent=2, allow_nan=False))
        else:
            output.print_report(report, sys.stdout)
        if plot:
            from vitsmon.analytics.analyse import views

            plots.save_plot(views(measured.snapshot), f"{Path(capture).name}: {report.system}", plot)
    for remark in verdict.remarks():
        print(remark, file=sys.stderr)
    raise typer.Exit(int(verdict.broken))


def _needing_video(series: Iterator[tuple[float, Report]]) -> Iterator[tuple[float, Report]]:
    reason, any_video = None, False
    for seconds, report in series:
        reason, any_video = reason or report.no_signal, any_video or not report.no_signal
        yield seconds, report
    if not any_video:
        raise NoSignalError(reason)


@contextmanager
def _progress_bar(shown: bool) -> Iterator[Callable[[int, int | None], None] | None]:
    if not (shown and sys.stderr.isatty()):
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Measuring", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
