"""Steps through a router's sources. A snapshot counts only if its crosspoint held from before to after."""

import time
from collections.abc import Callable, Iterator

from vitsmon.probes.feed import NoSamplesError
from vitsmon.probes.router.command import CommandRouter
from vitsmon.probes.router.control import Control, RouterDownError, RouterError
from vitsmon.probes.router.videohub import Videohub
from vitsmon.probes.taker import Taken, Taker
from vitsmon.schemas.station import RouterConfig

_TRIES_FOR_LOCK = 3
_BLOCK_SECONDS = 0.4


class Scan:
    def __init__(self, config: RouterConfig, interval: float) -> None:
        self._config = config
        self._interval = interval
        self._control: Control = Videohub(config) if config.videohub else CommandRouter(config)
        self._sources = [source for source in config.sources if not source.inhibit]
        self._visits = dict.fromkeys(self.names, 0.0)
        self._down = "", 0.0

    @property
    def names(self) -> list[str]:
        return [source.name for source in self._sources]

    @property
    def length(self) -> float:
        """Seconds until a source's next turn. Those not yet visited count as the average of the rest."""
        known = [seconds for seconds in self._visits.values() if seconds]
        return max(self._interval, sum(known) / max(len(known), 1) * len(self._visits))

    def round(self, taker: Taker, tick: Callable[[], None]) -> Iterator[tuple[str, Taken, float]]:
        """Each source's name, its snapshot, and the length of the scan."""
        for source in self._sources:
            tick()
            started = time.monotonic()
            taken = self._visit(source.input, taker, tick)
            # A failed visit is over at once. Its full time is let pass, so that an operator who has
            # taken the output is not fought for it, and a dead router floods nobody.
            while time.monotonic() - started < self._config.settle_seconds + _BLOCK_SECONDS and _failed(
                taken
            ):
                tick()
                time.sleep(0.05)
            self._visits[source.name] = time.monotonic() - started
            yield source.name, taken, self.length

    def _visit(self, source: int, taker: Taker, tick: Callable[[], None]) -> Taken:
        def watch() -> None:
            tick()
            self._control.watch()

        reason, until = self._down
        if time.monotonic() < until:  # or a dead router would cost every source a time-out
            return Taken.nothing(reason, fault="router")
        try:
            self._control.select(source)
            taken = taker.take(watch, self._config.settle_seconds, relock=True)
            for _ in range(_TRIES_FOR_LOCK - 1):
                if not taken.has_signal:
                    taken = taker.take(watch)
            self._control.confirm()
        except RouterError as error:
            if isinstance(error, RouterDownError):
                self._down = str(error), time.monotonic() + self._config.timeout_seconds
            return Taken.nothing(str(error), fault="router")
        except NoSamplesError as error:
            return Taken.nothing(str(error), fault="digitiser")
        return taken

    def close(self) -> None:
        self._control.close()


def _failed(taken: Taken) -> bool:
    return bool(taken.snapshot.header.faults)
