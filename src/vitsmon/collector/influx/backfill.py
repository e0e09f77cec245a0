"""Sends stored history to InfluxDB. Its points are those that ingest wrote, so a repeat changes nothing."""

import time
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import islice

from vitsmon.collector.influx.lines import HOURLY, departures_of, line, reading_lines
from vitsmon.collector.influx.sender import NotWrittenError, Sender
from vitsmon.collector.influx.state import alarm_line
from vitsmon.collector.store import Store

_BATCH = 500
_PAUSES_SECONDS = (0.5, 1, 2)


def history_lines(store: Store, station: str, start: float, end: float) -> Iterator[str]:
    """Every kept snapshot's points, then the opening and closing of each alarm."""
    upstream = store.stations.get(station).upstream
    periods = store.stations.limits(station, start, end)
    beginnings = [period.since for period in periods]
    for record in store.history.records(station, start, end):
        departures = {}
        if periods:
            period = periods[max(0, bisect_right(beginnings, record.time) - 1)]
            departures = departures_of(record.values, period.template, period.baseline)
        tags = {"station": station, "system": record.system, "template": record.template}
        no_signal = record.no_signal is not None
        yield reading_lines(
            tags, record.time, record.values, record.statuses, no_signal, (upstream, record.link), departures
        )
    before = None
    while alarms := store.alarms.history(station, start, end, before, _BATCH):
        for alarm in alarms:
            yield alarm_line(alarm, alarm.opened, alarm.peak)
            if alarm.closed is not None:
                yield alarm_line(alarm, alarm.closed, "closed")
        before = alarms[-1].id


def hourly_lines(store: Store, station: str, start: float, end: float) -> Iterator[str]:
    """The hourly roll-ups, which outlast the readings, named as a continuous query would name them."""
    for hour in store.history.buckets(station, start, end):
        fields = {
            f"{statistic}_{name}": value
            for name, stats in hour.stats.items()
            for statistic, value in (("mean", stats.mean), ("min", stats.low), ("max", stats.high))
        }
        yield line(HOURLY, {"station": station}, fields, hour.start)


def send_all(sender: Sender, lines: Iterable[str]) -> tuple[int, int]:
    """How many points were written, and how many refused."""
    points = refused = 0
    remaining = filter(None, lines)
    while text := "".join(islice(remaining, _BATCH)):
        refused += _send_patiently(sender, text)
        points += text.count("\n")
    return points - refused, refused


def _send_patiently(sender: Sender, text: str) -> int:
    for pause in _PAUSES_SECONDS:
        try:
            return sender.send(text)
        except NotWrittenError as error:
            if error.lasting:
                raise
            time.sleep(max(pause, error.retry_after))
    return sender.send(text)
