"""Takes a generator's and a digitiser's own errors out of a report, by the laws that links obey."""

import math

import numpy as np

from vitsmon.analytics.chain.laws import across
from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.reference import Reference
from vitsmon.schemas.report import Reading, Report
from vitsmon.signals.systems import SYSTEMS

_SPREADS = ("chroma_nonlinear_phase",)


def against(report: Report, reference: Reference) -> Report:
    """The readings as they would be had the reference been perfect."""
    if report.no_signal:
        return report
    if report.system != reference.system:
        note = f"The reference is {reference.system}, so it was not applied."
        return report.model_copy(update={"notes": [*report.notes, note]})
    measurements, as_measured = dict(report.measurements), []
    for name, reading in report.measurements.items():
        corrected = _corrected(name, report, reference) if name in reference.readings else None
        if corrected:
            measurements[name] = Reading(value=corrected[0], unit=reading.unit, uncertainty=corrected[1])
        else:
            as_measured.append(name)
    if "k_pulse_bar" in measurements and "pulse_bar_ratio" not in as_measured:
        ratio = measurements["pulse_bar_ratio"]
        k = Reading(value=25 * abs(100 / ratio.value - 1), unit="%", uncertainty=ratio.uncertainty / 4)
        measurements["k_pulse_bar"] = k
        as_measured.remove("k_pulse_bar")
    note = "Readings are against a reference" + (
        f", except {', '.join(as_measured)}." if as_measured else "."
    )
    profiles = {name: _profile(name, curve, reference) for name, curve in report.profiles.items()}
    return report.model_copy(
        update={"measurements": measurements, "profiles": profiles, "notes": [*report.notes, note]}
    )


def _corrected(name: str, report: Report, reference: Reference) -> tuple[float, float] | None:
    entry, reading, before = BY_NAME[name], report.measurements[name], reference.readings[name]
    if entry.law == "excess":
        # Sizes do not subtract, but the signed curves behind them do.
        ours, theirs = report.curves.get(name), reference.curves.get(name)
        if not ours or not theirs or len(ours) != len(theirs):
            return None
        change = np.subtract(ours, theirs)
        size = np.ptp(change) if name in _SPREADS else np.abs(change).max()
        return float(size), math.hypot(reading.uncertainty, before[1])
    perfect = entry.ideal if entry.ideal is not None else _nominal(name, reference.system)
    if entry.law in ("local", "errors") or (perfect is None and entry.law != "noise"):
        return None
    added = across(
        entry, (reading.value, reading.uncertainty), before, perfect, report.profiles, reference.curves
    )
    return None if added.bound else (added.value, added.uncertainty)


def _nominal(name: str, system: str) -> float | None:
    if system not in SYSTEMS:
        return 1000.0 if name == "video_level" else None
    raster = SYSTEMS[system].raster
    volts = {"bar_amplitude": raster.white, "sync_amplitude": raster.sync, "burst_amplitude": raster.sync}
    return 1e3 * volts[name] if name in volts else None


def _profile(name: str, curve: list[float], reference: Reference) -> list[float]:
    ours, theirs = np.array(curve), np.array(reference.curves.get(name, []))
    if len(ours) != len(theirs) or (name == "risers" and theirs.min() <= 0) or theirs.min() <= -99:
        return curve
    corrected = {
        "risers": ours / np.maximum(theirs, 1e-9),
        "diff_gain": 100 * (ours - theirs) / (100 + theirs),
    }
    return list(corrected.get(name, ours - theirs).tolist())
