"""Decides which signal a line carries. The bounds are wide, because distortion is what we are here to report;
what keeps data and picture out is that every element must be there, with nothing else between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import FLAT_KINDS, Element, Layout, Signal
from vitsmon.signals import shapes
from vitsmon.signals.recognition import ghost, luminance, sines
from vitsmon.signals.recognition.profile import Profile, middle

_GAINS = (0.3, 5.0)
"""Of the picture against the sync."""
_LEVEL_TOLERANCE = 0.27
_STEP_RATIOS = (0.2, 2.2)
_MIN_PULSE = 0.2
_MAX_RIPPLE = 0.07
_SHARE_WITH_A_GHOST = 0.65
_ACTIVE = (9.6, 62.6)
_PULSES = ("pulse", "chroma-pulse", "sinc")
_OUTLINE_TIMES = np.arange(10.5, 62.0, 0.5)


@dataclass(frozen=True)
class _Fit:
    layout: Layout
    holds: bool
    misfit: float
    """Chooses between variants of one signal."""


def recognise(profile: Profile, signals: Sequence[Signal]) -> Layout | None:
    if layout := _best(profile, signals):
        return layout
    outline = np.interp(_OUTLINE_TIMES, profile.times, profile.luma)
    likely = [signal for signal in signals if _outline_fits(outline, signal, _SHARE_WITH_A_GHOST)]
    cleared = ghost.without_ghost(profile) if likely else None
    return _best(cleared, likely) if cleared else None


def _best(profile: Profile, signals: Sequence[Signal]) -> Layout | None:
    outline = np.interp(_OUTLINE_TIMES, profile.times, profile.luma)
    fits = [_fit(profile, signal) for signal in signals if _outline_fits(outline, signal)]
    fits = [fit for fit in fits if fit.holds]
    if not fits:
        return None
    least = min(fit.misfit for fit in fits)
    return next(fit.layout for fit in fits if fit.misfit <= least + 0.02)


def locate(profile: Profile, variants: Sequence[Signal]) -> Layout | None:
    """The elements of a signal that the user says is on this line; None only if its luminance is not."""
    outline = np.interp(_OUTLINE_TIMES, profile.times, profile.luma)
    fits = [
        _fit(profile, signal, thorough=True)
        for signal in variants
        if _outline_fits(outline, signal, share=0.7)
    ]
    return min(fits, key=lambda fit: (not fit.holds, fit.misfit)).layout if fits else None


def _outline_fits(outline: Floats, signal: Signal, share: float = 0.93) -> bool:
    low, high = _outline_bounds(signal)
    steady = (high - low < 0.02) & (low > 0.05)
    gain = float(middle(outline[steady] / low[steady])) if steady.any() else 1.0
    if not _GAINS[0] < gain < _GAINS[1]:
        return False
    inside = (outline / gain > low - _LEVEL_TOLERANCE) & (outline / gain < high + _LEVEL_TOLERANCE)
    return bool(inside.mean() >= share)


@lru_cache(maxsize=256)
def _outline_bounds(signal: Signal) -> tuple[Floats, Floats]:
    slack = max(
        each.slack for each in signal.elements if each.kind != "subcarrier" or len(signal.elements) == 1
    )
    times = _OUTLINE_TIMES[:, None] + np.linspace(-slack - 0.4, slack + 0.4, 81)
    slow = [each for each in signal.elements if each.kind != "packet" or (each.mhz or 0) < 2.5]
    luma = shapes.render(slow, times)[0]
    return luma.min(axis=1), luma.max(axis=1)


def _fit(profile: Profile, signal: Signal, thorough: bool = False) -> _Fit:
    """Gives up once the steps do not fit, unless `thorough`."""
    steps = luminance.find_steps(profile, signal.elements)
    energy = sum(step.nominal_size**2 for step in steps)
    gain = max(sum(step.size * step.nominal_size for step in steps) / energy, 1e-3) if energy else 1.0
    holds = _steps_are_there(signal, steps, gain)
    if not (holds or thorough):
        return _Fit(signal, False, math.inf)
    times = {step.nominal_time: step.time for step in steps}
    shifts = [(step.nominal_time, step.time - step.nominal_time) for step in steps]
    sections = iter(sines.find_sections(profile, signal.of_kind("subcarrier")))
    found: list[Element] = []
    misfit = sum(abs(step.size / gain - step.nominal_size) for step in steps)
    misfit += 0.01 * sum(abs(shift) for _, shift in shifts)
    shares: dict[str, list[float]] = {"packet": [], "subcarrier": []}
    for each in signal.elements:
        if each.kind in _PULSES:
            centre, height = luminance.find_pulse(profile, each)
            holds &= height > _MIN_PULSE * abs(each.level) * gain
            shifts.append((each.centre, centre - each.centre))
            found.append(each.moved(each.start + shifts[-1][1], each.end + shifts[-1][1]))
            if each.kind == "chroma-pulse" and each.mhz:
                holds = holds and not sines.is_off_frequency(profile, found[-1], height)
            if each.kind == "pulse":
                nominal_area = gain * each.level * (each.end - each.start) / 2
                misfit += abs(luminance.pulse_area(profile, centre) / nominal_area - 1)
        elif each.kind == "subcarrier":
            section = next(sections)  # where luminance steps too, that is the sharper guide
            found.append(each.moved(times.get(each.start, section.start), times.get(each.end, section.end)))
            shares[each.kind].append(sines.chroma_amplitude(profile, each) / each.level / gain)
        elif each.kind == "packet":
            packet, amplitude = sines.find_packet(profile, each, profile.level(each.start, each.end))
            found.append(packet)
            shares[each.kind].append(amplitude / each.level / gain)
        else:
            found.append(each.moved(times.get(each.start, each.start), times.get(each.end, each.end)))
    found = [_beside_its_neighbour(each, shifts) if each.kind == "blanking" else each for each in found]
    holds = holds and _sines_are_there(signal, shares) and _nothing_else(profile, found, gain)
    misfit += _sine_misfit(profile, signal, shares)
    return _Fit(Layout(name=signal.name, elements=tuple(found)), holds, misfit)


def _steps_are_there(signal: Signal, steps: Sequence[luminance.Step], gain: float) -> bool:
    """The top riser of a staircase may be gone: crushed whites, or clipping, take it first."""
    top_riser = [tread.start for tread in signal.of_kind("tread")[-1:]]
    return all(
        (-0.2 if step.nominal_time in top_riser else _STEP_RATIOS[0])
        < step.size / step.nominal_size / gain
        < _STEP_RATIOS[1]
        for step in steps
    )


def _beside_its_neighbour(blanking: Element, shifts: list[tuple[float, float]]) -> Element:
    shift = min(shifts, key=lambda pair: abs(pair[0] - blanking.centre), default=(0, 0.0))[1]
    return blanking.moved(blanking.start + shift, blanking.end + shift)


def _sines_are_there(signal: Signal, shares: dict[str, list[float]]) -> bool:
    packets, sections = shares["packet"], shares["subcarrier"]
    if packets and sum(share > 0.2 for share in packets) < min(2, len(packets)):
        return False
    return not signal.needs_chroma or (bool(sections) and min(sections) > 0.08)


def _sine_misfit(profile: Profile, signal: Signal, shares: dict[str, list[float]]) -> float:
    """Missing packets, and subcarrier whose outline is not the signal's."""
    misfit = sum(max(0.0, 0.8 - share) for share in shares["packet"])
    if any(shares["subcarrier"]):
        span = profile.span(*_ACTIVE)
        nominal = np.zeros(len(profile.times))
        for each in signal.of_kind("subcarrier"):
            nominal[profile.span(each.start, each.end)] = each.level
        seen, wanted = profile.envelope[span], nominal[span]
        misfit += 4 * (1 - float(seen @ wanted / np.sqrt((seen @ seen) * (wanted @ wanted) + 1e-30)))
    return misfit


def _nothing_else(profile: Profile, elements: Sequence[Element], gain: float) -> bool:
    allowed = _MAX_RIPPLE * gain + 1.5 * profile.noise
    for start, end, over in shapes.stretches(elements, *_ACTIVE):
        kinds = {each.kind for each in over}
        span = profile.span(start, end)
        if "ramp" in kinds and end - start > 10:
            times, luma = profile.times[span], profile.luma[span]
            bends = luma - np.polynomial.Polynomial.fit(times, luma, 3)(times)
            from_noise = 0.6 * profile.noise / math.sqrt(len(profile.rows))
            if bends.std() > 0.012 * gain + min(from_noise, 0.01 * gain):  # any more lets a staircase pass
                return False
        if kinds & {*_PULSES, "packet", "ramp"}:
            continue
        level = sum(each.level for each in over if each.kind in FLAT_KINDS)
        luma = profile.luma[span]
        if abs(luma.mean() / gain - level) > _LEVEL_TOLERANCE or luma.std() > allowed:
            return False
        if "subcarrier" not in kinds and profile.activity[span].mean() > allowed:
            return False
    return True
