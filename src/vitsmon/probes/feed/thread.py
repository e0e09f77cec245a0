"""The thread that opens, drains and reopens a source, and the watch on it for a stall."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from vitsmon.probes.feed.playback import Playback
from vitsmon.probes.feed.stream import Stream
from vitsmon.probes.feed.tap import Block, EndOfSourceError, Tap
from vitsmon.probes.source import Source
from vitsmon.probes.sources.stream import is_inherited
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.station import StationConfig

# Counted in ticks, not by the clock, so that a pause of the probe itself is not taken for a stall.
_TICK_SECONDS = 0.1
_START_TICKS = 50
_STALL_TICKS = 20
_STILL_STALLED_TICKS = 3
_REOPEN_SECONDS = 0.5


class NoSamplesError(Exception):
    """The source gives nothing just now. The message says why."""


@dataclass
class _Request:
    settle: float
    relock: bool
    answer: Future[Block] = field(default_factory=Future)


class Feed:
    def __init__(self, open_source: Callable[[], Source], config: StationConfig) -> None:
        self.live = True
        self._open_source = open_source
        self._config = config
        self._tap: Tap | None = None
        self._request: _Request | None = None
        self._asked = threading.Event()
        self._closing = threading.Event()
        self._outcome: Exception | None = None
        self._absence: str | None = None
        self._patience = _START_TICKS
        self._stalled_at: int | None = None
        self._before = 0
        # A daemon, because nothing can interrupt a read from a silent pipe.
        self._thread = threading.Thread(target=self._run, name="feed", daemon=True)
        self._thread.start()

    def check(self) -> None:
        """Raise `EndOfSourceError`, or the error that stopped the source for good."""
        if self._outcome:
            raise self._outcome

    def take(self, tick: Callable[[], None], settle: float = 0.0, relock: bool = False) -> Block:
        """The next block. `tick` is called while it is awaited, and may raise to give up."""
        request = self._request = _Request(settle, relock)
        self._asked.set()
        progress, quiet = self._progress(), 0
        patience = _STILL_STALLED_TICKS if progress == self._stalled_at else self._patience
        try:
            while quiet < patience:
                try:
                    block = request.answer.result(_TICK_SECONDS)
                except TimeoutError:
                    if not request.answer.done():
                        self.check()
                    tick()
                else:
                    self._patience = _STALL_TICKS
                    return block
                quiet += self.live
                if self._progress() != progress:
                    progress, quiet, patience = self._progress(), 0, self._patience
        finally:
            self._request = None
        self._stalled_at = progress
        raise NoSamplesError(self._absence or "the source has stopped sending samples")

    def close(self) -> None:
        self._closing.set()
        self._asked.set()
        self._thread.join(0.2 if self.live else 5)

    def _progress(self) -> int:
        tap = self._tap
        return self._before + (tap.position if tap else 0)

    def _run(self) -> None:
        opened = False
        self._absence = "the source has sent no samples yet"
        while not self._closing.is_set():
            try:
                source = self._open_source()
                tap = self._start(source)
                opened = True
                self._serve(tap)
            except (EndOfSourceError, VitsmonError, OSError) as error:
                # A FIFO gets a new writer and a device is plugged in again; the rest cannot come back.
                if not opened or not self.live or is_inherited(self._config.capture):
                    self._outcome = error
                    return
                self._absence = str(error) or "the source has ended"
                self._closing.wait(_REOPEN_SECONDS if str(error) else _TICK_SECONDS)
            except Exception as error:
                self._outcome = error
                return

    def _start(self, source: Source) -> Tap:
        self.live = source.live
        try:
            if source.live:
                return Stream(source, self._config)
            return Playback(source, self._config, self._open_source)
        except Exception:
            source.close()
            raise

    def _serve(self, tap: Tap) -> None:
        self._before, self._tap = self._progress(), tap
        try:
            while not self._closing.is_set():
                request = self._request
                if request and not request.answer.done():
                    self._answer(request, tap)
                elif (pause := tap.idle()) > 0 and self._asked.wait(pause):
                    self._asked.clear()
                if tap.position:
                    self._absence = None
        finally:
            tap.source.close()

    def _answer(self, request: _Request, tap: Tap) -> None:
        if request.relock:
            tap.forget_lock()
        if block := tap.take(request.settle, lambda: self._request is request):
            request.answer.set_result(block)
