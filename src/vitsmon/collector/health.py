"""The collector's own troubles, and whether it can store anything just now."""

import logging
import time
from contextlib import suppress

from vitsmon.collector.disk import Disk
from vitsmon.collector.ingest.lobby import Lobby
from vitsmon.collector.notify import Notifier
from vitsmon.collector.store import COLLECTOR, Store, StoreError
from vitsmon.collector.store.records import Alarm
from vitsmon.schemas.config import IngestSettings
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.message import Finding, Message

UNDELIVERED_SECONDS = 900
OVERLOAD_WAITING = 1024

_RETRY_SECONDS = 2
_FORGET_SECONDS = 60
_CHANNELS_SECONDS = 10

_log = logging.getLogger(__name__)


class Health:
    """The writer's thread calls all of it; any thread may call `set_fault` and read `closed_because`."""

    def __init__(self, store: Store, notifier: Notifier, lobby: Lobby) -> None:
        self._store = store
        self._notifier = notifier
        self._lobby = lobby
        self._faults: dict[str, str | None] = {}
        self._shortage: str | None = None
        self._failure: str | None = None
        self._failed_at = self._channels_at = -float("inf")
        self._told: Finding | None = None
        self.broken = False
        self.disk = Disk(store.data_dir)

    @property
    def disk_fault(self) -> str | None:
        return self._shortage or self._failure

    @property
    def listening(self) -> bool:
        """Whether a probe that sends would be heard."""
        return self.disk_fault is None and not self._faults.get("overload")

    @property
    def just_failed(self) -> bool:
        return time.monotonic() - self._failed_at < _RETRY_SECONDS

    @property
    def closed_because(self) -> str | None:
        """After a failed write, snapshots are let in again now and then, to see whether it has passed."""
        return self._shortage or (self._failure if self.just_failed else None)

    def set_fault(self, name: str, reason: str | None) -> None:
        self._faults[name] = reason

    def faults(self) -> dict[str, str | None]:
        """Without one whose message has gone past the store, or it would be told twice."""
        disk = None if self._told else self.disk_fault
        return {**self._faults, "disk": disk and _disk_words(disk)}

    def check(self, settings: IngestSettings) -> None:
        try:
            self._shortage = self.disk.shortage(settings.min_free_megabytes)
        except OSError as error:
            self._shortage = f"the collector cannot reach its data folder: {error.strerror}"
        overloaded = self._lobby.waiting > OVERLOAD_WAITING // (2 if self._faults.get("overload") else 1)
        self.set_fault(
            "overload", "Snapshots arrive faster than they can be measured" if overloaded else None
        )
        if time.monotonic() - self._channels_at > _CHANNELS_SECONDS:
            self._channels_at = time.monotonic()
            with suppress(VitsmonError):
                self._check_channels()

    def failed(self, error: StoreError) -> None:
        """The store could not be written, so its alarm is held in memory and sent past the store."""
        if self._failure is None:
            _log.error("cannot write: %s", error)
        self._failure = f"the collector cannot write to its disk, which may be full ({error})"
        self._failed_at, now = time.monotonic(), time.time()
        with suppress(VitsmonError):
            alarms = self._store.alarms
            if not any(alarm.measurement == "disk" for alarm in alarms.open(COLLECTOR)):
                alarms.unsaved = Alarm(
                    COLLECTOR, "collector", "disk", "alarm", now, _disk_words(self._failure)
                )
            elif (alarm := alarms.unsaved) and not self._told and now - alarm.opened > _RETRY_SECONDS:
                finding = Finding(
                    station=None,
                    measurement="disk",
                    severity="alarm",
                    opened=alarm.opened,
                    detail=alarm.message,
                )
                self._notifier.submit(Message(kind="alarm", created=now, findings=(finding,)))
                self._told = finding

    def set_broken(self, broken: bool) -> None:
        """The work that writes alarms has failed, so this one is held in memory."""
        if broken and self._store.alarms.unsaved is None:
            words = "The collector's periodic work fails, so messages may not go out; its log says why"
            self._store.alarms.unsaved = Alarm(
                COLLECTOR, "collector", "internal", "alarm", time.time(), words
            )
        self.broken = broken

    def recorded(self) -> None:
        """The faults are in the store, as alarms."""
        if not self._told:
            self._store.alarms.unsaved = None
        if time.monotonic() - self._failed_at > _FORGET_SECONDS:  # with no snapshot to try it on
            self.wrote()

    def wrote(self) -> None:
        self._failure = None
        if self._told:
            ended = self._told.model_copy(update={"closed": time.time()})
            with suppress(VitsmonError):
                self._notifier.submit(Message(kind="recovery", created=time.time(), findings=(ended,)))
                self._told = None

    def _check_channels(self) -> None:
        states = self._notifier.status()
        for channel in ("email", "webhook"):
            state = states.get(channel)
            stuck = state and state.oldest is not None and time.time() - state.oldest > UNDELIVERED_SECONDS
            self.set_fault(
                channel,
                f"Messages by {channel} are not being delivered: {state.error}" if state and stuck else None,
            )


def _disk_words(fault: str) -> str:
    return f"Nothing is being stored, and probes keep their snapshots: {fault}"
