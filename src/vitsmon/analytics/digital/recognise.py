"""Which test signal a received line is, whatever the path has done to it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.digital.geometry import MAX_SHIFT, Placing, whole_shift
from vitsmon.analytics.digital.transfer import MIN_SWING, constant_bits, force_bits
from vitsmon.schemas.arrays import Array, Bools, Floats
from vitsmon.schemas.digital import CB, CR, WIDTH, Y
from vitsmon.signals.digital import Pattern

_MAX_COST = 30.0
_LEVEL_COST = 0.2  # of each code that gain and offset had to correct, against one left unexplained
_CROP_COST = 0.2  # of each code lost in a blank end
_FAULT_COST = 0.05  # so that a swap or stuck bit which changes nothing is not named
_MAX_STUCK_BITS = 4


@dataclass(frozen=True)
class Match:
    pattern: Pattern
    swapped: bool = False
    stuck: tuple[int, int] = (0, 0)
    """The bits that had to be forced to find the match: their mask, and those that are 1."""


def split(line: Array, swapped: bool = False) -> tuple[Floats, Floats]:
    """The line as one row of luma and two of chroma."""
    chroma = np.stack([line[CR], line[CB]] if swapped else [line[CB], line[CR]])
    return line[Y][None].astype(float), chroma.astype(float)


def recognise(line: Floats, valid: Bools, patterns: Sequence[Pattern]) -> Match | None:
    """The best of `patterns`, if it is a fair likeness or the only one. `valid` marks luma samples."""
    for pattern in patterns:
        if np.array_equal(line, pattern.line):
            return Match(pattern)
    received = split(line)
    masks = (valid, valid[::2] & valid[1::2])
    costs = {}
    for stuck in {(0, 0), _suspect_bits(received, masks)}:
        for pattern in patterns:
            luma, chroma = (force_bits(part, *stuck) for part in split(pattern.line))
            changed = np.abs(force_bits(pattern.line, *stuck) - pattern.line).mean()
            base = _FAULT_COST * (bool(stuck[0]) + changed)
            base += _CROP_COST * np.abs(luma[0] - received[0][0])[~valid].sum() / WIDTH
            of_luma = _costs(luma, received[0], masks[0])
            for swapped in (False, True) if np.any(chroma[0] != chroma[1]) else (False,):
                of_chroma = _costs(chroma[::-1] if swapped else chroma, received[1], masks[1])
                costs[Match(pattern, swapped, stuck)] = np.r_[
                    of_luma, of_chroma, base + _FAULT_COST * swapped
                ]
    # The root favours one large fault over several small ones.
    best = min(costs, key=lambda match: np.sqrt(costs[match][:3]).sum() + costs[match][3])
    return best if costs[best].sum() <= _MAX_COST or len(patterns) == 1 else None


def _suspect_bits(received: Sequence[Floats], masks: Sequence[Bools]) -> tuple[int, int]:
    """Bits that are constant all along the multiplex, as when a wire of a parallel link fails."""
    codes = np.concatenate([part[:, mask].ravel() for part, mask in zip(received, masks, strict=True)])
    stuck, high = constant_bits(codes)
    return (stuck, high) if stuck.bit_count() <= _MAX_STUCK_BITS else (0, 0)


def _costs(sent: Floats, received: Floats, valid: Bools) -> Floats:
    """How unlike each row of `sent` its row of `received` is, in codes."""
    if np.ptp(sent, axis=1).max() >= MIN_SWING:
        reach = MAX_SHIFT * sent.shape[1] // WIDTH
        sent = Placing(whole_shift(sent, received, valid, reach)[0]).move(sent)
    sent, received = sent[:, valid], received[:, valid]
    swing, level = (rows - rows.mean(axis=1, keepdims=True) for rows in (sent, received))
    gain = np.sum(swing * level, axis=1) / np.maximum(np.sum(swing**2, axis=1), 1e-9)
    left = level - np.clip(gain, 0.6, 1.5)[:, None] * swing
    # Flat rows match anything flat once an offset is allowed, so their levels must count for more.
    level_cost = np.where(np.ptp(sent, axis=1) < MIN_SWING, 2 * _LEVEL_COST, _LEVEL_COST)
    spread = (np.abs(left).mean(axis=1) + left.std(axis=1)) / 3
    return np.asarray(spread + level_cost * np.abs(received - sent).mean(axis=1))
