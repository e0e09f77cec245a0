"""`vitsmon generate`."""

import sys
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from vitsmon.schemas.capture import BASEBAND_FORMATS, CaptureOptions
from vitsmon.schemas.names import COMPOSITE_SYSTEMS, MAC_SYSTEMS
from vitsmon.schemas.userfiles import validated


def register(app: typer.Typer) -> None:
    app.command()(generate)


def _fault(unit: str, text: str) -> Any:
    return typer.Option(metavar=unit, help=text, rich_help_panel="Faults", show_default=False)


def generate(
    context: typer.Context,
    file: Annotated[str, typer.Argument(help="Where to write raw samples, or - for standard output.")],
    system: Annotated[
        str,
        typer.Option(
            "--system", metavar="SYSTEM", help=f"One of {' '.join(COMPOSITE_SYSTEMS + MAC_SYSTEMS)}."
        ),
    ] = "pal",
    rate: Annotated[str, typer.Option(metavar="HZ", help="Samples per second.")] = "27M",
    format: Annotated[
        str, typer.Option("--format", metavar="FORMAT", help=f"One of {' '.join(BASEBAND_FORMATS)}.")
    ] = "s16",
    full_scale: Annotated[
        float, typer.Option(metavar="VOLTS", help="Volts spanned by the whole code range.")
    ] = 2.0,
    frames: Annotated[int, typer.Option(min=0, metavar="N", help="Frames to write; 0 never stops.")] = 8,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Chooses the noise.")] = 0,
    gain: Annotated[float | None, _fault("DB", "Gain of the whole signal.")] = None,
    nonlinearity: Annotated[float | None, _fault("PERCENT", "Slope at white against blanking.")] = None,
    diff_gain: Annotated[float | None, _fault("PERCENT", "Chroma gained at white.")] = None,
    diff_phase: Annotated[float | None, _fault("DEGREES", "Chroma lead at white.")] = None,
    chroma_gain: Annotated[float | None, _fault("PERCENT", "Chroma against luminance.")] = None,
    chroma_delay: Annotated[float | None, _fault("NS", "Chroma behind luminance.")] = None,
    echo: Annotated[float | None, _fault("PERCENT", "Size of one echo.")] = None,
    echo_delay: Annotated[float | None, _fault("NS", "Its delay; 1000 if left out.")] = None,
    tilt: Annotated[float | None, _fault("PERCENT", "Change of a step in its first 8 µs.")] = None,
    roll_off: Annotated[float | None, _fault("DB", "Gain at 4 MHz, such as -2.")] = None,
    snr: Annotated[float | None, _fault("DB", "Add white noise for this unweighted S/N.")] = None,
    hum: Annotated[float | None, _fault("PERCENT", "Hum, peak to peak.")] = None,
    hum_hz: Annotated[float | None, _fault("HZ", "Its frequency; 50 if left out.")] = None,
) -> None:
    """Write a standard signal with test lines, and with faults of a chosen size."""
    from vitsmon.signals.faults import Faults
    from vitsmon.signals.recording import Recording

    given = {name: value for name, value in context.params.items() if value is not None}
    faults = validated({name: given[name] for name in Faults.model_fields if name in given}, Faults, "faults")
    described = {"system": system, "rate": rate, "format": format, "full_scale": full_scale}
    recording = Recording(validated(described, CaptureOptions, "options"), faults, seed)
    with (
        suppress(BrokenPipeError),
        nullcontext(sys.stdout.buffer) if file == "-" else Path(file).open("wb") as out,
    ):
        recording.write(out, frames)
    if recording.clipped:
        print("vitsmon: the signal clips; give a larger --full-scale", file=sys.stderr)
    if file != "-":
        print(f"Wrote {frames} frames. Measure them with {recording.describe()}", file=sys.stderr)
