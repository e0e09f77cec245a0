"""Stops ingest while there is still room to raise the alarm and to queue its message."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

_MARGIN_BYTES = 200_000_000
_BALLAST_BYTES = 2 << 20
_HYSTERESIS = 1.2


class Disk:
    def __init__(self, data_dir: Path) -> None:
        self._folder = data_dir
        self._ballast = data_dir / "ballast"
        self._short = False

    def free(self) -> int:
        return shutil.disk_usage(self._folder).free

    def make_room(self) -> None:
        """Give up the ballast if another program has taken the last bytes, so that the store opens."""
        if self.free() < _BALLAST_BYTES:
            self._drop_ballast()

    def shortage(self, min_free_megabytes: float | None) -> str | None:
        """What is wrong, if there is too little room."""
        total, _, free = shutil.disk_usage(self._folder)
        needed = min(_MARGIN_BYTES, total / 20) if min_free_megabytes is None else min_free_megabytes * 1e6
        ballast = int(min(_BALLAST_BYTES, needed / 2))
        self._short = free < needed * (_HYSTERESIS if self._short else 1)
        if self._short:
            self._drop_ballast()
            return f"the collector's disk is full: less than {needed * _HYSTERESIS / 1e6:.3g} MB is free"
        if not self._ballast.exists():
            with suppress(OSError):
                self._ballast.write_bytes(os.urandom(ballast))
        return None

    def _drop_ballast(self) -> None:
        with suppress(OSError):
            self._ballast.unlink(missing_ok=True)
