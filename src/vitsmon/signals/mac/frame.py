"""The frame of D2-MAC and D-MAC. A place in a line is a J.67 sample number, k, from 1 to 1296."""

from dataclasses import dataclass

import numpy as np

from vitsmon.schemas.arrays import Bools, Ints

CLOCK = 20.25e6
LINE = 1296
LINES = 625
DATA_VOLTS = 0.4

CLAMP = (216, 228)
"""The part of the clamp period that is clear of the data burst's tail."""
PICTURE = (240, 1280)
FIELD_INTERVAL = (*range(2, 23), *range(314, 335))
"""Lines with neither picture nor test signal: empty, teletext, or HD-MAC's 20.25 Mbit/s data."""
FIELD_DATA = (236, 1284)
NYQUIST_ROLL_OFF = 0.1


def bits_of(word: int, length: int) -> Bools:
    """Most significant first."""
    return np.array([word >> place & 1 for place in reversed(range(length))], bool)


LINE_SYNC = bits_of(0b001011, 6)
FRAME_SYNC = bits_of(0x55555555_65AEF3153F41C246, 96)
"""With its clock run-in. It follows the line sync word of line 625, complemented in even frames."""
CLAMP_MARKER = bits_of(0xEAF3927F, 32)


@dataclass(frozen=True)
class Burst:
    """The data burst that opens each line."""

    name: str
    step: int
    """Clock periods in a bit."""
    first: int
    """The sample number of the first bit."""
    bits: int
    run_in: int
    """Bits before the line sync word."""
    subframes: int

    @property
    def payload(self) -> int:
        """The first bit after the line sync word."""
        return self.run_in + len(LINE_SYNC)

    def place(self, bit: int) -> int:
        return self.first + self.step * bit


D2 = Burst("d2-mac", step=2, first=-1, bits=105, run_in=0, subframes=1)
D = Burst("d-mac", step=1, first=1, bits=206, run_in=1, subframes=2)
BURSTS = {"d2-mac": D2, "d-mac": D, "hd-mac": D2}


def line_numbers(counts: Ints) -> Ints:
    """A line's count runs on from frame to frame, and is 0 on line 1 of an even frame."""
    return counts % LINES + 1


def in_odd_frame(counts: Ints) -> Bools:
    return np.asarray(counts // LINES % 2 == 1)


def line_sync_is_true(counts: Ints) -> Bools:
    """The word and its complement take turns, but for lines 623 and 624, which are exchanged."""
    numbers = line_numbers(counts)
    return np.asarray((counts % 2 == 0) ^ ((numbers == 623) | (numbers == 624)))
