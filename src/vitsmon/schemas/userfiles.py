"""Reads the files that people write, as their editors save them, and explains what is wrong in them."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from vitsmon.schemas.errors import VitsmonError

MAX_TEXT_BYTES = 4 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Model = TypeVar("Model", bound=BaseModel)


class UserModel(BaseModel):
    """A table that a person writes: unknown keys and non-finite numbers are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def detect_encoding(head: bytes) -> str:
    """The encoding that a file's first bytes show; UTF-8 when they show none."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) > 1 and (head[0] == 0) != (head[1] == 0):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return "utf-8"


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text, with plain newlines."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise VitsmonError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise VitsmonError(f"{path} is larger than the limit of {max_bytes >> 20} MB")
    try:
        text = data.decode(detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise VitsmonError(f"{path}: line {line} is not UTF-8 text; save the file as UTF-8") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise VitsmonError(f"{path} is nested too deeply") from None
    except ValueError as error:
        raise VitsmonError(f"{path} is not valid TOML: {error}{_syntax_hint(text, str(error))}") from None


def load_toml(path: Path, model: type[Model]) -> Model:
    return validated(read_toml(path), model, str(path))


def validated(data: object, model: type[Model], origin: str) -> Model:
    """`data` as a `model`, or an error that names the origin, the key and the likely typo."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key is also reported as a missing one; the misspelling is the cause.
        error = min(failure.errors(), key=lambda entry: entry["type"] != "extra_forbidden")
    key = ".".join(str(part) for part in error["loc"] if part != "[key]")
    if error["type"] == "extra_forbidden":
        problem = "unknown key" + suggestion(str(error["loc"][-1]), _keys(model, set()))
    else:
        problem = error["msg"].removeprefix("Value error, ")
    raise VitsmonError(": ".join(part for part in (origin, key, problem) if part))


def suggestion(word: str, known: Iterable[str]) -> str:
    """Text to append to an error about `word`; empty when nothing known is close to it."""
    close = difflib.get_close_matches(word.lower(), sorted(set(known) - {word}), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def _keys(annotation: object, seen: set[object]) -> Iterator[str]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in seen:
        seen.add(annotation)
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from _keys(field.annotation, seen)
    for argument in get_args(annotation):
        yield from _keys(argument, seen)


def _syntax_hint(text: str, message: str) -> str:
    place = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    if re.search(r"=\s*[-+]?\d+,\d", line):
        return "; write decimals with a point, not a comma"
    if re.search("[“”„‘’]", line):
        return "; use straight quotes"
    if re.search("[\u00a0\u200b\u2212]", line):
        return "; the line has a no-break space or a typographic minus"
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        return "; write true and false in lower case"
    if re.search(r'"[^"]*\\', line):
        return "; put text that has a backslash in single quotes"
    return ""
