"""How far each reading may move before it matters, as arrays with one column per reading."""

from collections.abc import Sequence

import numpy as np

from vitsmon.analytics.drift.history import Floats
from vitsmon.analytics.limits import tolerance
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.limits import Band, Baseline, Template

# The room of a reading that has no limit, by unit: about what limits on such readings allow.
_USUAL_ROOM = {"dB": 3.0, "ns": 100.0, "mV": 100.0, "Hz": 100.0, "IRE": 5.0, "µs": 0.5, "UI": 0.5, "1": 1e-3}
_OTHER_ROOM = 10.0
_NOISE_ROOM_DB = 20.0
_LEAST_ROOM = 0.1  # of the tolerance, for a reading that already sits by its limit

# A reading with no limit of its own says nothing new when this other one has a limit.
_TOLD_BY = {
    "bar_amplitude": "insertion_gain",
    "sync_amplitude": "insertion_gain",
    "burst_amplitude": "insertion_gain",
    "insertion_gain": "bar_amplitude",
    "k_pulse_bar": "pulse_bar_ratio",
    "bar_tilt": "line_time_distortion",
    "diff_gain_pos": "diff_gain_pp",
    "diff_gain_neg": "diff_gain_pp",
    "diff_phase_pos": "diff_phase_pp",
    "diff_phase_neg": "diff_phase_pp",
    "snr_unweighted": "snr_weighted",
    "code_violation_ratio": "ber",
    "ber_sync": "ber",
    "ber_golay": "ber",
}


class Room:
    def __init__(self, names: Sequence[str], template: Template, baseline: Baseline) -> None:
        limits = [template.limit(name, baseline) for name in names]
        self.bands = [(limit.alarm or limit.caution) if limit else None for limit in limits]
        self.limited = np.array([band is not None for band in self.bands], bool)
        self.outer = _ends(self.bands)
        self.inner = _ends([(limit.caution or limit.alarm) if limit else None for limit in limits])
        least = [
            (_LEAST_ROOM * tolerance(name, band),) * 2 if band else _usual(name, template)
            for name, band in zip(names, self.bands, strict=True)
        ]
        self._least = np.array(least).reshape(-1, 2).T
        ideals = [_ideal(name, band) for name, band in zip(names, self.bands, strict=True)]
        self.ideal = np.array(ideals, np.float64)

    def towards(self, origin: Floats, change: Floats) -> Floats:
        """From `origin` to the limit in the direction of `change`; infinite if that way is harmless."""
        rising = change > 0
        least = np.where(rising, self._least[1], self._least[0])
        room = np.where(rising, self.outer[1] - origin, origin - self.outer[0])
        space: Floats = np.where(self.limited, np.maximum(room, least), least)
        return space

    def grade(self, values: Floats) -> Floats:
        """0 within limits, 1 beyond the inner band alone, 2 beyond both."""
        inner = (values < self.inner[0]) | (values > self.inner[1])
        grade: Floats = inner * 1.0 + ((values < self.outer[0]) | (values > self.outer[1]))
        return grade


def _ends(bands: Sequence[Band | None]) -> Floats:
    lows = [-np.inf if band is None or band.min is None else band.min for band in bands]
    highs = [np.inf if band is None or band.max is None else band.max for band in bands]
    return np.array([lows, highs], np.float64)


def _usual(name: str, template: Template) -> tuple[float, float]:
    """Room downwards and upwards."""
    entry = BY_NAME.get(name)
    if entry is None or _TOLD_BY.get(name) in template.limits:
        return np.inf, np.inf
    room = _NOISE_ROOM_DB if entry.law == "noise" else _USUAL_ROOM.get(entry.unit, _OTHER_ROOM)
    return np.inf if entry.worse == "higher" else room, np.inf if entry.worse == "lower" else room


def _ideal(name: str, band: Band | None) -> float:
    if band is not None and band.min is not None and band.max is not None:
        return (band.min + band.max) / 2
    entry = BY_NAME.get(name)
    return np.nan if entry is None or entry.ideal is None else entry.ideal
