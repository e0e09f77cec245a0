"""`vitsmon digital`: test signals for 4:2:2 paths, and the check of what comes out."""

import json
import sys
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Annotated

import typer

from vitsmon.schemas.capture import DIGITAL_FORMATS, CaptureOptions
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.userfiles import validated

Format = Annotated[
    str | None,
    typer.Option("--format", metavar="uyvy|y4m", help="The file's format, if its name does not say."),
]
Height = Annotated[
    int | None,
    typer.Option("--height", "--lines", metavar="576|480", help="Lines in a frame; 576 by default."),
]


def generate(
    signal: Annotated[
        str, typer.Argument(metavar="SIGNAL", help="A number from 1 to 17, or a name such as bars-75.")
    ],
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A .uyvy or .y4m file, or - for standard output.")
    ],
    frames: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            help="Frames to write; 0 feeds a pipe without end. By default 25, or one whole "
            "cycle of signal 2.",
        ),
    ] = None,
    format: Format = None,
    height: Height = None,
) -> None:
    """Write a test signal of CCIR Report 1212, or colour bars."""
    from vitsmon.schemas.digital import FRAME_RATES
    from vitsmon.signals.digital import encode_frames, find_pattern

    pattern, options, path = find_pattern(signal), _options(format, height), Path(file)
    regular = file != "-" and (path.is_file() or not path.exists())
    container = options.format or path.suffix.lower()[1:]
    if container not in DIGITAL_FORMATS and regular:
        raise VitsmonError(f"{file} must end in .uyvy or .y4m, or else give --format")
    if frames == 0 and regular:
        raise VitsmonError("--frames 0 never ends, so it needs a pipe, not a file")
    if file == "-" and sys.stdout.isatty():
        raise VitsmonError("standard output is a terminal; give a file or a pipe")
    lines = options.height or 576
    if frames is None:
        frames = round(2 * pattern.black_seconds * FRAME_RATES[lines]) or 25
    chunks = encode_frames(pattern, frames or None, "y4m" if container == "y4m" else "uyvy", lines)
    with suppress(BrokenPipeError), nullcontext(sys.stdout.buffer) if file == "-" else path.open("wb") as out:
        out.writelines(chunks)


def check(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Raw UYVY or Y4M: a file, a FIFO, or - for standard input.")
    ],
    signal: Annotated[
        str | None, typer.Option(metavar="NAME", help="The signal that was sent. Recognised when left out.")
    ] = None,
    frames: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Stop after this many frames.")
    ] = None,
    limits: Annotated[
        str | None,
        typer.Option(metavar="TEMPLATE", help="Judge the readings; exit with 1 if one is in alarm."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    format: Format = None,
    height: Height = None,
) -> None:
    """Recognise the test signal at the end of a path, and say what the path did to it."""
    from dataclasses import replace

    from vitsmon.analytics import digital
    from vitsmon.analytics.limits import judge, worst_status
    from vitsmon.probes.digital import cut_whole, open_frames
    from vitsmon.schemas.limits import load_template
    from vitsmon.signals.digital import find_pattern

    expected = find_pattern(signal) if signal else None
    template = load_template(limits) if limits else None
    with open_frames(file, _options(format, height)) as source:
        result = digital.check(cut_whole(source, frames), expected)
    if source.leftover:
        print(f"vitsmon: {source.name} ends {source.leftover} bytes into a frame, left out", file=sys.stderr)
    if result.report.no_signal:
        raise NoSignalError(f"{result.report.no_signal}; if you know which was sent, give --signal")
    if template:
        result = replace(result, report=judge(result.report, template))
    print(json.dumps(result.to_json(), indent=2) if as_json else result.in_words())
    if worst_status(result.report) == "alarm":
        raise typer.Exit(1)


def list_signals() -> None:
    """List the test signals by number and name."""
    from vitsmon.signals.digital import PATTERNS

    for pattern in PATTERNS:
        print(f"{pattern.number or '':>2}  {pattern.name}")


def _options(format: str | None, height: int | None) -> CaptureOptions:
    if format and format.lower() not in DIGITAL_FORMATS:
        raise VitsmonError(f"--format must be {' or '.join(DIGITAL_FORMATS)}")
    return validated({"format": format, "height": height}, CaptureOptions, "")


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Test digital 4:2:2 paths.")
    group.command()(generate)
    group.command()(check)
    group.command("list")(list_signals)
    app.add_typer(group, name="digital")
