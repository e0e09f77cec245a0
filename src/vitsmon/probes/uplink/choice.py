"""Which collector to send to: the first of the list that works."""

import logging
import time
from collections.abc import Callable

from vitsmon.probes.uplink.connection import Connection
from vitsmon.schemas.station import CollectorAddress

log = logging.getLogger(__name__)

_FIRST_PATIENCE = 3
_LAST_PATIENCE = 60


class Choice:
    """A better collector is tried after three time-outs, and ever later if it lets the probe down again."""

    def __init__(
        self,
        collectors: list[CollectorAddress],
        timeout: float,
        connect: Callable[[CollectorAddress], Connection],
    ) -> None:
        self._collectors = collectors
        self._timeout = timeout
        self._connect = connect
        self._rank = 0
        self._patience = _FIRST_PATIENCE
        self._unproven = False
        self._next_trial = 0.0
        self._trials: list[Connection] = []

    @property
    def collector(self) -> CollectorAddress:
        return self._collectors[self._rank]

    def worked(self) -> None:
        if self._unproven:
            self._unproven, self._patience = False, _FIRST_PATIENCE

    def fail_over(self) -> None:
        if self._unproven:
            self._patience = min(2 * self._patience, _LAST_PATIENCE)
        self._unproven = False
        self._move((self._rank + 1) % len(self._collectors))

    def fail_back(self) -> bool:
        """Move to a better collector if one completes a handshake. Call with nothing in flight."""
        if not self._trials and time.monotonic() >= self._next_trial:
            self._trials = [self._connect(each) for each in self._collectors[: self._rank]]
        for rank, trial in enumerate(self._trials):
            trial.update()
            if trial.ready:
                log.info("going back to %s", self._collectors[rank].endpoint)
                self._unproven = True
                self._move(rank)
                return True
        if self._trials and time.monotonic() - self._trials[0].opened > self._timeout:
            self._move(self._rank)
        return False

    def _move(self, rank: int) -> None:
        self.close()
        self._rank = rank
        self._next_trial = time.monotonic() + self._patience * self._timeout

    def close(self) -> None:
        while self._trials:
            self._trials.pop().close()
