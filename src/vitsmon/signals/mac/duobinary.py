"""Duobinary code: a 0 is the centre level, and a 1 an outer level whose sign changes with every 0."""

import numpy as np

from vitsmon.schemas.arrays import Bools, Ints


def encode(bits: Bools) -> Ints:
    """Symbols of -1, 0 and 1 along the last axis. Their negative is as good a coding."""
    flipped = np.logical_xor.accumulate(~bits, axis=-1)
    return np.asarray(bits * (1 - 2 * flipped.astype(np.int8)))


def count_violations(symbols: Ints) -> tuple[int, int]:
    """Code violations, and the bits checked: those from each row's first outer symbol to its last."""
    outer = symbols != 0
    counts = np.count_nonzero(outer, axis=1)
    used = counts > 0
    # Each outer symbol's sign with the zeros before it undone: in a valid row, all are the same.
    polarity = ((symbols > 0) ^ np.logical_xor.accumulate(~outer, axis=1))[outer]
    changes = polarity[1:] != polarity[:-1]
    changes[np.cumsum(counts[used])[:-1] - 1] = False
    spans = symbols.shape[1] - 1 - outer.argmax(axis=1) - outer[:, ::-1].argmax(axis=1)
    return int(np.count_nonzero(changes)), int(spans[used].sum())
