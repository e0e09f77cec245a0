"""Withholds the readings that need more of the video band than the radio or the channel leaves."""

import math
import re
from fnmatch import fnmatchcase
from functools import cache

import numpy as np

from vitsmon.analytics.composite import multiburst, staircase
from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.line_up.response import modulated_pulses
from vitsmon.analytics.off_air.received import Received
from vitsmon.signals.off_air.receiver import SIDEBANDS

TOO_NARROW = "raise the sample rate"

_MOST = 0.9
"""Of a band that a reading covers; the radio's own slope may take the rest."""
_NOISE_BAND = 5.0
_PULSE_SIDEBANDS = 0.7

# MHz of video that a reading needs, or the name of a band that depends on the system. The first match counts.
_NEEDS: dict[float | str, str] = {
    0.0: "hum line_frequency snr_low_frequency bar_amplitude insertion_gain picture_level dc_component"
    " field_time_* long_time_*",
    1.2: "sync_amplitude* line_jitter black_level",
    2.0: "bar_tilt line_time_distortion luma_nonlinearity* sync_width bars_*_luma",
    3.3: "baseline_distortion",
    "chroma": "burst_* chroma_luma_gain chroma_luma_delay virs_chroma_gain sch_phase bars_*",
    # These compare the subcarrier with itself, so the radio's gain at it does not matter.
    "any chroma": "diff_* chroma_nonlinear_* chroma_luma_intermod virs_phase subcarrier_frequency",
    "2T": "pulse_bar_ratio k_pulse_bar k_2t",
    "T": "k_t k[1-4]",
}
_PULSE_ERRORS = {"pulse_bar_ratio": 1.4, "k_pulse_bar": 0.35, "k_2t": 0.5}
_RINGING_ERRORS = {
    **dict.fromkeys(staircase.DIFFERENTIAL, 0.35),
    "burst_amplitude_error": 0.5,
    "chroma_nonlinear_gain": 1.2,
    "chroma_nonlinear_phase": 1.7,
    "virs_phase": 0.3,
}
"""What the sound trap does to a perfect signal: the chroma figures are for the sharpest trap, system M's."""
_SHARPEST_TRAP = 0.2e6
_NEAR_THE_TRAP, _PACKET_ERROR = 0.5, 0.15
_FM_ENVELOPE_DIP = 0.02
_PROFILES = {"diff_gain": "diff_gain_pp", "diff_phase": "diff_phase_pp", "risers": "luma_nonlinearity"}


def withhold_beyond_the_band(bench: Bench, received: Received) -> None:
    """A reading that is not known here is taken to need the whole of the video band."""
    sheet, receiver = bench.sheet, received.receiver
    flat, passed = receiver.radio_flat / 1e6, receiver.radio_passed / 1e6
    channel = received.reception.bandwidth / 1e6
    trap = (channel + received.reception.stop / 1e6) / 2
    chroma = (bench.video.system.subcarrier_hz + SIDEBANDS) / 1e6
    pulse = 0.5 / bench.video.raster.nyquist_interval
    bands: dict[float | str, float] = {
        "chroma": chroma,
        "any chroma": chroma,
        "2T": _MOST * min(pulse, channel),
        "T": pulse,
        "all": _MOST * min(_NOISE_BAND, channel),
    }
    tones = _tones(bench)
    cut_short = received.reception.modulation == "fm" and _loses_sidebands(bench, received)
    for name in [*sheet.readings, *sheet.reasons]:
        band = _band(name)
        need = tones.get(name, bands[band] if isinstance(band, str) else band)
        have = passed if band == "any chroma" else flat
        needs = f"it needs {need:.1f} MHz of video, and"
        if need > trap:
            sheet.withhold(f"{needs} the channel ends at {channel:.1f} MHz", name)
        elif need > have:
            sheet.withhold(f"{needs} the radio gives {have:.1f} MHz: {TOO_NARROW}", name)
        elif cut_short and need > 2 and not name.startswith("snr"):
            sheet.withhold(f"the radio cuts off sidebands of the FM signal: {TOO_NARROW}", name)
    for profile, name in _PROFILES.items():
        if name not in sheet.readings:
            sheet.profiles.pop(profile, None)

    errors = dict(_PULSE_ERRORS)
    if chroma + 1 > min(channel, passed):
        sharpness = min(_SHARPEST_TRAP / (received.reception.stop - received.reception.bandwidth), 1.0)
        errors |= {name: error * sharpness for name, error in _RINGING_ERRORS.items()}
    near = (name for name in multiburst.NAMES if tones.get(name, 0) + _NEAR_THE_TRAP > min(trap, passed))
    for name, error in (errors | dict.fromkeys(near, _PACKET_ERROR)).items():
        if reading := sheet.readings.get(name):
            sheet.put(name, reading.value, math.hypot(reading.uncertainty, error))


def has_colour_band(bench: Bench, received: Received) -> bool:
    return received.receiver.radio_passed >= bench.video.system.subcarrier_hz + SIDEBANDS


@cache
def _band(name: str) -> float | str:
    matching = (band for band, names in _NEEDS.items() if any(fnmatchcase(name, p) for p in names.split()))
    return next(matching, "all")


def _tones(bench: Bench) -> dict[str, float]:
    """The readings that are taken at one frequency, and the MHz that each needs."""
    named = (re.search(r"_(\d+)mhz$", name) for name in bench.sheet.readings)
    tones = {match.string: float(match[1]) + SIDEBANDS / 1e6 for match in named if match}
    if line := next(bench.video.carrying(multiburst.has_multiburst), None):
        packets = sorted(line.layout.of_kind("packet"), key=lambda each: each.start)
        for name, packet in zip(multiburst.NAMES, packets, strict=False):
            tones[name] = (packet.mhz or 0) + SIDEBANDS / 1e6
    if line := next(bench.video.carrying(modulated_pulses), None):
        for n, pulse in enumerate(modulated_pulses(line.layout), 1):
            need = (pulse.mhz or 0) + _PULSE_SIDEBANDS
            tones |= {f"multipulse_gain_{n}": need, f"multipulse_delay_{n}": need}
    return tones


def _loses_sidebands(bench: Bench, received: Received) -> bool:
    """FM has a steady envelope, until a filter cuts into it. Noise shakes that of a quiet line as much."""
    margin, numbers = received.detail.margin, bench.video.numbers
    sizes = np.abs(received.rows.tuned[:, margin:-margin])
    ripple = sizes.var(axis=1) / sizes.mean(axis=1) ** 2
    lines = [float(np.median(ripple[numbers == line.number])) for line in bench.video.lines]
    return max(lines) - 1.3 * min(lines) > _FM_ENVELOPE_DIP**2
