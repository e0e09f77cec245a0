"""How fast one key may send: a token bucket for snapshots and another for bytes."""

from vitsmon.schemas.config import IngestSettings


class Allowance:
    def __init__(self, now: float) -> None:
        self._time = now
        self._snapshots = self._bytes = 0.0  # spent, in seconds of each rate

    def spend(self, size: int, now: float, settings: IngestSettings) -> bool:
        """Whether a message fits. One that does not fit costs nothing."""
        earned, self._time = now - self._time, now
        self._snapshots, self._bytes = max(0.0, self._snapshots - earned), max(0.0, self._bytes - earned)
        if max(self._snapshots, self._bytes) >= settings.burst_seconds:
            return False
        self._snapshots += 1 / settings.snapshots_per_second
        self._bytes += size / (settings.megabytes_per_second * 1e6)
        return True
