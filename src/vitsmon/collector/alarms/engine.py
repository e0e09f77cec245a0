"""The alarm state of a whole network, built from the store and a configuration."""

from collections.abc import Set

from vitsmon.collector.alarms.board import Board
from vitsmon.collector.alarms.causes import Causes
from vitsmon.collector.alarms.drifts import Drifts
from vitsmon.collector.alarms.findings import Findings
from vitsmon.collector.alarms.limits import check_limits
from vitsmon.collector.alarms.losses import check_losses, has_just_lost_a_line
from vitsmon.collector.alarms.pager import Pager
from vitsmon.collector.alarms.probes import SILENT, check_dropped, check_faults, raise_silent
from vitsmon.collector.alarms.watch import Learnt, Watch
from vitsmon.collector.ingest.arrival import Arrival
from vitsmon.collector.store import Store
from vitsmon.collector.store.records import Station, is_watched
from vitsmon.schemas.config import CollectorConfig
from vitsmon.schemas.report import Report

_TOPIC = "learnt"


class Engine:
    """Every method writes to the store, and must run inside a transaction."""

    def __init__(self, store: Store, drifts: Drifts, config: CollectorConfig, enrolled: Set[str]) -> None:
        self._store = store
        self._drifts = drifts
        self._config = config
        self._settings = config.alarms
        self._speakers: dict[str, str] = {}
        self.board = Board(store)
        self.watches: dict[str, Watch] = {}
        upstream = {name: settings.upstream for name, settings in config.stations.items()}
        self.causes = Causes(self.board, self.watches, drifts, upstream)
        findings = Findings(store, self.watches, self.causes, drifts)
        self._pager = Pager(store, self.board, self.watches, self.causes, findings)
        for name in sorted({*enrolled, *config.stations, *store.stations.names()}):
            self.enrol(name, name in enrolled)

    def enrol(self, name: str, enrolled: bool) -> Watch:
        """Start watching a station, or stop because it has no key."""
        settings, template = self._config.station(name), self._config.template(name)
        self._store.stations.describe(name, enrolled, self._config)
        saved = self._store.stations.recall(name, _TOPIC)
        learnt = Learnt.model_validate_json(saved) if saved else Learnt()
        watch = self.watches[name] = Watch(name, settings, template, enrolled, learnt)
        self.read_baseline(name)
        self._resume(watch, self._store.stations.get(name))
        if not enrolled:
            self.causes.chain.forget(name)
            self.board.withdraw(name)
        elif not self._settings.drift:
            self.board.withdraw(name, "drift")
        return watch

    def read_baseline(self, name: str) -> None:
        """A new baseline says that what the station carries now is what it should carry."""
        if (watch := self.watches.get(name)) is None:
            return
        baseline = self._store.stations.baseline(name)
        watch.baseline = baseline.values if baseline else None
        accepted = baseline is not None and baseline.time != watch.learnt.baseline_at
        if baseline and accepted:
            watch.learnt.lines, watch.learnt.readings, watch.learnt.baseline_at = set(), set(), baseline.time
            self._remember(watch)
            self.board.withdraw(name, "test_line", "unavailable", "drift")
        for key in [key for key in self.board.of(name) if key[0] == "limit"]:
            gone = accepted and key[1] not in (watch.baseline or {})
            if gone or watch.template.limit(key[1], watch.baseline) is None:
                self.board.close(name, key, outcome="withdrawn")

    def observe(self, watch: Watch, seen: Arrival, report: Report, silenced: bool) -> dict[str, float]:
        """Move the station's alarms by a live snapshot. Returns what its link adds to each reading."""
        board, chain, consecutive = self.board, self.causes.chain, self._settings.consecutive
        watch.silent = watch.only_late = False
        board.close(watch.name, SILENT, seen)
        check_faults(board, watch, seen, consecutive)
        watch.unwatched = not is_watched(seen.header)
        if watch.unwatched:
            chain.forget(watch.name)
            return {}
        watch.see(report)
        chain.update(watch.name, report, watch.template, watch.baseline)
        check_limits(board, watch, seen, report, consecutive)
        if check_losses(board, watch, seen, report, consecutive):
            self._remember(watch)
        if self._settings.drift and not silenced and not has_just_lost_a_line(board, watch, seen.time):
            self._drifts.update(board, watch, seen, report)
        watch.recent = [*watch.recent, seen.received - seen.age][-consecutive:]
        untold = (alarm.id for alarm in board.of(watch.name).values() if not alarm.told)
        watch.onsets = {id: watch.onsets.get(id, watch.recent[0]) for id in untold}
        for alarm in board.of(watch.name).values():
            self.causes.review(alarm, seen.received, consecutive)
        return {name: added.value for name, added in chain.link(watch.name).items() if not added.bound}

    def count_dropped(self, watch: Watch, seen: Arrival, newest: bool) -> None:
        # A router's sources share one spool, so the first that is heard speaks for them all.
        speaks = self._speakers.setdefault(seen.key or watch.name, watch.name) == watch.name
        if check_dropped(self.board, watch, seen, newest, speaks):
            self._remember(watch)

    def find_silent(self, now: float, listening_since: float) -> None:
        """A probe is not blamed for the time in which the collector was not listening."""
        for watch in self.watches.values():
            if not watch.enrolled:  # a snapshot may have been on its way in when the key was revoked
                self.board.withdraw(watch.name)
            elif watch.heard is None or watch.silent:
                continue
            elif watch.heard > now:  # the collector's clock has been set back
                watch.heard = now
            elif now - max(watch.heard, listening_since) > watch.silent_after:
                watch.silent = True
                watch.streaks.clear()
                self.causes.chain.forget(watch.name)
                if watch.settings.standby:
                    self.board.withdraw(watch.name)
                else:
                    raise_silent(self.board, watch)

    def page(self, now: float) -> None:
        self._pager.run(now, self._settings)

    def _resume(self, watch: Watch, stored: Station) -> None:
        if stored.report is None:
            return
        watch.newest, watch.silent_after = stored.last_seen, stored.silent_after or 0.0
        watch.heard = self._store.stations.heard(watch.name)
        alarms = self.board.of(watch.name)
        watch.silent = SILENT in alarms and not watch.settings.standby
        watch.unwatched = stored.report.no_signal is not None and not self._store.readings.was_watched(
            watch.name
        )
        watch.see(stored.report)
        # Without this, stations that report first after a restart would be blamed for their upstream's fault.
        if not watch.silent and not watch.unwatched:
            self.causes.chain.update(watch.name, stored.report, watch.template, watch.baseline)
        if any(kind == "drift" for kind, _ in alarms):
            self._drifts.load(watch.name)

    def _remember(self, watch: Watch) -> None:
        self._store.stations.remember(watch.name, _TOPIC, watch.learnt.model_dump_json().encode())
