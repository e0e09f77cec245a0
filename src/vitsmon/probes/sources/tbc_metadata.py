"""What the JSON or SQLite file beside a `.tbc` says about its geometry and levels."""

from pathlib import Path

from pydantic import AliasChoices, BaseModel, ConfigDict, Field

from vitsmon.probes.sources.presets import Preset, preset_named
from vitsmon.probes.sources.sidecar import first_row, json_member
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import validated

_USUAL_WHITE = {625: 54016, 525: 51200}
_USUAL_BLACKS = {625: (16384,), 525: (15360, 18048)}


class Parameters(BaseModel):
    """Named as in the JSON metadata, and as in the SQLite metadata."""

    model_config = ConfigDict(allow_inf_nan=False)

    system: str | None = None
    is_pal: bool = Field(False, validation_alias="isSourcePal")
    width: int = Field(ge=256, le=8192, validation_alias=AliasChoices("fieldWidth", "field_width"))
    height: int = Field(validation_alias=AliasChoices("fieldHeight", "field_height"))
    white: float = Field(validation_alias=AliasChoices("white16bIre", "white_16b_ire"))
    black: float = Field(validation_alias=AliasChoices("black16bIre", "black_16b_ire"))
    blanking: float | None = Field(None, validation_alias=AliasChoices("blanking16bIre", "blanking_16b_ire"))
    subcarrier_locked: bool = Field(
        False, validation_alias=AliasChoices("isSubcarrierLocked", "is_subcarrier_locked")
    )


def metadata_of(path: Path) -> Path | None:
    candidates = (Path(f"{path}{suffix}") for suffix in (".db", ".json", ".DB", ".JSON"))
    return next((each for each in candidates if each.is_file()), None)


def read_metadata(path: Path) -> tuple[Parameters, Preset]:
    metadata = metadata_of(path)
    if metadata is None:
        raise VitsmonError(f"{path} needs its metadata beside it: {path.name}.json or {path.name}.db")
    is_json = metadata.suffix.lower() == ".json"
    stated = json_member(metadata, "videoParameters") if is_json else first_row(metadata, "capture")
    video = validated(stated, Parameters, str(metadata))
    preset = preset_named(video.system or ("pal" if video.is_pal else "ntsc"), metadata)
    if video.height != preset.lines // 2 + 1:
        raise VitsmonError(f"{metadata}: a field of {video.height} rows does not fit {preset.system}")
    return _without_headroom(video, preset), preset


def _without_headroom(video: Parameters, preset: Preset) -> Parameters:
    """vhs-decode states white higher and black lower than they are, both by its `--level_adjust`."""
    white = _USUAL_WHITE[preset.lines]
    headroom = video.white / white - 1
    for black in _USUAL_BLACKS[preset.lines]:
        if 0 < headroom < 1 and abs(video.black - black * (1 - headroom)) < 0.002 * black:
            return video.model_copy(update={"white": white, "black": black, "blanking": None})
    return video
