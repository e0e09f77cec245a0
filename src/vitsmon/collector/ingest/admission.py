"""The checks that a message passes before any work is spent on it."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Literal

from vitsmon.collector.ingest.allowance import Allowance
from vitsmon.collector.ingest.arrival import arrive
from vitsmon.collector.ingest.lobby import Lobby
from vitsmon.collector.ingest.skew import Skew
from vitsmon.collector.keys import Keys
from vitsmon.schemas import codec
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.errors import SnapshotError


class RejectedError(Exception):
    """`cause` is a word for the metrics; the message is for the probe."""

    def __init__(self, verdict: Literal["retry", "refused"], cause: str, reason: str) -> None:
        super().__init__(reason)
        self.verdict = verdict
        self.cause = cause


class Admission:
    def __init__(
        self,
        keys: Keys,
        lobby: Lobby,
        config: Callable[[], CollectorConfig],
        closed_because: Callable[[], str | None],
    ) -> None:
        self._keys = keys
        self._lobby = lobby
        self._config = config
        self._allowances: dict[str, Allowance] = {}
        self._skews: dict[str, Skew] = defaultdict(Skew)
        self._closed_because = closed_because

    def knows(self, key: str) -> bool:
        return self._keys.grant(key) is not None

    def name_of(self, key: str) -> str:
        grant = self._keys.grant(key)
        return repr(grant.name) if grant else f"key {key[:16]}"

    def admit(self, sender: bytes, key: str, frames: Sequence[bytes]) -> None:
        """Put the snapshot in the lobby, or raise `RejectedError`."""
        config, now = self._config(), time.monotonic()
        if (grant := self._keys.grant(key)) is None:
            raise RejectedError("retry", "key", "this key is not enrolled, or has been revoked")
        allowance = self._allowances.get(key) or self._allowances.setdefault(key, Allowance(now))
        if not allowance.spend(sum(map(len, frames)), now, rates := config.ingest):
            limits = f"{rates.snapshots_per_second:g} snapshots and {rates.megabytes_per_second:g} MB"
            raise RejectedError("retry", "rate", f"over the limit of {limits} a second")
        try:
            if len(frames) not in (2, 3):
                raise SnapshotError("a message has an id, a snapshot and at most an age")
            header = codec.decode_header(frames[1])
            if frames[0] != header.id.encode():
                raise SnapshotError("the message's id is not its snapshot's")
            age = _age(frames[2]) if len(frames) == 3 else None
        except SnapshotError as error:
            if len(frames) > 1 and _is_of_a_later_format(frames[1]):  # it can be stored after an upgrade
                raise RejectedError("retry", "format", str(error)) from None
            raise RejectedError("refused", "malformed", str(error)) from None
        if header.station not in grant.stations:
            raise RejectedError(
                "refused", "station", f"the key of {grant.name!r} does not cover {header.station!r}"
            )
        if reason := self._closed_because():
            raise RejectedError("retry", "disk", reason)
        arrival = arrive(header, frames[1], time.time(), age, config.alarms.late_seconds)
        if arrival.clock_error < 0 and not self._skews[key].confirms(
            arrival.clock_error, now, header.interval
        ):
            raise RejectedError("retry", "clock", "held up on its way, or the probe's clock is behind")
        arrival.sender, arrival.key = sender, key
        if not self._lobby.admit(arrival):
            raise RejectedError("retry", "busy", "the collector is busy")


def _is_of_a_later_format(data: bytes) -> bool:
    return data.startswith(codec.MAGIC) and int.from_bytes(data[4:6], "little") > codec.FORMAT_VERSION


def _age(frame: bytes) -> float:
    try:
        age = float(frame[:32])
    except ValueError:
        age = math.nan
    if not math.isfinite(age):
        raise SnapshotError("the snapshot's age is not a number of seconds")
    return max(0.0, age)
