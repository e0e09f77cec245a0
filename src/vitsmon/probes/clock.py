"""When a snapshot was taken, on the wall clock and on one that nobody can set."""

import time
import uuid
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Self


@cache
def _boot_id() -> bytes:
    try:
        return uuid.UUID(Path("/proc/sys/kernel/random/boot_id").read_text().strip()).bytes
    except (OSError, ValueError):
        return uuid.uuid4().bytes  # ages are then known within this process only


def _uptime() -> float:
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


@dataclass(frozen=True)
class Moment:
    wall: float
    boot: bytes
    uptime: float

    @classmethod
    def now(cls) -> Self:
        return cls(time.time(), _boot_id(), _uptime())

    def age(self) -> float | None:
        """Seconds since, whatever the wall clock has done. None after a reboot."""
        return max(0.0, _uptime() - self.uptime) if self.boot == _boot_id() else None
