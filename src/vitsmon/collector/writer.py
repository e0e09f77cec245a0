"""The one thread that writes snapshots to the store, answers for them, and keeps the store in order."""

import logging
import queue
import time
from collections.abc import Callable
from contextlib import suppress

from vitsmon.collector.alarms.pager import CHANNEL
from vitsmon.collector.health import Health
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.keys import Keys
from vitsmon.collector.metrics import Metrics
from vitsmon.collector.monitor import Monitor, Outcome
from vitsmon.collector.notify import Notifier
from vitsmon.collector.store import Store, StoreError
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.message import Message
from vitsmon.schemas.wire import Receipt

_TICK_SECONDS = 0.25
_UPKEEP_SECONDS = 0.02
_GATHER_SECONDS = 0.04
"""The least time between commits under load: each one waits for the disk, whatever its size."""
_BATCH = 128
_KEYS_SECONDS = 30

_log = logging.getLogger(__name__)


class Writer:
    def __init__(
        self,
        store: Store,
        keys: Keys,
        config: Callable[[], CollectorConfig],
        health: Health,
        notifier: Notifier,
        metrics: Metrics,
        answer: Callable[[list[tuple[Arrival, Receipt]]], None],
    ) -> None:
        self._store = store
        self._keys = keys
        self._config = config
        self._health = health
        self._notifier = notifier
        self._metrics = metrics
        self._answer = answer
        self._inbox: queue.SimpleQueue[Arrival | None] = queue.SimpleQueue()
        self._applied = config()
        self._keys_seen = (keys.changed_at(), time.monotonic())
        health.check(self._applied.ingest)
        self._monitor = Monitor(store, self._applied, set(keys.stations()))
        self._stopping = False
        self.ticked_at = time.monotonic()

    def put(self, arrival: Arrival) -> None:
        self._inbox.put(arrival)

    def stop(self) -> None:
        self._stopping = True
        self._inbox.put(None)

    def run(self) -> None:
        committed = 0.0
        while not self._stopping or not self._inbox.empty():
            if batch := self._gather(committed):
                committed = time.monotonic()
                self._answer(list(zip(batch, self._write(batch), strict=True)))
            if time.monotonic() - self.ticked_at >= _TICK_SECONDS:
                self._tick()
                self.ticked_at = time.monotonic()
        with suppress(StoreError):
            self._monitor.save()
        self._store.close()

    def _gather(self, committed: float) -> list[Arrival]:
        batch = []
        with suppress(queue.Empty):
            batch.append(self._inbox.get(timeout=max(0, self.ticked_at + _TICK_SECONDS - time.monotonic())))
            if self._inbox.qsize() < _BATCH:
                time.sleep(max(0, committed + _GATHER_SECONDS - time.monotonic()))
            while len(batch) < _BATCH:
                batch.append(self._inbox.get_nowait())
        return [arrival for arrival in batch if arrival]

    def _write(self, batch: list[Arrival]) -> list[Receipt]:
        try:
            if self._health.closed_because is None:
                outcomes = self._monitor.accept(batch)
                self._health.wrote()
                return [self._receipt(*pair) for pair in zip(batch, outcomes, strict=True)]
        except StoreError as error:
            self._health.failed(error)
        except Exception as error:
            # A snapshot that trips the limits or the alarm logic must not take its batch with it.
            if len(batch) > 1:
                return [receipt for arrival in batch for receipt in self._write([arrival])]
            if batch[0].report is not None:
                batch[0].report, batch[0].crash = None, f"{type(error).__name__}: {error}"[:400]
                return self._write(batch)
            raise
        self._metrics.rejected.labels("disk").inc(len(batch))
        reason = self._health.closed_because or ""
        return [Receipt(id=arrival.header.id, verdict="retry", reason=reason[:600]) for arrival in batch]

    def _receipt(self, arrival: Arrival, outcome: Outcome) -> Receipt:
        metrics, id = self._metrics, arrival.header.id
        if outcome in ("malformed", "set_aside"):
            metrics.rejected.labels(outcome).inc()
            reason = arrival.malformed or f"set aside, because it crashed the analysis: {arrival.crash}"
            return Receipt(id=id, verdict="refused", reason=reason)
        if outcome == "repeated":
            metrics.repeated.inc()
        else:
            metrics.stored.inc()
            metrics.late.inc(outcome == "late")
            metrics.latency.observe(time.time() - arrival.received)
        return Receipt(id=id, verdict="stored")

    def _tick(self) -> None:
        config = self._config()
        self._health.check(config.ingest)
        if self._health.just_failed:
            return
        try:
            if config is not self._applied:
                self._applied = config
                self._monitor.reconfigure(config)
            self._follow_keys()
            self._monitor.tick(self._health.faults(), self._health.listening)
            self._health.recorded()
            self._hand_over_messages()
            deadline = time.monotonic() + _UPKEEP_SECONDS
            while self._store.upkeep.step(config.retention, time.time()) and time.monotonic() < deadline:
                pass
            if self._health.closed_because:
                self._store.database.shrink()
        except StoreError as error:
            self._health.failed(error)
        except Exception:
            if not self._health.broken:
                _log.exception("the collector's periodic work failed")
            self._health.set_broken(True)
        else:
            self._health.set_broken(False)

    def _follow_keys(self) -> None:
        """Also now and then with no sign of change, since a folder's time stamp is coarse."""
        changed_at, now = self._keys.changed_at(), time.monotonic()
        if changed_at != self._keys_seen[0] or now - self._keys_seen[1] > _KEYS_SECONDS:
            self._monitor.set_enrolled(set(self._keys.stations()))
            self._keys_seen = (changed_at, now)

    def _hand_over_messages(self) -> None:
        """The notifier ignores an id that it has, so a crash between the two steps doubles nothing."""
        for entry in self._store.outbox.peek(CHANNEL, 50):
            try:
                self._notifier.submit(Message.model_validate_json(entry.payload))
            except VitsmonError:
                return
            self._store.outbox.remove([entry.id])
