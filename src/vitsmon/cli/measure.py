"""`vitsmon measure`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from vitsmon.cli import options as shared
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.report import Report


def register(app: typer.Typer) -> None:
    app.command()(measure)


def _line_up(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Line-up", show_default=False)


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
    reference: Annotated[
        Path | None, _line_up("CAPTURE", "Give readings against this earlier capture, or a saved reference.")
    ] = None,
    save_reference: Annotated[Path | None, _line_up("FILE.json", "Save the readings as a reference.")] = None,
    incident: Annotated[
        Path | None, _line_up("CAPTURE", "Measure return loss: the main capture is this one's reflection.")
    ] = None,
) -> None:
    """Measure a capture, averaging over every good frame."""
    from vitsmon.analytics.reference import against
    from vitsmon.meter import captures, output
    from vitsmon.meter.reflection import measure_reflection
    from vitsmon.meter.verdict import Verdict
    from vitsmon.schemas import reference as references

    _refuse_clashes(context)
    options, verdict = shared.capture_options(context), Verdict(limits)
    if plot:
        from vitsmon.dashboards.plots import check_plot_path

        check_plot_path(plot)
    calibration = captures.reference_from(reference, options) if reference else None

    def finished(report: Report) -> Report:
        if calibration and report.system not in (None, calibration.system):
            raise VitsmonError(f"the reference is {calibration.system}, but the capture is {report.system}")
        return verdict.judge(against(report, calibration) if calibration else report)

    show = output.print_json if as_json else output.print_report
    if incident:
        show(finished(measure_reflection(capture, incident, options)), sys.stdout)
    elif every is not None:
        with _progress_bar(shown=not sys.stdout.isatty()) as progress:
            series = _needing_video(captures.measure_series(capture, options, every, progress))
            write = output.write_json_lines if as_json else output.write_csv
            write(((seconds, finished(report)) for seconds, report in series), sys.stdout)
    else:
        with _progress_bar(shown=True) as progress:
            measured = captures.measure_capture(capture, options, progress)
        show(finished(measured.report), sys.stdout)
        if save_reference:
            references.save_reference(references.Reference.of(measured.report), save_reference)
        if plot:
            from vitsmon.analytics.analyse import views
            from vitsmon.dashboards.plots import save_plot

            save_plot(views(measured.snapshot), f"{Path(capture).name}: {measured.report.system}", plot)
    for remark in verdict.remarks():
        print(remark, file=sys.stderr)
    raise typer.Exit(int(verdict.broken))


def _refuse_clashes(context: typer.Context) -> None:
    given = {name for name, value in context.params.items() if value is not None}
    for mode in given & {"every", "incident"}:
        for other in sorted(given & {"every", "incident", "plot", "save_reference"} - {mode}):
            raise VitsmonError(f"--{other.replace('_', '-')} does not go with --{mode}")
    if "save_reference" in given and Path(context.params["save_reference"]).suffix.lower() != ".json":
        raise VitsmonError("end the name after --save-reference in .json")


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
