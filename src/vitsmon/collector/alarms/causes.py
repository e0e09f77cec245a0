"""Points each alarm at the station whose link is at fault."""

from collections.abc import Mapping

from vitsmon.analytics.chain import Chain
from vitsmon.analytics.drift import drift_origin
from vitsmon.collector.alarms.board import Board
from vitsmon.collector.alarms.drifts import Drifts
from vitsmon.collector.alarms.limits import broken_band
from vitsmon.collector.alarms.losses import LINE_PREFIX, missing_readings
from vitsmon.collector.alarms.watch import Watch
from vitsmon.collector.store.records import Alarm
from vitsmon.schemas.message import Cause

_DRIFT_PATIENCE = 40
"""Drift is followed on smoothed readings, so the stations of a branch let go of it minutes apart."""


class Causes:
    def __init__(
        self, board: Board, watches: Mapping[str, Watch], drifts: Drifts, upstream: Mapping[str, str | None]
    ) -> None:
        self._board = board
        self._watches = watches
        self._drifts = drifts
        self._upstream = upstream
        self.chain = Chain(self._upstream)

    def review(self, alarm: Alarm, now: float, consecutive: int) -> None:
        """Once people have been told of a cause, it changes only after `consecutive` reviews agree."""
        watch, cause = self._watches.get(alarm.station), self.find(alarm)
        if watch is None or cause is None:
            return
        last, count = watch.new_causes.pop(alarm.id, (None, 0))
        if cause.station != alarm.origin:
            if alarm.origin in cause.unseen:
                return  # the station at fault has gone silent, which does not clear it
            if alarm.told:
                count = count + 1 if last == cause.station else 1
                if count < consecutive * (_DRIFT_PATIENCE if alarm.kind == "drift" else 1):
                    watch.new_causes[alarm.id] = (cause.station, count)
                    return
                alarm.told, alarm.changed = False, now
        elif alarm.accumulated == (cause.kind == "total") and (alarm.contributors or not cause.contributors):
            return
        alarm.caused_by = None if cause.station == alarm.station else cause.station
        alarm.accumulated = cause.kind == "total"
        alarm.contributors = [(each.station, each.value) for each in cause.contributors]
        self._board.save(alarm)

    def find(self, alarm: Alarm) -> Cause | None:
        """None if the alarm has no place in the chain, or its trouble does not show just now."""
        watch = self._watches.get(alarm.station)
        if watch is None or watch.silent or watch.unwatched:
            return None
        if alarm.kind == "no_signal":
            return self.chain.cause_of_no_signal(watch.name) if watch.no_signal else None
        if watch.no_signal:
            return None
        if alarm.kind == "limit":
            beyond = self._is_beyond(watch, alarm)
            return self.chain.cause(watch.name, alarm.measurement, alarm.severity) if beyond else None
        if alarm.kind == "drift":
            return self._link_into(
                drift_origin(watch.name, alarm.measurement, self._upstream, self._drifts.trackers)
            )
        if (
            alarm.kind == "test_line"
            and (line := alarm.measurement.removeprefix(LINE_PREFIX)) not in watch.lines
        ):
            return self._or_distortion(self.chain.cause_of_lost_line(watch.name, line))
        if alarm.kind == "unavailable" and (missing := missing_readings(watch)):
            return self._or_distortion(self._link_into(self._first_without(watch, missing)))
        return None

    def _is_beyond(self, watch: Watch, alarm: Alarm) -> bool:
        limit, reading = (
            watch.template.limit(alarm.measurement, watch.baseline),
            watch.values.get(alarm.measurement),
        )
        band = limit and broken_band(limit, alarm.severity)
        return bool(band and reading and not band.holds(reading[0]))

    def _first_without(self, watch: Watch, missing: list[str]) -> str:
        while (above := self._watches.get(watch.settings.upstream or "")) and not above.silent:
            if set(missing).isdisjoint(missing_readings(above)):
                break
            watch = above
        return watch.name

    def _or_distortion(self, cause: Cause) -> Cause:
        """A signal that arrives badly distorted may be lost to the meter: that is the distortion's doing."""
        for (kind, _), other in self._board.of(cause.station).items():
            if kind == "limit" and other.severity == "alarm" and other.caused_by:
                return self._link_into(other.caused_by)
        return cause

    def _link_into(self, station: str) -> Cause:
        upstream = self._upstream.get(station)
        return Cause(station=station, upstream=upstream, kind="link" if upstream else "source")
