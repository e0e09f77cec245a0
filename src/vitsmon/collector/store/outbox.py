"""Durable queues. An entry is added in the transaction that causes it, and removed once delivered."""

from collections.abc import Callable, Iterable

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.records import Queued

_MOST_COUNTED = 200_000


class Outbox:
    def __init__(self, database: Database, clock: Callable[[], float]) -> None:
        self._database = database
        self._clock = clock

    def put(self, channel: str, payload: str) -> None:
        self._database.change("INSERT INTO outbox VALUES (NULL, ?, ?, ?)", channel, self._clock(), payload)

    def peek(self, channel: str, limit: int) -> list[Queued]:
        """The oldest entries."""
        query = "SELECT id, queued_at, payload FROM outbox WHERE channel = ? ORDER BY id LIMIT ?"
        return [Queued(*row) for row in self._database.all(query, channel, limit)]

    def remove(self, ids: Iterable[int]) -> None:
        with self._database.transaction():
            for id in ids:
                self._database.change("DELETE FROM outbox WHERE id = ?", id)

    def backlog(self, channel: str) -> tuple[int, float | None]:
        """How many entries wait, and since when. A long queue is not counted, but judged from its ids."""
        with self._database.consistent():
            if not (oldest := self.peek(channel, 1)):
                return 0, None
            newest = self._database.one("SELECT max(id) FROM outbox WHERE channel = ?", channel)[0]
            if (count := newest - oldest[0].id + 1) <= _MOST_COUNTED:
                count = self._database.one("SELECT count(*) FROM outbox WHERE channel = ?", channel)[0]
        return count, oldest[0].queued_at
