"""Estimates when the samples now being read were digitised, from the pace at which they arrive."""

DEEPEST_BUFFER_SECONDS = 3.0

_SLOWEST_CLOCK = 1.001
_WINDOW_SECONDS = 1.0
_STEADY = 0.05


class Lag:
    """Time that passes without its samples counts as buffered, until they come in a burst.

    They may have been lost instead. A second of flow at just the real rate shows that none are waiting.
    """

    def __init__(self, now: float) -> None:
        self.sampled_at = now - DEEPEST_BUFFER_SECONDS
        self.restart_window(now)

    def restart_window(self, now: float) -> None:
        """For when the reader, and not the source, has set the pace."""
        self._window_start, self._window_seconds = now, 0.0

    def count(self, seconds: float, now: float) -> None:
        """`seconds` of signal have just been read."""
        self.sampled_at = min(
            now, max(self.sampled_at + seconds * _SLOWEST_CLOCK, now - DEEPEST_BUFFER_SECONDS)
        )
        self._window_seconds += seconds
        behind = now - self._window_start - self._window_seconds
        if abs(behind) > _STEADY:
            self.restart_window(now)
        elif self._window_seconds >= _WINDOW_SECONDS:
            self.sampled_at = now
            self.restart_window(now)
