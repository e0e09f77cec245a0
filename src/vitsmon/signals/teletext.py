"""System B teletext on 625 lines (ITU-R BT.653): its waveform, and finding its clock run-in."""

import numpy as np

from vitsmon.schemas.arrays import Array, Floats

BIT_RATE_MHZ = 6.9375
BITS = 360
ONE_LEVEL = 0.66
FIRST_BIT = 12.0 - 12 / BIT_RATE_MHZ
"""The centre of the first bit in µs: the thirteenth is at 12 µs."""
PREAMBLE = np.array([1, 0] * 8 + [1, 1, 1, 0, 0, 1, 0, 0])

_SEARCH = 1.6
_MIN_CORRELATION = 0.7


def data_waveform(bits: Array, t: Floats, first_bit: float = FIRST_BIT, mhz: float = BIT_RATE_MHZ) -> Floats:
    """Raised-cosine pulses of height 1 with a roll-off of 0.7, at the times `t` in µs."""
    position = (t - first_bit) * mhz
    padded = np.concatenate([[0], bits, [0]])
    wave = np.zeros(t.shape)
    for neighbour in range(-4, 5):
        index = np.rint(position).astype(int) + neighbour
        x = position - index
        shape = np.sinc(x) * np.pi / 4 * (np.sinc(0.7 * x + 0.5) + np.sinc(0.7 * x - 0.5))
        wave += padded[np.clip(index + 1, 0, len(padded) - 1)] * shape
    return wave


def find_preamble(rows: Floats, starts: Floats, per_us: float) -> Floats:
    """Each row's first bit, in µs after its sync edge at `starts`; NaN for a row that is not teletext."""
    length = int((len(PREAMBLE) - 1) / BIT_RATE_MHZ * per_us)
    pattern = data_waveform(PREAMBLE, FIRST_BIT + np.arange(length) / per_us)
    pattern -= pattern.mean()
    first = int(starts.mean() + (FIRST_BIT - _SEARCH) * per_us)
    region = rows[:, first : first + length + int(2 * _SEARCH * per_us)]
    windows = np.lib.stride_tricks.sliding_window_view(region, length, axis=1)
    match = windows @ (pattern / np.linalg.norm(pattern))
    best = match.argmax(axis=1)
    each = np.arange(len(rows))
    found = match[each, best] > _MIN_CORRELATION * np.sqrt(length) * windows[each, best].std(axis=1) + 1e-6
    return np.where(found, (first + best - starts) / per_us, np.nan)
