"""An instrument view as plain data, which the console and the plot files both draw."""

from typing import Literal

from pydantic import BaseModel, Field


class Trace(BaseModel):
    label: str
    x: list[float]
    y: list[float]
    style: Literal["line", "points", "line-points", "mask"] = Field(
        "line", description="A mask is a limit or graticule, drawn dashed"
    )


class Density(BaseModel):
    """A two-dimensional histogram, such as an eye. Row 0 is the lowest y."""

    x_range: tuple[float, float]
    y_range: tuple[float, float]
    counts: list[list[int]]


class View(BaseModel):
    """A trace's x values rise, except in a `square` view, where it may be any path."""

    id: str = Field(description="Such as `line-17`, `pulse`, `vectorscope` or `eye`")
    title: str
    x_label: str
    y_label: str
    traces: list[Trace] = Field(default_factory=list)
    density: Density | None = None
    square: bool = Field(False, description="Both axes have one scale, as on a vectorscope")
    y_range: tuple[float, float] | None = Field(None, description="What to show at first")
