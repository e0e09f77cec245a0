"""A stored calibration: what a generator and digitiser read with nothing between them."""

import json
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.report import Report
from vitsmon.schemas.userfiles import UserModel, read_text, validated

_Name = Annotated[str, Field(max_length=64)]


class Reference(UserModel):
    version: Literal[1] = 1
    system: str = Field(max_length=16)
    readings: dict[_Name, tuple[float, float]] = Field(max_length=300, description="Value and uncertainty")
    curves: dict[_Name, Annotated[list[float], Field(max_length=200)]] = Field(max_length=20)

    @classmethod
    def of(cls, report: Report) -> "Reference":
        return cls(
            system=report.system or "",
            readings={name: (each.value, each.uncertainty) for name, each in report.measurements.items()},
            curves={
                name: [round(x, 5) for x in curve]
                for name, curve in (report.profiles | report.curves).items()
            },
        )


def load_reference(path: Path) -> Reference:
    try:
        data = json.loads(read_text(path))
    except (ValueError, RecursionError):
        raise VitsmonError(f"{path} is not JSON; make it with `vitsmon measure --save-reference`") from None
    version = data.get("version") if isinstance(data, dict) else None
    if isinstance(version, int) and version > 1:
        raise VitsmonError(f"{path} has the later format {version}; upgrade vitsmon")
    return validated(data, Reference, str(path))


def save_reference(reference: Reference, path: Path) -> None:
    path.write_text(reference.model_dump_json(indent=1) + "\n", encoding="utf-8")
