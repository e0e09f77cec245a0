"""The packet multiplex in the data bursts: its scrambler, and the Golay code of its headers."""

from functools import cache
from itertools import combinations

import numpy as np

from vitsmon.schemas.arrays import Bools, Ints
from vitsmon.signals.mac.frame import LINE, LINES, Burst

PACKET_BITS = 751
PACKETS = 82
SUBFRAME_BITS = 99
HEADER_BITS = 23
MESSAGE_BITS = 12

_INTERLEAVED_SPACING = 8
_GOLAY_GENERATOR = 0b110001110101  # x¹¹ + x¹⁰ + x⁶ + x⁵ + x⁴ + x² + 1
_SCRAMBLER_STAGES = 15


@cache
def header_places(burst: Burst) -> tuple[Ints, Ints, Bools]:
    """For each bit of each header in a frame: its line from 0, its bit in the burst, and its scrambling."""
    stream = PACKET_BITS * np.arange(PACKETS)[:, None] + _INTERLEAVED_SPACING * np.arange(HEADER_BITS)
    lines, within = np.divmod(stream, SUBFRAME_BITS)
    lines = np.tile(lines, (burst.subframes, 1))
    within = np.concatenate([within + SUBFRAME_BITS * subframe for subframe in range(burst.subframes)])
    # The scrambler restarts with each frame, and runs at the bit rate through the whole of every line.
    sequence = _scrambler()
    return lines, burst.payload + within, sequence[(lines * (LINE // burst.step) + within) % len(sequence)]


def golay_encode(messages: Bools) -> Bools:
    """Rows of 12 bits, with 11 check bits added to each."""
    checks = np.bitwise_xor.reduce(messages * _remainders()[:MESSAGE_BITS], axis=-1)
    shifts = np.arange(HEADER_BITS - MESSAGE_BITS)[::-1]
    return np.concatenate([messages, (checks[..., None] >> shifts & 1).astype(bool)], axis=-1)


def golay_errors(words: Bools) -> Ints:
    """The distance of each row of 23 bits from the nearest code word, which is never more than 3."""
    return np.asarray(_error_weights()[np.bitwise_xor.reduce(words * _remainders(), axis=-1)])


@cache
def _scrambler() -> Bools:
    """One period of x¹⁵ + x¹⁴ + 1, after a start from all ones."""
    bits = [True] * _SCRAMBLER_STAGES
    for _ in range(2**_SCRAMBLER_STAGES - 1):
        bits.append(bits[-1] ^ bits[-_SCRAMBLER_STAGES])
    return np.array(bits[_SCRAMBLER_STAGES:])


@cache
def _remainders() -> Ints:
    """What each bit of a word adds to its syndrome. The first bit is the highest power."""
    remainders = [1]
    while len(remainders) < HEADER_BITS:
        doubled = remainders[-1] << 1
        remainders.append(min(doubled, doubled ^ _GOLAY_GENERATOR))
    return np.array(remainders[::-1])


@cache
def _error_weights() -> Ints:
    weights = np.zeros(1 << (HEADER_BITS - MESSAGE_BITS), np.int8)
    for weight in (1, 2, 3):
        places = np.array(list(combinations(range(HEADER_BITS), weight)))
        weights[np.bitwise_xor.reduce(_remainders()[places], axis=1)] = weight
    return weights


def fill_headers(bits: Bools, burst: Burst, random: np.random.Generator) -> None:
    """Write valid headers with random addresses into bits shaped (frames, 625, bits of a line)."""
    assert bits.shape[1] == LINES
    lines, places, scrambling = header_places(burst)
    messages = random.integers(0, 2, (len(bits), len(lines), MESSAGE_BITS), dtype=bool)
    bits[:, lines, places] = golay_encode(messages) ^ scrambling
