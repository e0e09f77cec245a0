"""Takes an upstream reading out of a downstream one, by the law that the catalogue gives for it.

The two stations' errors are independent, so their uncertainties add in quadrature.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vitsmon.schemas.catalogue import BY_NAME, Measurement
from vitsmon.schemas.report import Report

Profiles = Mapping[str, Sequence[float]]

_DB_PER_NEPER = 10 / math.log(10)
_LEAST_RESOLVED_POWER = 1e-3  # of the total: 30 dB below it, whatever the uncertainties claim
_FLAT_RISER = 1e-3


class Added(NamedTuple):
    """What would be read after a link if its input were perfect.

    Where a perfect reading depends on the system (mV, Hz), it is the plain change across the link.
    """

    value: float
    uncertainty: float
    bound: bool = False
    """The link adds too little to resolve, and is no worse than `value`."""


def link_contributions(report: Report, upstream: Report) -> dict[str, Added]:
    """For each reading that both stations have. Nothing is handed down through a change of system."""
    if report.system != upstream.system:
        return {}
    return contributions(readings_of(report), readings_of(upstream), report.profiles, upstream.profiles)


def readings_of(report: Report) -> dict[str, tuple[float, float]]:
    return {name: (reading.value, reading.uncertainty) for name, reading in report.measurements.items()}


def contributions(
    after: Mapping[str, tuple[float, float]],
    before: Mapping[str, tuple[float, float]],
    profiles_after: Profiles,
    profiles_before: Profiles,
) -> dict[str, Added]:
    found = {}
    for name, reading in after.items():
        entry = BY_NAME.get(name)
        if entry is not None and entry.law != "local" and name in before:
            found[name] = across(entry, reading, before[name], entry.ideal, profiles_after, profiles_before)
    return found


def across(
    entry: Measurement,
    after: tuple[float, float],
    before: tuple[float, float],
    perfect: float | None,
    profiles_after: Profiles,
    profiles_before: Profiles,
) -> Added:
    """The reading after a link, had its input read `perfect` in place of `before`."""
    if entry.law == "noise":
        return _noise(after, before, perfect)
    uncertainty = math.hypot(after[1], before[1])
    if entry.law == "ratio" and perfect is not None:
        unity = 100.0 if entry.ideal == 0 else 0.0
        if before[0] + unity > 1e-6:
            gain = (after[0] + unity) / (before[0] + unity)
            scale = (perfect + unity) / (before[0] + unity)
            return Added(
                gain * (perfect + unity) - unity, abs(scale) * math.hypot(after[1], gain * before[1])
            )
    if entry.law == "profile" and not perfect:
        size = _profile(entry.name, profiles_after, profiles_before)
        if size is not None:
            return Added(size, uncertainty)
    change = after[0] - before[0]
    if entry.unit == "°" and entry.law == "difference":
        turn = 180 if entry.name == "sch_phase" else 360  # SC/H is only defined within ±90°
        change = (change + turn / 2) % turn - turn / 2
    value = change + (perfect or 0.0)
    if entry.law in ("errors", "excess", "profile"):
        value = min(value, perfect or 0.0) if entry.worse == "lower" else max(value, 0.0)
    return Added(value, uncertainty)


def noise_power(snr_db: float) -> float:
    return math.exp(-max(-300.0, min(snr_db, 300.0)) / _DB_PER_NEPER)


def _noise(after: tuple[float, float], before: tuple[float, float], perfect: float | None) -> Added:
    total, inherited = noise_power(after[0]), noise_power(before[0])
    power = total - inherited + (0.0 if perfect is None else noise_power(perfect))
    doubt = math.hypot(total * after[1], inherited * before[1]) / _DB_PER_NEPER
    floor = max(doubt, _LEAST_RESOLVED_POWER * total)
    if power <= floor:
        return Added(-10 * math.log10(min(max(power, 0.0) + floor, total)), 0.0, bound=True)
    # The interval is lopsided in dB; its wider side, towards less noise, is the one given.
    return Added(-10 * math.log10(power), -10 * math.log10(1 - doubt / power))


def _profile(name: str, after: Profiles, before: Profiles) -> float | None:
    """Tread by tread, so that a link which bends the other way is not taken for an improvement."""
    curve, _, part = ("risers", "", "") if name == "luma_nonlinearity" else name.rpartition("_")
    ours, theirs = after.get(curve), before.get(curve)
    if not ours or not theirs or len(ours) != len(theirs):
        return None
    pairs = list(zip(ours, theirs, strict=True))
    if curve == "risers":
        if min(theirs) < _FLAT_RISER or max(ours) < _FLAT_RISER:
            return None
        risers = [a / b for a, b in pairs]
        return 100 * (1 - min(risers) / max(risers))
    if curve == "diff_gain":  # gains subtract in dB
        if min(theirs) <= -99:
            return None
        treads = [100 * (a - b) / (100 + b) for a, b in pairs]
    else:
        treads = [a - b for a, b in pairs]
    rise, fall = max(0.0, *treads), max(0.0, -min(treads))
    return {"pos": rise, "neg": fall, "pp": rise + fall}.get(part)
