"""The test signals of J.67 (08/94) Annexes A and B, in volts. Each array is indexed by sample number."""

from functools import cache

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.signals.mac.frame import LINE

TRANSITION = np.array([0, 0.114, 0.5, 0.886, 1])
PULSE = np.array([0, 0.13, 0.63, 1, 0.63, 0.13, 0])

BAR_LINE, RAMP_LINE, REFERENCE_LINE = 312, 623, 624
OPTIONAL_LINES = {311: 4, 1: 5, 313: 6}
"""The signal that each may carry."""

BAR_EDGES = (614, 938, 1262)
BAR_PULSES = (776, 1100)
HALF_PULSES = (525, 576)
RAMP = (268, 1268)
REFERENCE_EDGES = (372, 534, 696)
SWEEP = (739, 1251)
SEQUENCE = (234, 490)
SEQUENCE_TAPS = (4, 5)
"""x⁹ + x⁴ + 1 gives one sequence or its mirror image, depending on which end of the register is x⁹."""

_PACKET_STARTS = range(607, 1189, 83)
_PACKET = np.arange(82)


def bar(odd: bool) -> Floats:
    """Signal 1."""
    line = stepped(*zip(BAR_EDGES, (-0.5, 0.5, 0), strict=True))
    if odd:
        return -line
    _add_pulses(line, BAR_PULSES, (1, -1))
    return line


def hd_bar(odd: bool, tap: int = SEQUENCE_TAPS[0]) -> Floats:
    """Signal 1 of HD-MAC, whose steps and pulses are not shaped."""
    line = np.zeros(LINE + 1)
    for first, last, volts in ((500, 550, -0.25), (551, 601, 0.25), (615, 938, -0.5), (939, 1262, 0.5)):
        line[first : last + 1] = -volts if odd else volts
    if not odd:
        line[[*HALF_PULSES, *BAR_PULSES]] *= -1
    line[slice(*SEQUENCE)] = _sequence(tap).reshape(2, -1)[int(odd)]
    return line


def ramp(odd: bool) -> Floats:
    """Signal 2."""
    line = stepped((246, -0.5), (RAMP[1] - 2, 0.5), (1276, 0))
    line[RAMP[0] : RAMP[1] + 1] = np.linspace(-0.5, 0.5, RAMP[1] - RAMP[0] + 1)
    return -line if odd else line


def reference() -> Floats:
    """The grey, white and black that line 624 has even without a sweep."""
    return stepped(*zip(REFERENCE_EDGES, (0.5, -0.5, 0), strict=True))


def sweep(place: int, windowed: bool) -> Floats:
    """The rest of signal 3, by place in its four-frame sequence: real, imaginary, then both inverted."""
    k = np.arange(SWEEP[1] - SWEEP[0] + 1)
    window = np.sin(np.pi / 2 * np.clip((np.minimum(k, k[::-1]) - 28) / 25, 0, 1)) ** 2 if windowed else 1
    line = np.zeros(LINE + 1)
    line[SWEEP[0] + k] = 0.25 * window * np.cos(np.pi * (k - 256) ** 2 / 512 - np.pi / 2 * place)
    return line


def optional(number: int) -> Floats:
    """Signal 4, 5 or 6."""
    return {4: _modulated_pulses, 5: _staircase, 6: _multiburst}[number]()


def stepped(*steps: tuple[int, float]) -> Floats:
    """A line that moves to each level in turn, by a transition centred on the sample given with it."""
    line = np.zeros(LINE + 1)
    for centre, volts in steps:
        before = line[centre - 2]
        line[centre - 2 :] = volts
        line[centre - 2 : centre + 3] = before + (volts - before) * TRANSITION
    return line


def _modulated_pulses() -> Floats:
    line = stepped((246, 0.25), (408, -0.25), (1276, 0))
    _add_pulses(line, (327, 489), (-0.5, 0.5))
    for mhz, start in enumerate(_PACKET_STARTS, 1):
        line[start + _PACKET] += (
            0.5 * (np.cos(4 * np.pi * mhz * _PACKET / 81) * np.sin(np.pi * _PACKET / 81)) ** 2
        )
    return line


def _staircase() -> Floats:
    risers = [(676 + 75 * tread, -0.375 + 0.125 * tread) for tread in range(8)]
    return stepped((600, -0.5), *risers, (1276, 0))


def _multiburst() -> Floats:
    line = stepped((246, -0.25), (367, 0.25), (488, 0))
    for mhz, start in enumerate(_PACKET_STARTS, 1):
        rise = np.minimum(np.minimum(_PACKET, _PACKET[::-1]) / (25 if mhz == 7 else 15), 1)
        envelope = rise - np.sin(2 * np.pi * rise) / (2 * np.pi)
        if mhz == 8:
            envelope = np.sin(np.pi * _PACKET / 81) ** 2
        line[start + _PACKET] = 0.25 * envelope * np.sin(8 * np.pi * mhz * _PACKET / 81)
    return line


def _add_pulses(line: Floats, peaks: tuple[int, int], heights: tuple[float, float]) -> None:
    for peak, height in zip(peaks, heights, strict=True):
        line[peak - 3 : peak + 4] += height * PULSE


@cache
def _sequence(tap: int) -> Floats:
    bits = [1] * 9
    while len(bits) < 512:
        bits.append(bits[-9] ^ bits[tap - 9])
    return np.where(bits, 0.25, -0.25)
