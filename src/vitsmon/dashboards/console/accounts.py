"""Who may use the console and its API: the users and tokens in a data folder's `access.json`."""

import fcntl
import hashlib
import hmac
import os
import secrets
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from vitsmon.collector.private import write_private
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import read_text, suggestion

FILE_NAME = "access.json"
FORMAT_VERSION = 1
MIN_PASSWORD_LENGTH = 8
MAX_PASSWORD_LENGTH = 1024
MAX_NAME_LENGTH = 64
ANONYMOUS = "local"
"""Whom the operator log names while there are no credentials."""

Role = Literal["viewer", "operator"]


class Account(BaseModel):
    """A user, whose digest is the scrypt of a password, or a token, whose digest is its SHA-256."""

    name: str
    kind: Literal["user", "token"]
    role: Role
    created: float
    salt: str = Field("", pattern="^([0-9a-f]{2})*$")
    digest: str = Field(pattern="^[0-9a-f]{64}$")

    def has_password(self, password: str) -> bool:
        return hmac.compare_digest(stretch(password, self.salt), self.digest) and self.kind == "user"


class _Versioned(BaseModel):
    version: int = FORMAT_VERSION


class Accounts(_Versioned):
    session_key: str = Field(default_factory=lambda: secrets.token_hex(32))
    accounts: list[Account] = Field(default_factory=list)

    def named(self, name: str) -> Account | None:
        return next((account for account in self.accounts if account.name == name), None)

    def with_token(self, token: str) -> Account | None:
        digest = _token_digest(token)
        tokens = (account for account in self.accounts if account.kind == "token")
        return next((account for account in tokens if hmac.compare_digest(account.digest, digest)), None)


def load_accounts(data_dir: Path) -> Accounts:
    path = data_dir / FILE_NAME
    if not path.exists():
        return Accounts()
    text = read_text(path)
    try:
        if (version := _Versioned.model_validate_json(text).version) != FORMAT_VERSION:
            raise VitsmonError(f"{path} has format {version}, unknown to this release; upgrade vitsmon")
        return Accounts.model_validate_json(text, extra="forbid")
    except ValidationError as failure:
        problem = failure.errors()[0]["msg"]
        raise VitsmonError(
            f"{path} is damaged ({problem}); restore it, or remove it and start over"
        ) from None


def set_user(data_dir: Path, name: str, role: Role, password: str) -> None:
    """Add a user, or change one's role and password. A change ends that user's sessions."""
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        raise VitsmonError(f"a password has {MIN_PASSWORD_LENGTH} to {MAX_PASSWORD_LENGTH} characters")
    if not password.isprintable():
        raise VitsmonError("a password is one line, with no control or invisible characters")
    _check_name(name)
    with _editing(data_dir) as book:
        if old := book.named(name):
            if old.kind != "user":
                raise VitsmonError(f"{name!r} is the name of a token; choose another, or remove that first")
            if old.role == role and old.has_password(password):
                return
            book.accounts.remove(old)
        salt = secrets.token_hex(16)
        digest = stretch(password, salt)
        book.accounts.append(
            Account(name=name, kind="user", role=role, created=time.time(), salt=salt, digest=digest)
        )


def add_token(data_dir: Path, name: str, role: Role) -> str:
    """A new token. Only its digest is kept, so it cannot be shown again."""
    _check_name(name)
    token = "vitsmon_" + secrets.token_urlsafe(32)
    with _editing(data_dir) as book:
        if old := book.named(name):
            raise VitsmonError(f"there is already a {old.kind} named {name!r}; remove that first")
        book.accounts.append(
            Account(name=name, kind="token", role=role, created=time.time(), digest=_token_digest(token))
        )
    return token


def remove_account(data_dir: Path, name: str) -> None:
    book = load_accounts(data_dir)
    if book.named(name) is None:
        known = (account.name for account in book.accounts)
        raise VitsmonError(f"there is no user or token named {name!r}{suggestion(name, known)}")
    with _editing(data_dir) as book:
        book.accounts = [account for account in book.accounts if account.name != name]


def read_password(path: Path) -> str:
    return read_text(path).strip()


def adopt_environment(data_dir: Path) -> None:
    """Make the users `operator` and `viewer` from `VITSMON_<ROLE>_PASSWORD` or `…_PASSWORD_FILE`."""
    role: Role
    for role in ("operator", "viewer"):
        variable = f"VITSMON_{role.upper()}_PASSWORD"
        file = os.environ.get(f"{variable}_FILE")
        if file or os.environ.get(variable):
            try:
                set_user(data_dir, role, role, read_password(Path(file)) if file else os.environ[variable])
            except VitsmonError as error:
                raise VitsmonError(f"{variable}{'_FILE' if file else ''}: {error}") from None


def stretch(password: str, salt: str) -> str:
    # One form, since an accent typed on a phone and one saved on a Mac are different code points.
    text = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return hashlib.scrypt(text, salt=bytes.fromhex(salt), n=1 << 14, r=8, p=5, dklen=32).hex()


def _token_digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _check_name(name: str) -> None:
    if not (1 <= len(name) <= MAX_NAME_LENGTH and name.isprintable() and name == name.strip()):
        raise VitsmonError(f"a name has 1 to {MAX_NAME_LENGTH} printable characters, and no space at an end")
    if name == ANONYMOUS:
        raise VitsmonError(f"the name {ANONYMOUS!r} stands for someone who did not sign in; choose another")


@contextmanager
def _editing(data_dir: Path) -> Iterator[Accounts]:
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = os.open(data_dir, os.O_RDONLY)
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        book = load_accounts(data_dir)
        yield book
        write_private(data_dir / FILE_NAME, book.model_dump_json(indent=1).encode() + b"\n")
    finally:
        os.close(folder)
