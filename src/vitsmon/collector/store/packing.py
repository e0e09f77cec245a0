"""A snapshot's readings as one short row of numbers, with their names kept once in a layout."""

import json
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.records import RANK
from vitsmon.schemas.report import Report, Status

# The value needs 8 bytes: a subcarrier frequency in 4 would move in steps of 0.5 Hz.
CELL = np.dtype([("value", "<f8"), ("uncertainty", "<f4"), ("link", "<f4"), ("status", "u1")])
STATUSES: tuple[Status | None, ...] = (None, "ok", "caution", "alarm")

_MOST_CACHED = 4096


class Layout(NamedTuple):
    names: tuple[str, ...]
    system: str | None = None
    template: str = ""


def pack(report: Report, link: Mapping[str, float]) -> bytes:
    cells = [
        (reading.value, reading.uncertainty, link.get(name, math.nan), RANK[reading.status])
        for name, reading in report.measurements.items()
    ]
    with np.errstate(over="ignore"):
        return np.array(cells, CELL).tobytes()


class Layouts:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._ids: dict[Layout, int] = {}
        self._layouts: dict[int, Layout] = {}
        database.on_rollback += [self._ids.clear, self._layouts.clear]

    def id(self, layout: Layout) -> int:
        if (found := self._ids.get(layout)) is None:
            body = json.dumps(layout)
            self._database.change("INSERT OR IGNORE INTO layouts (body) VALUES (?)", body)
            found = self._database.one("SELECT id FROM layouts WHERE body = ?", body)[0]
            if len(self._ids) > _MOST_CACHED:
                self._ids.clear()
            self._ids[layout] = found
        return int(found)

    def get(self, id: int) -> Layout:
        if (layout := self._layouts.get(id)) is None:
            names, *rest = json.loads(self._database.one("SELECT body FROM layouts WHERE id = ?", id)[0])
            if len(self._layouts) > _MOST_CACHED:
                self._layouts.clear()
            layout = self._layouts[id] = Layout(tuple(names), *rest)
        return layout
