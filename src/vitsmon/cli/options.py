"""Options that several commands share, so that each is spelt and explained once."""

from pathlib import Path
from typing import Annotated, Any

import typer

from vitsmon.schemas.capture import BASEBAND_FORMATS, DIGITAL_FORMATS, IQ_FORMATS, CaptureOptions
from vitsmon.schemas.names import COMPOSITE_SYSTEMS, MAC_SYSTEMS
from vitsmon.schemas.userfiles import validated

DataDir = Annotated[Path, typer.Option("--data", metavar="DIR", help="The collector's data folder.")]
ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="The collector's configuration.")
]


def _capture(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, rich_help_panel="Capture", show_default=False)


Rate = Annotated[str | None, _capture("--rate", "HZ", "Samples per second: 28636363, 28.636e6 or 28.636M.")]
Format = Annotated[
    str | None,
    _capture(
        "--format",
        "FORMAT",
        f"Raw samples: {' '.join(BASEBAND_FORMATS)}; I/Q: {' '.join(IQ_FORMATS)}; "
        f"digital: {' '.join(DIGITAL_FORMATS)}. Not needed for a file with metadata.",
    ),
]
FullScale = Annotated[
    float | None, _capture("--full-scale", "VOLTS", "Volts spanned by the format's whole code range.")
]
System = Annotated[
    str | None,
    _capture("--system", "SYSTEM", f"{' '.join(COMPOSITE_SYSTEMS + MAC_SYSTEMS)}. Detected when left out."),
]
ClockPpm = Annotated[
    float | None, _capture("--clock-ppm", "PPM", "How far off the digitiser's clock may be; 200 if left out.")
]
Lines = Annotated[Path | None, _capture("--lines", "FILE", "Pinned lines and national test-line variants.")]
FullField = Annotated[
    bool | None, _capture("--full-field/--no-full-field", None, "Also measure test signals in the picture.")
]
Modulation = Annotated[str | None, _capture("--modulation", "am|fm", "Of an I/Q capture.")]
Carrier = Annotated[str | None, _capture("--carrier", "HZ", "Vision carrier against the tuned frequency.")]
Deviation = Annotated[str | None, _capture("--deviation", "HZ", "FM deviation for 1 V peak to peak.")]
Height = Annotated[int | None, _capture("--height", "LINES", "Lines of a raw UYVY frame: 576 or 480.")]


def capture_options(context: typer.Context, base: CaptureOptions | None = None) -> CaptureOptions:
    """The command's parameters that are named as fields of `CaptureOptions`, laid over `base`."""
    given = {
        name: value
        for name, value in context.params.items()
        if name in CaptureOptions.model_fields and value is not None
    }
    return validated({**(dict(base) if base else {}), **given}, CaptureOptions, "capture options")
