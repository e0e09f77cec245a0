"""A template as a person writes it, and how its shorthand becomes bands."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from vitsmon.schemas.catalogue import BY_NAME, Measurement
from vitsmon.schemas.limits.model import VERSION, Band, check_version
from vitsmon.schemas.userfiles import UserModel, suggestion

_LARGEST = 1e12

Number = Annotated[float, Field(strict=True, ge=-_LARGEST, le=_LARGEST)]


def _known_measurement(name: str) -> str:
    if name not in BY_NAME:
        raise ValueError(f"unknown measurement{suggestion(name, BY_NAME)}")
    return name


def _printable(name: str) -> str:
    if not name.isprintable() or name.endswith("\\"):  # it becomes an InfluxDB tag
        raise ValueError("a template's name has no control characters and does not end in a backslash")
    return name


def _lower_case(word: object) -> object:
    return word.strip().lower() if isinstance(word, str) else word


class WrittenBand(UserModel):
    """A bare number (held as `bound`), or a table with `min`, `max` or both."""

    min: Number | None = None
    max: Number | None = None
    bound: Number | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: object) -> object:
        if isinstance(value, bool) or not isinstance(value, int | float | dict):
            raise ValueError("write a number without quotes or unit, or a table like { min = -1, max = 2 }")
        if not isinstance(value, dict) and not abs(value) <= _LARGEST:
            raise ValueError(f"write a finite number of at most {_LARGEST:g}")
        return value if isinstance(value, dict) else {"bound": value}

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if (self.min is None and self.max is None) == (self.bound is None):
            raise ValueError("give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self

    def resolve(self, entry: Measurement, nominal: float | None, relative: bool) -> Band:
        """A bare number bounds the side on which the measurement gets worse."""
        if self.bound is None:
            return Band(min=self.min, max=self.max)
        if self.bound < 0 and (relative or nominal is not None or entry.worse != "lower"):
            raise ValueError("a bare number cannot be negative; write { min = …, max = … }")
        if nominal is None and entry.worse == "higher":
            return Band(max=self.bound)
        if nominal is None and entry.worse == "lower":
            return Band(min=0.0 - self.bound if relative else self.bound)
        centre = 0.0 if relative else entry.ideal if nominal is None else nominal
        if centre is None:
            raise ValueError(f"say what ± {self.bound:g} is around with `nominal`, or give min and max")
        return Band(min=round(centre - self.bound, 9), max=round(centre + self.bound, 9))


class WrittenLimit(UserModel):
    caution: WrittenBand | None = None
    alarm: WrittenBand | None = None
    nominal: Number | None = None
    against: Annotated[Literal["absolute", "baseline"] | None, BeforeValidator(_lower_case)] = None
    enabled: StrictBool = True

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, value: object) -> object:
        if not isinstance(value, dict):
            raise ValueError("write a table such as { caution = 2, alarm = 3 }")
        return value

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.enabled and self.caution is None and self.alarm is None:
            raise ValueError("give caution, alarm or both, or `enabled = false` to drop an inherited limit")
        if self.nominal is not None and self.against == "baseline":
            raise ValueError("a limit against the baseline has no nominal value")
        return self


class WrittenTemplate(UserModel):
    version: Annotated[int, Field(strict=True, ge=1), AfterValidator(check_version)] = VERSION
    name: Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_printable)] | None = None
    title: str = Field("", max_length=200)
    source: str = Field("", max_length=1000)
    checked: StrictBool = False
    extends: str | None = Field(None, min_length=1)
    limits: dict[Annotated[str, AfterValidator(_known_measurement)], WrittenLimit] = Field(
        default_factory=dict
    )

    @model_validator(mode="after")
    def _accountable(self) -> Self:
        if self.checked and not self.source.strip():
            raise ValueError("a checked template must name its source")
        if not self.limits and self.extends is None:
            raise ValueError("no limits: add a table such as [limits.diff_gain_pp], or `extends`")
        return self
