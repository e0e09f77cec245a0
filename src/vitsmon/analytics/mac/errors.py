"""Bit errors, counted three ways (J.67 §1.4.3.1). Each count is (errors, bits)."""

import math

import numpy as np

from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Ints
from vitsmon.signals.mac import frame, packets
from vitsmon.signals.mac.frame import LINES, Burst

_RANDOM_HEADER_ERRORS = 0.1  # a random word is 2.85 bits, or 12 %, from a code word


def put_ratio(sheet: Sheet, name: str, errors: float, bits: int) -> None:
    """The uncertainty reaches to Poisson's upper bound, which is the farther one."""
    if not bits:
        raise UnavailableError("the snapshot has too little data")
    # Byar's approximation of the 97.5 % point; with no errors, the one-sided 95 % bound.
    upper = (errors + 1) * (1 - 1 / (9 * (errors + 1)) + 1.96 / (3 * math.sqrt(errors + 1))) ** 3
    sheet.put(name, errors / bits, (upper - errors if errors else -math.log(0.05)) / bits)
    sheet.counts[name] = (errors, bits)


def errors_from_violations(violations: int, bits: int) -> float:
    """Each error makes one violation, unless a second between the same two outer symbols undoes it.

    Under Gaussian noise each symbol of such a gap upsets it with the probability 2p/3. Summing over the
    gaps' lengths, the violations per bit are (1 − r²/(2 − r))/4, where r = 1 − 4p/3.
    """
    if not violations:
        return 0.0
    m = max(1 - 4 * violations / bits, 0)
    r = (math.sqrt(m * m + 8 * m) - m) / 2
    return min(0.75 * (1 - r), 0.5) * bits


def sync_errors(symbols: Ints, counts: Ints, burst: Burst) -> tuple[int, int]:
    line_words = symbols[:, burst.run_in : burst.payload] != 0
    wrong = line_words != (frame.line_sync_is_true(counts)[:, None] == frame.LINE_SYNC)
    last = frame.line_numbers(counts) == LINES
    frame_words = symbols[last, burst.payload : burst.payload + len(frame.FRAME_SYNC)] != 0
    wrong_in_frame = frame_words != (frame.in_odd_frame(counts[last])[:, None] == frame.FRAME_SYNC)
    return int(wrong.sum() + wrong_in_frame.sum()), wrong.size + wrong_in_frame.size


def header_errors(symbols: Ints, counts: Ints, burst: Burst) -> tuple[int, int]:
    lines, places, scrambling = packets.header_places(burst)
    frame_starts = np.arange(-(counts[0] % LINES), len(counts), LINES)
    rows = frame_starts[:, None, None] + lines
    frames, headers = np.nonzero((rows[..., 0] >= 0) & (rows[..., -1] < len(counts)))
    words = (symbols[rows[frames, headers], places[headers]] != 0) ^ scrambling[headers]
    errors = int(packets.golay_errors(words).sum())
    if errors > _RANDOM_HEADER_ERRORS * words.size:
        raise UnavailableError("the packet headers cannot be decoded")
    return errors, words.size
