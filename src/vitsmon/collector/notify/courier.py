"""The thread that empties one channel's queue, and decides when to try again."""

import logging
import threading
import time

from vitsmon.collector.notify.delivery import Channel, ChannelDownError, Outcome
from vitsmon.collector.notify.queue import Delivery, Queue, State
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.message import Message

LONGEST_PAUSE = 15.0
"""Seconds between attempts while a server is down. It is tried for as long as that lasts."""

LONGEST_DEFERRAL = 3600.0
MOST_REFUSALS = 80
"""With doubling waits up to `LONGEST_DEFERRAL`, a refused message is offered for about three days."""

KEEP_SECONDS = 30 * 86_400

_log = logging.getLogger(__name__)


class Courier:
    def __init__(self, name: str, queue: Queue) -> None:
        self.channel: Channel | None = None
        self.error: str | None = None
        self._name, self._queue = name, queue
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"notify-{name}", daemon=True)
        self._pause = 0.0
        self._paused_until = 0.0
        self._unrecorded: tuple[int, State, list[str], float] | None = None

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._wake.set()

    def use(self, channel: Channel | None) -> None:
        """New settings may be the cure, so try them at once."""
        self.channel, self._paused_until = channel, 0.0
        self.wake()

    def stop(self, seconds: float) -> None:
        """What is not yet sent stays in the queue."""
        self._stopping.set()
        self.wake()
        if self._thread.is_alive():
            self._thread.join(seconds)

    def _run(self) -> None:
        next_expiry = 0.0
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                if time.monotonic() >= self._paused_until and self._deliver_next():
                    continue
                if time.monotonic() >= next_expiry:
                    next_expiry = time.monotonic() + 3600
                    self._queue.expire(time.time() - KEEP_SECONDS)
            except VitsmonError as error:
                self._report(str(error))
                self._pause = min(max(2 * self._pause, 1.0), LONGEST_PAUSE)
                asked = error.retry_after if isinstance(error, ChannelDownError) else 0.0
                self._paused_until = time.monotonic() + max(self._pause, asked)
            self._wake.wait(0.5)

    def _deliver_next(self) -> bool:
        self._record()
        channel = self.channel
        delivery = self._queue.next_due(self._name, time.time(), 2 * LONGEST_DEFERRAL) if channel else None
        if channel is None or delivery is None:
            return False
        outcome = self._attempt(channel, delivery)
        self._pause = 0.0
        state: State = "delivered"
        if outcome.refused:
            state = "waiting" if delivery.attempts + 1 < MOST_REFUSALS else "failed"
            self._report("; ".join(f"{who}: {why}" for who, why in outcome.refused.items()))
        else:
            self._report(None)
        due = time.time() + min(2.0**delivery.attempts, LONGEST_DEFERRAL)
        self._unrecorded = delivery.number, state, [*delivery.reached, *outcome.accepted], due
        self._record()
        return True

    def _record(self) -> None:
        """Kept until it is written, so that a full disk does not send one message over and over."""
        if self._unrecorded is not None:
            self._queue.record(self._name, *self._unrecorded)
            self._unrecorded = None

    def _attempt(self, channel: Channel, delivery: Delivery) -> Outcome:
        try:
            message = Message.model_validate_json(delivery.body)
            recipients = [who for who in channel.recipients(message) if who not in delivery.reached]
            return channel.send(message, recipients) if recipients else Outcome()
        except ChannelDownError:
            raise
        except Exception as error:  # one bad message must not hold up the rest
            _log.exception("could not prepare message %d for %s", delivery.number, self._name)
            return Outcome(refused={self._name: f"could not prepare the message ({type(error).__name__})"})

    def _report(self, error: str | None) -> None:
        if error and error != self.error:
            _log.warning("%s not delivered, and kept in the queue: %s", self._name, error)
        elif self.error and not error:
            _log.info("%s is being delivered again", self._name)
        self.error = error
