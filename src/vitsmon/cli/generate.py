"""`vitsmon generate`."""

import sys
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from vitsmon.schemas.capture import BASEBAND_FORMATS, IQ_FORMATS, CaptureOptions
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.names import COMPOSITE_SYSTEMS, MAC_SYSTEMS
from vitsmon.schemas.userfiles import validated

if TYPE_CHECKING:
    from vitsmon.signals.composite import Programme


def register(app: typer.Typer) -> None:
    app.command()(generate)


def _in_panel(panel: str, unit: str | None, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=unit, help=text, rich_help_panel=panel, show_default=False)


_signal, _fault, _radio = (partial(_in_panel, panel) for panel in ("Signal", "Faults", "Radio (I/Q formats)"))


def generate(
    context: typer.Context,
    file: Annotated[
        str | None, typer.Argument(help="Where to write raw samples, or - for standard output.")
    ] = None,
    system: Annotated[
        str,
        typer.Option(
            "--system", metavar="SYSTEM", help=f"One of {' '.join(COMPOSITE_SYSTEMS + MAC_SYSTEMS)}."
        ),
    ] = "pal",
    rate: Annotated[str, typer.Option(metavar="HZ", help="Samples per second.")] = "27M",
    format: Annotated[
        str,
        typer.Option("--format", metavar="FORMAT", help=f"One of {' '.join(BASEBAND_FORMATS + IQ_FORMATS)}."),
    ] = "s16",
    full_scale: Annotated[
        float, typer.Option(metavar="VOLTS", help="Volts spanned by the whole code range.")
    ] = 2.0,
    frames: Annotated[int, typer.Option(min=0, metavar="N", help="Frames to write; 0 never stops.")] = 8,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Chooses the noise.")] = 0,
    picture: Annotated[
        str | None, _signal("NAME", "The full-field pattern; colour bars if left out.")
    ] = None,
    list_pictures: Annotated[bool, _signal(None, "Print the system's patterns.", "--list")] = False,
    picture_level: Annotated[
        Literal["low", "high"] | None,
        _signal(None, "Put four black or white lines after each of the pattern's."),
    ] = None,
    line: Annotated[
        list[str] | None, _signal("N=SIGNAL", "Put a test signal, teletext or quiet on a line.")
    ] = None,
    lines: Annotated[Path | None, _signal("FILE", "Also insert the lines that this file pins.")] = None,
    no_test_lines: Annotated[
        bool, _signal(None, "Leave out the usual test lines.", "--no-test-lines")
    ] = False,
    monochrome: Annotated[bool, _signal(None, "Leave out burst and chroma.", "--monochrome")] = False,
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
    modulation: Annotated[Literal["am", "fm"] | None, _radio(None, "AM if left out.")] = None,
    standard: Annotated[str | None, _radio("NAME", "One of b/g i d/k m/n l.")] = None,
    carrier: Annotated[str | None, _radio("HZ", "Vision carrier against the tuned frequency.")] = None,
    icpm: Annotated[float | None, _radio("DEGREES", "Carrier phase at white.")] = None,
    sound_ratio: Annotated[float | None, _radio("DB", "Sound carrier against vision.")] = None,
    deviation: Annotated[str | None, _radio("HZ", "FM deviation for 1 V peak to peak.")] = None,
) -> None:
    """Write a standard signal with test lines, and with faults of a chosen size."""
    from vitsmon.signals.faults import Faults
    from vitsmon.signals.off_air import Transmission
    from vitsmon.signals.pictures import pictures
    from vitsmon.signals.recording import Recording
    from vitsmon.signals.systems import SYSTEMS

    given = {name: value for name, value in context.params.items() if value is not None}
    faults = validated({name: given[name] for name in Faults.model_fields if name in given}, Faults, "faults")
    radio = {name: given[name] for name in Transmission.model_fields if name in given}
    described = {"system": system, "rate": rate, "format": format, "full_scale": full_scale}
    options = validated(described, CaptureOptions, "options")
    programme = None
    if options.system in SYSTEMS:
        if list_pictures:
            print("\n".join(pictures(SYSTEMS[options.system])))
            return
        programme = _programme(options.system, given)
    elif picture or list_pictures or picture_level or line or lines or no_test_lines or monochrome:
        raise VitsmonError("the signal options are for composite video")
    if file is None:
        raise VitsmonError("name the FILE to write, or - for standard output")
    transmission = validated(radio, Transmission, "radio options") if radio else None
    recording = Recording(options, faults, seed, programme, transmission)
    with (
        suppress(BrokenPipeError),
        nullcontext(sys.stdout.buffer) if file == "-" else Path(file).open("wb") as out,
    ):
        recording.write(out, frames)
    if recording.clipped:
        print("vitsmon: the signal clips; give a larger --full-scale", file=sys.stderr)
    if file != "-":
        print(f"Wrote {frames} frames. Measure them with {recording.describe()}", file=sys.stderr)


def _programme(system: str, given: dict[str, Any]) -> "Programme":
    from vitsmon.signals.lineplan import IGNORE, load_line_plan
    from vitsmon.signals.programmes import make_programme

    plan = load_line_plan(Path(given["lines"]) if "lines" in given else None)
    lines = {number: name for number, name in plan.pins.items() if name != IGNORE}
    for text in given.get("line", ()):
        number, _, name = text.partition("=")
        if not (number.isascii() and number.isdigit() and name):
            raise VitsmonError(f"--line takes a number and a signal, such as 19=itu-17, not {text!r}")
        lines[int(number)] = name
    return make_programme(
        system,
        given.get("picture", "bars").lower(),
        test_lines=not given["no_test_lines"],
        lines=lines,
        plan=plan,
        picture_level=given.get("picture_level"),
        colour=not given["monochrome"],
    )
