"""The seeded simulation behind docs/drift.md, and what following drift and locating faults cost.

`python -m benchmarks.drift` takes about ten minutes; `--quick` runs a tenth of it.
"""

import argparse
import time

import numpy as np

from tests.support.drifting import TEMPLATE, Station, false_reports, trend_outcome
from vitsmon.analytics.chain import Chain
from vitsmon.analytics.drift import DriftTracker
from vitsmon.analytics.limits import judge


def row(what, measured, target=""):
    print(f"| {what} | {measured} | {target} | |", flush=True)


def false_emails(what, seeds, days, interval, **model):
    count, months = (
        sum(false_reports(seed, days, interval, **model) for seed in seeds),
        len(seeds) * days / 30,
    )
    row(f"False drift emails, {what}", f"{count} in {months:g} station-months", "under 1 a month")


def trends(what, seeds, interval, **model):
    outcomes = [trend_outcome(seed, interval, **model) for seed in seeds]
    shares = [share for share, _ in outcomes if share is not None]
    forecasts = np.array([forecast or np.inf for share, forecast in outcomes if share is not None])
    close = np.mean((forecasts > 0.75) & (forecasts < 1.25))
    measured = (
        f"{len(shares)} of {len(seeds)}; median at {np.median(shares):.0%} of the time; "
        f"first forecast within 25% for {close:.0%}"
    )
    row(f"Trends reported in the first half, {what}", measured.replace("%", " %"), "95 %")


def microseconds_each(action, items):
    started = time.process_time()
    for item in items:
        action(item)
    return f"{(time.process_time() - started) / len(items) * 1e6:.0f} µs"


def costs():
    reports = list(Station(0, 5).reports(days=0.25))
    readings = len(reports[0][1].measurements)
    row(f"Judging {readings} readings", microseconds_each(lambda each: judge(each[1], TEMPLATE), reports))
    tracker = DriftTracker()
    cost = microseconds_each(lambda each: tracker.update(*each, TEMPLATE), reports)
    row("Following their drift, per snapshot", cost, "200 µs")
    tracker = DriftTracker()
    for each in Station(0, 600).reports(days=5):
        tracker.update(*each, TEMPLATE)
    row("Stored drift state of a station", f"{len(tracker.to_bytes()) / 1000:.0f} kB")

    names = [str(index) for index in range(1000)]  # 50 lines of 20
    chain = Chain({name: str(int(name) - 1) if int(name) % 20 else None for name in names})

    def link(name):
        chain.update(name, reports[int(name)][1], TEMPLATE)
        chain.link(name)

    row("A link's contributions, per snapshot", microseconds_each(link, names))
    cost = microseconds_each(lambda name: chain.cause(name, "snr_weighted", "alarm"), names)
    row("Locating an alarm, 1,000 stations in lines of 20", cost)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    scale = 1 if parser.parse_args().quick else 10

    def seeds(count):
        return range(1000, 1000 + max(1, count * scale // 10))

    costs()
    false_emails("a snapshot every 10 min", seeds(40), 30, 600)
    false_emails("a snapshot every 5 s", seeds(2), 1.5 * scale, 5)
    false_emails("twice the temperature coefficient", seeds(20), 30, 600, sensitivity=0.04)
    trends("a snapshot every 10 min", seeds(300), 600)
    trends("a snapshot every 30 s", seeds(20), 30)
    trends("twice the temperature coefficient", seeds(100), 600, sensitivity=0.04)
    trends("begun on a station's first day", seeds(100), 600, after_days=(0.05, 1))


if __name__ == "__main__":
    main()
