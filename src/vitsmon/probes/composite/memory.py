"""Remembers what each line was found to carry, for as long as it looks the same."""

from collections.abc import Callable

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import Layout

_USES = 30


class LayoutMemory:
    """Recognition costs more than all the rest of a cut, and a long capture repeats it to no purpose."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Floats, Layout | None, int]] = {}

    def forget(self) -> None:
        self._known.clear()

    def recall(
        self, line: int, outline: Floats, noise: float, find: Callable[[], Layout | None]
    ) -> Layout | None:
        """What the line carried when it last had this outline; else what `find` says."""
        before, layout, uses = self._known.get(line, (outline, None, _USES))
        if uses < _USES and np.abs(outline - before).max() < 0.03 + noise:
            self._known[line] = (before, layout, uses + 1)
        else:
            layout = find()
            self._known[line] = (outline, layout, 0)
        return layout
