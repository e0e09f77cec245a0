"""A test line as a list of elements. The same shape holds a nominal signal and one found in a capture."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from vitsmon.schemas.userfiles import UserModel

ElementKind = Literal[
    "bar",
    "flag",
    "tread",
    "level",
    "blanking",
    "luma-reference",
    "black-reference",
    "pulse",
    "chroma-pulse",
    "subcarrier",
    "packet",
    "ramp",
    "sinc",
]
FLAT_KINDS = frozenset({"bar", "flag", "tread", "level", "luma-reference", "black-reference"})
"""Stretches of steady luminance. The line is at blanking wherever there is none."""


class Element(UserModel):
    kind: ElementKind
    start: float = Field(ge=8, le=64, description="µs after the leading sync edge; a pulse's foot")
    end: float = Field(ge=8, le=64)
    level: float = Field(1.0, ge=-1.5, le=1.5, description="Of white; peak to peak for a sine wave")
    mhz: float | None = Field(None, ge=0.2, le=7, description="The colour subcarrier when left out")
    degrees: float = Field(0.0, description="Subcarrier phase from the B−Y axis")
    slack: float = Field(1.4, ge=0, le=6, description="How many µs the element may be from its place")

    @model_validator(mode="after")
    def _is_measurable(self) -> Self:
        if self.end - self.start < (0.1 if self.kind == "pulse" else 1.0):
            raise ValueError("an element must end at least 1 µs (a pulse: 0.1 µs) after it starts")
        if self.kind in ("packet", "sinc") and self.mhz is None:
            raise ValueError(f"a {self.kind} needs `mhz`")
        if self.level == 0 and self.kind not in ("blanking", "level", "flag", "black-reference"):
            raise ValueError(f"a {self.kind} needs a `level` other than 0")
        return self

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    def moved(self, start: float, end: float, **changes: float) -> "Element":
        """The element where it was found, which is kept inside the line."""
        start = min(max(start, 8.0), 63.0)
        end = min(max(end, start + min(self.end - self.start, 1.001)), 64.0)
        return self.model_copy(update={"start": round(start, 4), "end": round(end, 4), **changes})


class Layout(UserModel):
    """What one line carries."""

    name: str
    elements: tuple[Element, ...] = Field((), max_length=48)

    @field_validator("name")
    @classmethod
    def _is_one_word(cls, name: str) -> str:
        if not re.fullmatch(r"[\w.+-]{1,40}", name):
            raise ValueError("a signal's name has 1 to 40 letters, digits, dots or hyphens, and no spaces")
        return name

    def of_kind(self, kind: ElementKind) -> list[Element]:
        return [element for element in self.elements if element.kind == kind]


class Signal(Layout):
    """A test line as its standard, or a user's file, describes it."""

    lines: Literal[525, 625]
    needs_chroma: bool = Field(False, description="Its luminance alone could be picture")
