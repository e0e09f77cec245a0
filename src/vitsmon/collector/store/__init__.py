"""The collector's SQLite store. Any thread or process may use it, with or without a running collector."""

import time
from collections.abc import Callable
from pathlib import Path

from vitsmon.collector.store.alarms import Alarms
from vitsmon.collector.store.database import Database
from vitsmon.collector.store.evidence import EvidenceShelf
from vitsmon.collector.store.history import History
from vitsmon.collector.store.operator import Operator
from vitsmon.collector.store.outbox import Outbox
from vitsmon.collector.store.packing import Layouts
from vitsmon.collector.store.readings import Readings
from vitsmon.collector.store.records import COLLECTOR, NotFoundError, StoreError
from vitsmon.collector.store.rollups import Rollups
from vitsmon.collector.store.stations import Stations
from vitsmon.collector.store.upkeep import Upkeep

__all__ = ["COLLECTOR", "NotFoundError", "Store", "StoreError"]

FILE_NAME = "vitsmon.db"


class Store:
    def __init__(
        self, data_dir: Path, *, create: bool = False, clock: Callable[[], float] = time.time
    ) -> None:
        self.data_dir = Path(data_dir)
        self.clock = clock
        latest = self.data_dir / "latest"
        if create:
            latest.mkdir(parents=True, exist_ok=True)
        elif not (self.data_dir / FILE_NAME).is_file():
            raise StoreError(
                f"{data_dir} holds no {FILE_NAME}; give the data folder of a collector that has run"
            )
        self.database = database = Database(self.data_dir / FILE_NAME)
        layouts = Layouts(database)
        self.readings = Readings(database, layouts)
        self.rollups = Rollups(database, layouts, self.readings)
        self.history = History(database, self.readings, self.rollups)
        self.stations = Stations(database, clock)
        self.alarms = Alarms(database)
        self.evidence = EvidenceShelf(database, latest)
        self.operator = Operator(database, self.stations, self.alarms, self.readings, clock)
        self.outbox = Outbox(database, clock)
        self.upkeep = Upkeep(database, self.rollups, self.evidence)

    def close(self) -> None:
        self.database.close()
