"""Rolls readings up and expires what is old, in steps short enough to fit between snapshots."""

from vitsmon.collector.store.database import Database
from vitsmon.collector.store.evidence import EvidenceShelf, Reason
from vitsmon.collector.store.readings import HOUR, hour_of
from vitsmon.collector.store.rollups import FINE, Rollups
from vitsmon.schemas.config import Retention

_DAY = 86_400
_ROWS = 200
_SNAPSHOTS = 20


class Upkeep:
    def __init__(self, database: Database, rollups: Rollups, evidence: EvidenceShelf) -> None:
        self._database = database
        self._rollups = rollups
        self._evidence = evidence

    def step(self, retention: Retention, now: float) -> bool:
        """Do a few milliseconds of it; False once nothing is left."""
        with self._database.transaction():
            return (
                self._rollups.seal_one(now - retention.readings_days * _DAY, now)
                or self._rollups.roll_one(now)
                or self._expire_rows(retention, now)
                or self._expire_evidence(retention, now)
            )

    def _expire_rows(self, retention: Retention, now: float) -> bool:
        # Whole hours, so that a series never finds an hour that has lost some of its five minutes.
        fine, hourly, events = (
            hour_of(now - days * _DAY)
            for days in (retention.five_minute_days, retention.hourly_days, retention.alarms_days)
        )
        expired = (
            ("rollups", "rowid", f"step = {FINE} AND sealed = 1 AND start < ?", fine),
            ("rollups", "rowid", f"step = {HOUR} AND sealed = 1 AND start < ?", hourly),
            ("error_counts", "station, start, measurement", "start < ?", hourly),
            ("alarms", "id", "closed < ?", events),
            # Silences and the log explain the roll-ups as well as the alarms.
            ("silences", "rowid", '"end" < ?', min(hourly, events)),
            ("actions", "id", "time < ?", min(hourly, events)),
        )
        return any(
            self._database.change(
                f"DELETE FROM {table} WHERE ({key}) IN (SELECT {key} FROM {table} WHERE {old} LIMIT {_ROWS})",
                before,
            ).rowcount
            for table, key, old, before in expired
        )

    def _expire_evidence(self, retention: Retention, now: float) -> bool:
        days: dict[Reason, float] = {
            "hourly": retention.evidence_days,
            "set aside": retention.evidence_days,
            "alarm opened": retention.alarms_days,
            "alarm closed": retention.alarms_days,
        }
        return any(self._evidence.expire(why, now - kept * _DAY, _SNAPSHOTS) for why, kept in days.items())
