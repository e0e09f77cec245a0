"""Snapshots that wait for analysis. Keys take turns, and live snapshots go before late ones."""

import threading
from collections import Counter, deque

from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.schemas.wire import MAX_IN_FLIGHT

MOST_PER_KEY = 2 * MAX_IN_FLIGHT
MOST_BYTES = 192 << 20
MOST_WAITING = 4096
MOST_WAITING_FOR_LATE = 256
"""Late snapshots are let in only below this, so that they are answered before their probes give up."""


class Lobby:
    """A key has one snapshot in analysis at a time: its order is kept, and it cannot take every worker."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._live: dict[str, deque[Arrival]] = {}
        self._late: dict[str, deque[Arrival]] = {}
        self._busy: set[str] = set()
        self._held: Counter[str] = Counter()
        self._bytes = 0
        self._closed = False
        self.waiting = 0
        """Admitted and not yet answered."""

    def admit(self, arrival: Arrival) -> bool:
        """False when there is no room. Otherwise `release` must follow once it has been answered."""
        most, room = (MOST_WAITING_FOR_LATE, MOST_BYTES // 2) if arrival.late else (MOST_WAITING, MOST_BYTES)
        with self._changed:
            if self._held[arrival.key] >= MOST_PER_KEY or self.waiting >= most or self._bytes >= room:
                return False
            self._count(arrival, 1)
            (self._late if arrival.late else self._live).setdefault(arrival.key, deque()).append(arrival)
            self._changed.notify()
        return True

    def take(self) -> Arrival | None:
        """Waits for the next one to analyse; None once closed. `analysed` must follow."""
        with self._changed:
            while not self._closed:
                for queues in (self._live, self._late):
                    if (key := next((key for key in queues if key not in self._busy), None)) is not None:
                        queue = queues.pop(key)
                        if len(queue) > 1:
                            queues[key] = queue  # to the back
                        self._busy.add(key)
                        return queue.popleft()
                self._changed.wait()
        return None

    def analysed(self, arrival: Arrival) -> None:
        with self._changed:
            self._busy.discard(arrival.key)
            if arrival.key in self._live or arrival.key in self._late:
                self._changed.notify()

    def release(self, arrival: Arrival) -> None:
        with self._changed:
            self._count(arrival, -1)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _count(self, arrival: Arrival, change: int) -> None:
        self._held[arrival.key] += change
        self._bytes += change * len(arrival.data)
        self.waiting += change
