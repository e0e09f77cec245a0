"""How large a change must be to be reported. `space` is the room from a reading's level to its limit."""

import numpy as np

from vitsmon.analytics.drift.anchors import Anchors
from vitsmon.analytics.drift.history import HOUR, Floats, History
from vitsmon.analytics.drift.room import Room

STEP_SHARE = 0.15
TREND_SHARE = 0.28
WIDEST_SHARE = 0.42  # however much a reading wanders, so that the report still comes before half-way

STEP_SIGMAS = 8.0
TREND_SIGMAS = 4.0

_HOURS_TO_KNOW_WANDER = 24


def widest(space: Floats, room: Room) -> Floats:
    return np.where(room.limited, WIDEST_SHARE * space, np.inf)


def trend_threshold(time: float, space: Floats, room: Room, history: History, anchors: Anchors) -> Floats:
    wander, hours = history.wander
    # Until the daily cycle is known, allow for more of it as the hours pass.
    young = np.minimum((time - anchors.origin_time) / (4 * HOUR), 1.0) * (WIDEST_SHARE - TREND_SHARE)
    share = np.where(hours < _HOURS_TO_KNOW_WANDER, TREND_SHARE + young, TREND_SHARE)
    normal = np.maximum(TREND_SIGMAS * wander, anchors.habitual(time))
    threshold: Floats = np.maximum(share * space, np.minimum(normal, widest(space, room)))
    return threshold
