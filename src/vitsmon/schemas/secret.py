"""A password or token in a configuration: written out, or kept in the environment or in a file."""

import os
from pathlib import Path
from typing import Self

from pydantic import SecretStr, model_validator

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import UserModel, read_text


class Secret(UserModel):
    """`"text"`, `{ env = "NAME" }` or `{ file = "/path" }`.

    It is looked up only when used, so that commands which do not need it run without it.
    """

    text: SecretStr | None = None
    env: str | None = None
    file: Path | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        if not isinstance(value, str | dict | Secret):
            raise ValueError('write it in quotes, or as { env = "NAME" } or { file = "/path" }')
        return {"text": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if sum(place is not None for place in (self.text, self.env, self.file)) != 1:
            raise ValueError("give either env or file")
        if self.file and not self.file.is_absolute():
            raise ValueError("the file of a secret needs an absolute path")
        return self

    def reveal(self) -> str:
        if self.text is not None:
            return self.text.get_secret_value()
        if self.file is not None:
            value, place = read_text(self.file).strip("\n"), f"the file {self.file}"
        else:
            value, place = os.environ.get(self.env or "", ""), f"the environment variable {self.env}"
        if not value:
            raise VitsmonError(f"{place} should hold a secret, but is empty or not set")
        return value
