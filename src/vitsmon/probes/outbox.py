"""Where every snapshot leaves a probe: its header is stamped, and it is spooled and sent."""

import logging
import time
from collections.abc import Callable

from vitsmon.probes.spool import Spool
from vitsmon.probes.taker import Taken
from vitsmon.probes.uplink import Uplink
from vitsmon.schemas.codec import encode
from vitsmon.schemas.errors import SnapshotError, VitsmonError
from vitsmon.schemas.reference import Reference, load_reference
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.station import StationConfig

log = logging.getLogger(__name__)

_JUMP_SECONDS = 2.0
_POLL_SECONDS = 0.02


def _references(config: StationConfig) -> dict[str, Reference]:
    sources = config.router.sources if config.router else []
    paths = {config.name: config.reference} | {
        each.name: each.reference or config.reference for each in sources
    }
    loaded = {path: load_reference(path) for path in set(paths.values()) if path}
    return {station: loaded[path] for station, path in paths.items() if path}


class Outbox:
    def __init__(self, config: StationConfig) -> None:
        if config.spool is None:
            raise VitsmonError("a probe needs a spool folder")
        self.posted = 0
        self.never_locked: str | None = None
        """Why there was no signal at first, if there has been none since."""
        self._references = _references(config)
        self._spool = Spool(config.spool, config.name, config.spool_megabytes * 1e6)
        self._uplink = Uplink(config, self._spool)
        self._dropped_before = self._spool.dropped
        self._inherited = len(self._spool)
        self._states: dict[str, str] = {}
        self._clock_offset: float | None = None

    def _stamp(self, station: str, taken: Taken, interval: float) -> Snapshot:
        faults = dict(taken.snapshot.header.faults)
        if self._spool.trouble:
            faults["spool"] = self._spool.trouble
        return taken.snapshot.stamped(
            station=station,
            captured_at=min(max(taken.at.wall, 0.0), 9e10),
            interval=min(interval, 86_400),
            faults=faults,
            dropped=self._spool.dropped,
            reference=self._references.get(station) if taken.has_signal else None,
        )

    def post(self, station: str, taken: Taken, interval: float) -> None:
        snapshot = self._stamp(station, taken, interval)
        try:
            data = encode(snapshot)
        except SnapshotError as error:
            self.post(station, Taken.nothing(str(error), fault="probe"), interval)
            return
        self._spool.put(snapshot.header.id, data, taken.at)
        self._uplink.wake()
        if taken.has_signal or not self.posted:
            self.never_locked = snapshot.header.reason
        self.posted += 1
        self._tell(station, taken)

    def _tell(self, station: str, taken: Taken) -> None:
        header = taken.snapshot.header
        state = (
            f"locked to {header.system}"
            if taken.has_signal
            else "not watched"
            if header.faults
            else "no signal"
        )
        if self._states.get(station) != state:
            self._states[station] = state
            level = logging.INFO if taken.has_signal else logging.WARNING
            log.log(level, "%s: %s%s", station, state, f": {header.reason}" if header.reason else "")
        offset = taken.at.wall - taken.at.uptime
        if self._clock_offset is not None and abs(offset - self._clock_offset) > _JUMP_SECONDS:
            log.warning("the clock jumped by %+.0f s", offset - self._clock_offset)
        self._clock_offset = offset

    @property
    def shortfall(self) -> str | None:
        """Why some of this run's snapshots will never be acknowledged."""
        if self._uplink.refused:
            return (
                f"the collector refused {self._uplink.refused} of the snapshots: {self._uplink.last_refusal}"
            )
        # The oldest go first, so losses up to the backlog of an earlier run were that run's.
        lost = self._spool.dropped - self._dropped_before - self._inherited
        return f"the spool was full and dropped {lost} of the snapshots" if lost > 0 else None

    def flush(self, tick: Callable[[], None], seconds: float | None) -> None:
        """Wait until the spool is empty, or for `seconds`."""
        started = time.monotonic()
        while len(self._spool) and (seconds is None or time.monotonic() - started < seconds):
            tick()
            self._uplink.check()
            time.sleep(_POLL_SECONDS)

    def part(self, seconds: float) -> None:
        """Give what is on its way a moment to be acknowledged."""
        if self._uplink.connected:
            self.flush(lambda: None, seconds)

    def close(self) -> None:
        self._uplink.close()
        if len(self._spool):
            log.info("left in the spool for the next start: %d", len(self._spool))
        self._spool.close()
