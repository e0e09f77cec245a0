"""A store's past without the wait, for `benchmarks.collector`: a month to query, and the room a day takes."""

import tempfile
import time
from pathlib import Path

import numpy as np

from vitsmon.analytics.limits import judge
from vitsmon.collector.store import Store
from vitsmon.collector.store.readings import HOUR, hour_of
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Header

DAY = 86_400
CONFIG = CollectorConfig()


def add_readings(store: Store, names: list[str], report: Report, start: float, end: float) -> None:
    """One snapshot in 5 s from each, with every reading scattered by its uncertainty."""
    chance, report = np.random.default_rng(0), judge(report, CONFIG.default_template)
    link = dict.fromkeys(report.measurements, 0.1)
    with store.database.transaction():
        for moment in np.arange(start, end, 5.0).tolist():
            scattered = {
                name: reading.model_copy(
                    update={"value": chance.normal(reading.value, reading.uncertainty / 2)}
                )
                for name, reading in report.measurements.items()
            }
            noisy = report.model_copy(update={"measurements": scattered})
            for name in names:
                store.readings.add(
                    Header(kind="composite", station=name), moment, noisy, "default", link, False
                )


def roll_up(store: Store, now: float) -> None:
    while store.upkeep.step(CONFIG.retention, now):
        pass


def seed_month(folder: Path, names: list[str], report: Report) -> None:
    """30 days of hourly roll-ups for all, laid down hour by hour as a collector would.

    The first station also has its five-minute roll-ups, and the readings of the last hour or two.
    """
    store, now = Store(folder, create=True), time.time()
    first = hour_of(now - 2 * HOUR)
    add_readings(store, names[:1], report, first, now)
    roll_up(store, now)
    database = store.database
    rows = database.all("SELECT * FROM rollups WHERE start >= ? AND start < ?", first, first + HOUR)
    for back in range(30 * DAY, 0, -HOUR):
        with database.transaction():
            for _, step, start, _, *rest in rows:
                for name in names if step == HOUR else names[:1]:
                    row = (name, step, start - back, True, *rest)
                    database.change(f"INSERT INTO rollups VALUES ({', '.join('?' * len(row))})", *row)
    store.close()


def disk_rows(report: Report, snapshot: bytes) -> list[str]:
    """Pages that SQLite takes, indexes and slack included, for 8 stations over 6 hours."""
    names, hours, retention = [f"station-{index:04d}" for index in range(8)], 6, CONFIG.retention
    with tempfile.TemporaryDirectory() as scratch:
        store, start = Store(Path(scratch), create=True), hour_of(time.time())
        database, sizes = store.database, []

        def measure() -> None:
            pages = database.one("PRAGMA page_count")[0] - database.one("PRAGMA freelist_count")[0]
            sizes.append(pages * database.one("PRAGMA page_size")[0] * 24 / hours / len(names) / 1e6)

        measure()
        add_readings(store, names, report, start, start + hours * HOUR - 5)
        measure()
        roll_up(store, start + DAY)
        measure()
        for index in range(hours * len(names)):
            store.evidence.keep(names[0], f"{index:032x}", start, "hourly", snapshot, report)
        measure()
        by_step = database.all("SELECT sum(length(data) + length(histograms)) FROM rollups GROUP BY step")
    readings, rollups, evidence = np.diff(sizes)
    fine, hourly = rollups * np.ravel(by_step) / np.sum(by_step)
    days = retention.readings_days, retention.five_minute_days, retention.hourly_days, retention.evidence_days
    parts = f"readings {readings:.1f}, five-minute {fine:.2f}, hourly {hourly:.3f}, evidence {evidence:.2f}"
    day, most = sizes[-1] - sizes[0], np.dot([readings, fine, hourly, evidence], days)
    what = f"{len(report.measurements)} readings in {len(snapshot) / 1e3:.0f} kB snapshots"
    return [
        f"| Disk for a station-day, {what} | {day:.1f} MB: {parts} | | |",
        f"| Disk for a station at the default retention | {most:.0f} MB | bounded | |",
    ]
