"""Where in a chain a drift begins."""

from collections.abc import Mapping

from vitsmon.analytics.chain.topology import Upstreams, stations_above
from vitsmon.analytics.drift.tracker import DriftTracker


def drift_origin(
    station: str, measurement: str, upstream: Upstreams, trackers: Mapping[str, DriftTracker]
) -> str:
    """The furthest station upstream that, with all between, has moved at least half as far the same way.

    It may have no finding yet: with more room to its limit, it reports later.
    """
    own = trackers[station].departure(measurement) if station in trackers else None
    if not own:
        return station
    for above in stations_above(station, upstream):
        moved = trackers[above].departure(measurement) if above in trackers else None
        if moved is not None:
            if moved / own < 0.5:
                break
            station = above
    return station
