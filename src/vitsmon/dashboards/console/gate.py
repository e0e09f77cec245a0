"""Tells who is calling: a bearer token, a signed session cookie, or anyone while there are no credentials."""

import hmac
import logging
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from vitsmon.dashboards.console.accounts import (
    ANONYMOUS,
    FILE_NAME,
    Account,
    Accounts,
    Role,
    load_accounts,
    stretch,
)
from vitsmon.schemas.errors import VitsmonError

SESSION_SECONDS = 30 * 86_400
MAX_FAILURES = 10
FAILURE_SECONDS = 60
_MAX_CLIENTS = 4096

_log = logging.getLogger(__name__)


class TooManyAttemptsError(Exception):
    """This client must wait before it tries another password."""


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    signed_in: bool


class Gate:
    """Follows `access.json` as it changes, so that a removed user or token is out at once."""

    def __init__(self, data_dir: Path, loopback: bool, clock: Callable[[], float] = time.time) -> None:
        self._data_dir = data_dir
        self._clock = clock
        self._stamp = self._file_stamp()
        self._book = load_accounts(data_dir)
        # Once closed it stays so until a restart: losing the file must never let everyone in.
        self._open = loopback and not self._book.accounts
        self._attempts: OrderedDict[str, deque[float]] = OrderedDict()
        self._lock = threading.Lock()
        self._hashing = threading.Lock()

    @property
    def is_open(self) -> bool:
        self._refresh()
        return self._open

    def identify(self, token: str | None, session: str | None) -> Caller | None:
        if self.is_open:
            return Caller(ANONYMOUS, "operator", signed_in=False)
        account = self._book.with_token(token) if token else self._in_session(session or "")
        return Caller(account.name, account.role, signed_in=True) if account else None

    def sign_in(self, name: str, password: str, client: str) -> str | None:
        """A session for the cookie. A token serves as the password of its own name, for a wall screen."""
        self._refresh()
        attempts = self._count_attempt(client)
        account = self._book.named(name)
        with self._hashing:  # each takes 16 MB
            if account is None:
                stretch(password, "")  # an unknown name takes as long as a wrong password
                return None
            if not account.has_password(password) and self._book.with_token(password) != account:
                return None
        with self._lock:
            if attempts:
                attempts.pop()
        return self._session(account, int(self._clock()) + SESSION_SECONDS)

    def _session(self, account: Account, expires: int) -> str:
        claim = f"{account.name.encode().hex()}.{expires}"
        signed = f"{claim}.{account.digest}".encode()
        return f"{claim}.{hmac.new(self._book.session_key.encode(), signed, 'sha256').hexdigest()}"

    def _in_session(self, session: str) -> Account | None:
        try:
            name, expires, _ = session.split(".")
            account = self._book.named(bytes.fromhex(name).decode())
            if account is None or int(expires) < self._clock():
                return None
            genuine = hmac.compare_digest(session.encode(), self._session(account, int(expires)).encode())
        except ValueError:
            return None
        return account if genuine else None

    def _count_attempt(self, client: str) -> deque[float]:
        now = self._clock()
        with self._lock:
            attempts = self._attempts.setdefault(client, deque(maxlen=MAX_FAILURES))
            self._attempts.move_to_end(client)
            if len(self._attempts) > _MAX_CLIENTS:
                self._attempts.popitem(last=False)
            if len(attempts) == MAX_FAILURES and now - attempts[0] < FAILURE_SECONDS:
                raise TooManyAttemptsError
            attempts.append(now)
            return attempts

    def _refresh(self) -> None:
        with self._lock:
            stamp = self._file_stamp()
            if stamp == self._stamp:
                return
            self._stamp = stamp
            try:
                self._book = load_accounts(self._data_dir)
            except VitsmonError as error:
                _log.error("nobody can sign in: %s", error)
                self._book, self._open = Accounts(), False
            self._open = self._open and not self._book.accounts

    def _file_stamp(self) -> tuple[int, int, int] | None:
        try:
            status = (self._data_dir / FILE_NAME).stat()
        except OSError:
            return None
        return status.st_ino, status.st_ctime_ns, status.st_size
