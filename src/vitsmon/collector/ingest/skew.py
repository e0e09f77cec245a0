"""Tells a probe's slow clock from a message that was held up on its way, which looks the same at first."""

from collections import deque

_AGREE_SECONDS = 1.0
_APART_SECONDS = 2.0
_FORGET_SECONDS = 120.0
_MOST_ERRORS = 16


class Skew:
    """A wrong clock is as wrong a little later. Messages that a stalled link lets go all come at once."""

    def __init__(self) -> None:
        self._seen: deque[tuple[float, float, float]] = deque(maxlen=_MOST_ERRORS)

    def confirms(self, error: float, now: float, interval: float) -> bool:
        for entry in self._seen:
            known, first, last = entry
            if abs(error - known) <= _AGREE_SECONDS and now - last <= _FORGET_SECONDS + interval:
                self._seen.remove(entry)
                self._seen.append((error, first, now))
                return now - first >= _APART_SECONDS
        self._seen.append((error, now, now))
        return False
