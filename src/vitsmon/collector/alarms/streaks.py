"""The rule that an alarm moves only when several snapshots in a row agree."""

from collections import deque
from collections.abc import Hashable

from vitsmon.collector.store.records import RANK
from vitsmon.schemas.report import Status


class Streaks:
    def __init__(self) -> None:
        self._verdicts: dict[Hashable, deque[Status]] = {}

    def settle(self, key: Hashable, current: Status, verdict: Status, consecutive: int) -> Status:
        """The status after one more verdict: as far from `current` as all the last ones reach."""
        if verdict == current:
            self.reset(key)
            return current
        verdicts = self._verdicts.get(key)
        if verdicts is None or verdicts.maxlen != consecutive:
            verdicts = self._verdicts[key] = deque(verdicts or (), consecutive)
        verdicts.append(verdict)
        if len(verdicts) < consecutive:
            return current
        mildest, *_, worst = sorted([verdict, *verdicts], key=RANK.__getitem__)
        if RANK[mildest] > RANK[current]:
            return mildest
        return worst if RANK[worst] < RANK[current] else current

    def reset(self, key: Hashable) -> None:
        self._verdicts.pop(key, None)

    def clear(self) -> None:
        self._verdicts.clear()
