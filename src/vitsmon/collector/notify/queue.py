"""The messages, and how far each has got on each channel, in a SQLite file of their own."""

import json
import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.message import Message

VERSION = 1

State = Literal["waiting", "delivered", "failed"]

_SCHEMA = f"""
BEGIN;
CREATE TABLE messages (
    number INTEGER PRIMARY KEY,
    id TEXT UNIQUE NOT NULL,
    queued REAL NOT NULL,
    body TEXT NOT NULL
);
CREATE TABLE deliveries (
    message INTEGER NOT NULL REFERENCES messages ON DELETE CASCADE,
    channel TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'waiting',
    attempts INTEGER NOT NULL DEFAULT 0,
    due REAL NOT NULL DEFAULT 0,
    reached TEXT NOT NULL DEFAULT '[]',
    PRIMARY KEY (message, channel)
);
CREATE INDEX deliveries_by_state ON deliveries (channel, state, message);
PRAGMA user_version = {VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Delivery:
    number: int
    body: str
    attempts: int
    reached: list[str]
    """Recipients who have it, and must not get it again."""


@dataclass(frozen=True)
class ChannelStatus:
    waiting: int
    oldest: float | None
    """When the message that has waited longest was queued."""
    delivered: int
    failed: int
    """These two count the messages still kept."""
    error: str | None = None
    """Why the last attempt failed, until one succeeds."""


class Queue:
    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, threading.Lock()
        self._connection: sqlite3.Connection | None = None
        with self._transaction() as database:
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version > VERSION:
                raise VitsmonError(f"{path} has version {version}, which needs a later release of vitsmon")
            if version == 0:
                database.executescript(_SCHEMA)

    def close(self) -> None:
        """A later call opens the file again."""
        with self._lock:
            if self._connection is not None:
                self._connection.close()
                self._connection = None

    def put(self, message: Message, channels: Iterable[str], now: float) -> None:
        with self._transaction() as database:
            added = database.execute(
                "INSERT OR IGNORE INTO messages (id, queued, body) VALUES (?, ?, ?)",
                (message.id, now, message.model_dump_json()),
            )
            if added.rowcount:
                rows = [(added.lastrowid, channel) for channel in channels]
                database.executemany("INSERT INTO deliveries (message, channel) VALUES (?, ?)", rows)

    def next_due(self, channel: str, now: float, longest_wait: float) -> Delivery | None:
        """One that is due further ahead than `longest_wait` was put off before the clock went back."""
        with self._transaction() as database:
            row = database.execute(
                "SELECT number, body, attempts, reached FROM deliveries JOIN messages ON number = message"
                " WHERE channel = ? AND state = 'waiting' AND (due <= ? OR due > ?) ORDER BY message LIMIT 1",
                (channel, now, now + longest_wait),
            ).fetchone()
        return row and Delivery(row[0], row[1], row[2], json.loads(row[3]))

    def record(self, channel: str, number: int, state: State, reached: list[str], due: float = 0) -> None:
        with self._transaction() as database:
            database.execute(
                "UPDATE deliveries SET state = ?, attempts = attempts + 1, reached = ?, due = ?"
                " WHERE message = ? AND channel = ?",
                (state, json.dumps(reached), due, number, channel),
            )

    def status(self, channel: str, error: str | None) -> ChannelStatus:
        with self._transaction() as database:
            query = "SELECT state, count(*) FROM deliveries WHERE channel = ? GROUP BY state"
            counts = dict(database.execute(query, (channel,)).fetchall())
            oldest = database.execute(
                "SELECT queued FROM messages WHERE number ="
                " (SELECT min(message) FROM deliveries WHERE channel = ? AND state = 'waiting')",
                (channel,),
            ).fetchone()
        waiting, delivered, failed = (counts.get(state, 0) for state in ("waiting", "delivered", "failed"))
        return ChannelStatus(waiting, oldest and oldest[0], delivered, failed, error)

    def recent(self, limit: int) -> list[tuple[str, str]]:
        """Newest first: each message, and its channels' states joined by commas."""
        with self._transaction() as database:
            return database.execute(
                "SELECT body,"
                " coalesce((SELECT group_concat(state) FROM deliveries WHERE message = number), '')"
                " FROM messages ORDER BY number DESC LIMIT ?",
                (limit,),
            ).fetchall()

    def body(self, message_id: str) -> str | None:
        with self._transaction() as database:
            row = database.execute("SELECT body FROM messages WHERE id = ?", (message_id,)).fetchone()
        return str(row[0]) if row else None

    def expire(self, before: float) -> None:
        """A message that still waits is kept."""
        with self._transaction() as database:
            database.execute(
                "DELETE FROM messages WHERE queued < ?"
                " AND number NOT IN (SELECT message FROM deliveries WHERE state = 'waiting')",
                (before,),
            )

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock:
                if self._connection is None:
                    connection = sqlite3.connect(self._path, timeout=30, check_same_thread=False)
                    for setting in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
                        connection.execute(f"PRAGMA {setting}")
                    self._connection = connection
                with self._connection:
                    yield self._connection
        except sqlite3.Error as error:
            raise VitsmonError(f"the message queue {self._path}: {error}") from None
