"""The CVBS file format: `.composite` samples (or `.y`, the luminance of a pair) with SQLite `.meta`."""

from pathlib import Path
from typing import Any

from vitsmon.probes.sources.formats import SAMPLE_FORMATS
from vitsmon.probes.sources.presets import preset_named
from vitsmon.probes.sources.raw import RawSource
from vitsmon.probes.sources.sidecar import first_row
from vitsmon.probes.sources.stream import ByteStream
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

_RAW_RATES = {"RAW_S16_28M": 28_636_360.0, "RAW_S16_40M": 40e6}
_TEN_BIT = {
    # The format, the size of a 10-bit step, and the 10-bit code stored as 0 (None: blanking).
    "CVBS_U10_4FSC": ("s16", 1, 0),
    "CVBS_U16_4FSC": ("u16", 64, 0),
    "CVBS_TPG21_4FSC": ("s16", 64, 508),
    "CVBS_S16_4FSC": ("s16", 32, None),
    "CVBS_S16_FSC": ("s16", 32, None),  # its name in earlier editions
}
_HIGHEST_LEGAL_CODE = 1019


def metadata_of(path: Path) -> Path | None:
    return next((each for each in map(path.with_suffix, (".meta", ".META")) if each.is_file()), None)


def open_cvbs(path: Path, options: CaptureOptions) -> RawSource:
    metadata = metadata_of(path)
    if metadata is None:
        raise VitsmonError(f"{path} needs {path.stem}.meta beside it, or --format and --rate")
    row = first_row(metadata, "cvbs_file")
    preset = preset_named(row.get("preset"), metadata)
    encoding, state = str(row.get("sample_encoding_preset")), str(row.get("signal_state_preset"))
    stated: dict[str, Any] = {"time_base_corrected": "_TBC_" in state}
    if encoding in _RAW_RATES:
        format_name, stated["rate"] = "s16", _RAW_RATES[encoding]
    elif encoding in _TEN_BIT:
        format_name, step, origin = _TEN_BIT[encoding]
        origin = preset.blanking_code if origin is None else origin
        stated["zero_code"] = None
        if state.startswith("STANDARD"):
            stated["rate"] = preset.rate
        if state.startswith("STANDARD_TBC"):  # the only states in which the format promises its levels
            stated["volts_per_code"] = preset.white_volts / (preset.white_code - preset.blanking_code) / step
        if step > 1:
            # Encoders clamp to 4..1019, but a PAL sync tip rightly sits at 4. Plain words have headroom.
            floor = 4 if preset.lines == 525 else 0
            stated |= {
                "clip_low": (floor - origin) * step,
                "clip_high": (_HIGHEST_LEGAL_CODE - origin) * step,
            }
    else:
        raise VitsmonError(f"{metadata}: the sample encoding {encoding[:40]!r} is unknown to this release")
    form = SAMPLE_FORMATS[format_name]
    digitiser = form.digitiser(str(path), options, **stated)
    source = RawSource(ByteStream.open(path), form, digitiser, find_rails="clip_high" not in stated)
    source.system = preset.system
    return source
