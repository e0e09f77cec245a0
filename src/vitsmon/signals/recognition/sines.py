"""Finds where subcarrier sections and multiburst packets start and end."""

from collections.abc import Sequence

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.testline import Element
from vitsmon.signals.recognition.luminance import strongest_step
from vitsmon.signals.recognition.profile import POINTS, Profile, middle
from vitsmon.signals.shapes import sine_squared

_DETUNING = np.linspace(0.94, 1.06, 13)
_PACKET_MARGIN = 0.4


def chroma_amplitude(profile: Profile, element: Element) -> float:
    """Peak to peak in the middle of a section; 0 if it is lost in the noise."""
    quarter = (element.end - element.start) / 4
    amplitude = float(middle(profile.envelope[profile.span(element.start + quarter, element.end - quarter)]))
    return amplitude if amplitude > 1.6 * profile.noise + 0.004 else 0.0


def find_sections(profile: Profile, sections: Sequence[Element]) -> list[Element]:
    """A section with no subcarrier in it stays in its nominal place."""
    found: list[Element] = []
    for each in sections:
        amplitude = chroma_amplitude(profile, each)
        if not amplitude:
            found.append(each)
            continue
        edges = []
        for nominal, outward in ((each.start, -1), (each.end, 1)):
            touching = [s for s in sections if s is not each and nominal in (s.start, s.end)]
            if touching:
                rise = outward * (touching[0].level - each.level)
                edges.append(strongest_step(profile, profile.envelope, nominal, each.slack, rise)[0])
            else:
                edges.append(_outer_edge(profile, nominal, each, outward, amplitude))
        found.append(each.moved(*edges))
    return found


def _outer_edge(profile: Profile, nominal: float, section: Element, outward: int, amplitude: float) -> float:
    reach = min(section.slack, (section.end - section.start) / 2)
    span = profile.span(nominal - reach, nominal + reach)
    times, envelope = profile.times[span][::outward], profile.envelope[span][::outward]
    # Gain may change along a staircase, so the edge is where the envelope really ends.
    gone = envelope < 0.3 * amplitude
    if not gone.any():
        return nominal
    end = int(gone.argmax())
    inner = envelope[max(end - round(1.0 / profile.step), 0)]
    above = np.flatnonzero(envelope[: end + 1] >= inner / 2)
    return float(times[above[-1]])


def find_packet(profile: Profile, packet: Element, pedestal: float) -> tuple[Element, float]:
    """The packet where it is and at its own frequency, and its peak-to-peak amplitude."""
    assert packet.mhz is not None
    span = profile.span(packet.start - packet.slack - 0.3, packet.end + packet.slack + 0.3)
    times, wave = profile.times[span], profile.rows[:3, span] - pedestal
    stride = 3
    detuning = _DETUNING[::3]
    phase = (2 * np.pi * packet.mhz * np.outer(detuning, times - times[0])).astype(np.float32)
    sums = np.cumsum(wave[:, None] * (np.cos(phase) - 1j * np.sin(phase)), axis=2)[..., ::stride]
    reach = min(round((2 * packet.slack + 0.6) / profile.step / stride), sums.shape[2] // 2 - 1)
    ends = np.arange(sums.shape[2] - reach, sums.shape[2])
    lengths = stride * (ends - np.arange(reach)[:, None])
    # The most likely extent of a sine wave is the one that holds the most energy for its length.
    spans = sums[:, :, None, -reach:] - sums[:, :, :reach, None]
    energy = (spans.real**2 + spans.imag**2).mean(axis=0) / lengths
    _, first, last = np.unravel_index(np.argmax(energy), energy.shape)
    start, end = float(times[stride * first]), float(times[stride * ends[last]])
    amplitude = 4 * float(np.sqrt(energy.max() / lengths[first, last]))
    if amplitude < 1.5 * profile.noise + 0.004 or end - start < 1.5:
        return packet, 0.0
    start, end = _trimmed(profile, start, end, packet.mhz)
    inside = profile.span(start + _PACKET_MARGIN, end - _PACKET_MARGIN)
    mhz = _frequency(profile.times[inside], profile.rows[:, inside], packet.mhz)
    return packet.moved(start, end, mhz=mhz), amplitude


def is_off_frequency(profile: Profile, pulse: Element, height: float) -> bool:
    """Whether a pulse of a multipulse is clearly modulated at some other frequency than its own."""
    assert pulse.mhz is not None
    half, span = (pulse.end - pulse.start) / 2, profile.span(pulse.start, pulse.end)
    window = sine_squared(profile.times[span] - pulse.centre, half)
    rows = profile.rows[:, span]
    rows = (rows - (rows @ window / window.sum())[:, None]) * window
    sizes = middle(np.abs(np.fft.rfft(rows, POINTS))) * 4 / float(window @ window)
    mhz = np.fft.rfftfreq(POINTS, profile.step)
    best = int((sizes * (mhz > 1.5 / half)).argmax())  # below that lies the pulse's own luminance
    return bool(sizes[best] > 0.15 * height + 3 * profile.noise and abs(mhz[best] / pulse.mhz - 1) > 0.08)


def _trimmed(profile: Profile, start: float, end: float, mhz: float) -> tuple[float, float]:
    """A touching packet of nearly the same frequency passes for this one at first: cut it off."""
    span = profile.span(start, end)
    times, rows = profile.times[span], profile.rows[:, span]
    core = np.abs(times - (start + end) / 2) < max(0.27 * (end - start), 0.6 / mhz)
    phase = 2 * np.pi * _frequency(times[core], rows[:, core], mhz) * times
    basis = np.array([np.ones(len(times)), np.cos(phase), np.sin(phase)])
    fit = np.linalg.solve(basis[:, core] @ basis[:, core].T, basis[:, core] @ rows[:, core].T)
    misfit = middle((rows - fit.T @ basis) ** 2)
    allowed = 0.02 * float((fit[1:] ** 2).sum(axis=0).mean()) + 4 * float(misfit[core].mean())
    gained = np.cumsum(allowed - misfit)
    most = min(round(0.9 / profile.step), len(times) // 5)
    return float(times[gained[:most].argmin()]), float(times[-most:][gained[-most:].argmax()])


def _frequency(times: Floats, rows: Floats, nominal: float) -> float:
    """The nominal frequency, unless another fits clearly better."""
    phase = 2 * np.pi * nominal * np.outer(_DETUNING, times - times.mean())
    cosine, sine = np.cos(phase), np.sin(phase)
    cosine -= cosine.mean(axis=1, keepdims=True)
    wave = (rows - rows.mean(axis=1, keepdims=True)).astype(float)
    explained = sum(((wave @ part.T) ** 2).sum(axis=0) / (part**2).sum(axis=1) for part in (cosine, sine))
    residual = (wave**2).sum() - explained
    best = min(max(int(np.argmin(residual)), 1), len(residual) - 2)
    before, at, after = residual[best - 1 : best + 2]
    offset = float(np.clip((before - after) / (2 * (before - 2 * at + after) + 1e-30), -1, 1))
    least = at - (before - after) * offset / 4
    if residual[len(residual) // 2] - least < 40 * max(least, 0) / wave.size + 1e-5 * (wave**2).sum():
        return nominal
    return min(
        max(round(nominal * float(_DETUNING[best] + offset * (_DETUNING[1] - _DETUNING[0])), 4), 0.2), 7
    )
