"""The SQLite file: a connection for each thread, transactions, and upgrades of its tables."""

import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vitsmon.collector.store.records import StoreError
from vitsmon.collector.store.schema import MIGRATIONS

_APPLICATION_ID = int.from_bytes(b"VITS")
_BUSY_SECONDS = 10
_CHECKPOINT_PAGES = 4000


class Database:
    def __init__(self, path: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
        self.path = path
        self.on_rollback: list[Callable[[], None]] = []
        self._local = threading.local()
        # Threads queue here, because SQLite's own lock is polled and would starve an operator.
        self._writing = threading.RLock()
        self._migrate(migrations)

    def all(self, sql: str, *parameters: object) -> list[Any]:
        try:
            return self._connection().execute(sql, parameters).fetchall()
        except sqlite3.DatabaseError as error:
            raise self._failure(error) from None

    def one(self, sql: str, *parameters: object) -> Any:
        """The first row, or None."""
        return next(iter(self.all(sql, *parameters)), None)

    def change(self, sql: str, *parameters: object) -> sqlite3.Cursor:
        """Write, in the transaction that is open or else in one of its own."""
        connection = self._connection()
        if connection.in_transaction:
            return connection.execute(sql, parameters)
        with self.transaction():
            return connection.execute(sql, parameters)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of the block's changes reach the disk, or none does. A nested block joins the outer one."""
        with self._writing, self._begun("BEGIN IMMEDIATE"):
            yield

    @contextmanager
    def consistent(self) -> Iterator[None]:
        """The block's queries all see the same moment."""
        with self._begun("BEGIN"):
            yield

    def shrink(self) -> None:
        """Give the file system back some of the room that expired data has left."""
        with self._writing:
            try:
                self._connection().executescript(
                    "PRAGMA incremental_vacuum(256); PRAGMA wal_checkpoint(PASSIVE)"
                )
            except sqlite3.DatabaseError as error:
                raise self._failure(error) from None

    def close(self) -> None:
        """Close this thread's connection. Those of other threads close when the threads end."""
        if connection := vars(self._local).pop("connection", None):
            connection.close()

    @contextmanager
    def _begun(self, begin: str) -> Iterator[None]:
        connection = self._connection()
        if connection.in_transaction:
            yield
            return
        try:
            connection.execute(begin)
            yield
            connection.execute("COMMIT")
        except BaseException as error:
            connection.rollback()
            for forget in self.on_rollback:
                forget()
            if isinstance(error, sqlite3.DatabaseError):
                raise self._failure(error) from None
            raise

    def _connection(self) -> sqlite3.Connection:
        connection: sqlite3.Connection | None = getattr(self._local, "connection", None)
        if connection is None:
            try:
                connection = sqlite3.connect(self.path, _BUSY_SECONDS, isolation_level=None)
                # FULL, because a probe forgets a snapshot once it is acknowledged.
                connection.executescript(
                    "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF; PRAGMA temp_store = MEMORY;"
                    f"PRAGMA wal_autocheckpoint = {_CHECKPOINT_PAGES}; PRAGMA journal_size_limit = {64 << 20}"
                )
            except sqlite3.DatabaseError as error:
                raise self._failure(error) from None
            self._local.connection = connection
        return connection

    def _migrate(self, migrations: Sequence[str]) -> None:
        if self._version(len(migrations)) == len(migrations):
            return
        # These take effect only on a new file, and only outside a transaction.
        for setting in ("page_size = 8192", "auto_vacuum = INCREMENTAL", "journal_mode = WAL"):
            self.all(f"PRAGMA {setting}")
        with self.transaction():
            for step in migrations[self._version(len(migrations)) :]:
                for statement in step.split(";\n"):
                    self.change(statement)
            self.change(f"PRAGMA application_id = {_APPLICATION_ID}")
            self.change(f"PRAGMA user_version = {len(migrations)}")

    def _version(self, newest: int) -> int:
        with self.consistent():
            version: int = self.one("PRAGMA user_version")[0]
            ours = self.one("PRAGMA application_id")[0] == _APPLICATION_ID
            if not ours and self.one("SELECT 1 FROM sqlite_master LIMIT 1"):
                raise StoreError(f"{self.path} is another program's database")
        if version > newest:
            raise StoreError(
                f"{self.path}: store format {version} is unknown to this release; upgrade vitsmon"
            )
        return version

    def _failure(self, error: sqlite3.DatabaseError) -> StoreError:
        return StoreError(f"{self.path}: {error}")
