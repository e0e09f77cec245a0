"""Copies the useful parts of locked lines out of a block, within a limit of size."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vitsmon.probes.mac.lock import Lock
from vitsmon.schemas import codec
from vitsmon.schemas.arrays import Array, Floats, Ints
from vitsmon.schemas.mac import BURST_SPAN, LINE_SPAN
from vitsmon.schemas.snapshot import Header, Snapshot
from vitsmon.signals.mac import frame, lines
from vitsmon.signals.mac.frame import LINES

_TRIAL_SAMPLES = 200_000
_SPREAD_SAMPLES = 48


def cut_rows(samples: Array, lock: Lock, counts: Ints, span: tuple[int, int]) -> tuple[Array, Floats]:
    """These sample numbers of each line, and where in each row sample number 0 would be."""
    width = math.ceil((span[1] - span[0]) * lock.clock) + 1
    origins = lock.origins(counts)
    starts = np.clip(np.floor(origins + span[0] * lock.clock + 1e-3), 0, len(samples) - width).astype(np.intp)
    return sliding_window_view(samples, width)[starts], (origins - starts).astype(np.float32)


def _test_line_counts(counts: Ints) -> Ints:
    """The measured lines of every frame, and the optional ones, which are only shown, of the first."""
    numbers = frame.line_numbers(counts)
    wanted = np.isin(numbers, (lines.BAR_LINE, lines.RAMP_LINE, lines.REFERENCE_LINE))
    wanted[:LINES] |= np.isin(numbers[:LINES], list(lines.OPTIONAL_LINES))
    return counts[wanted]


def snapshot_arrays(
    samples: Array, lock: Lock, counts: Ints, hd: bool, max_bytes: int | None
) -> dict[str, Array]:
    """Past `max_bytes` when encoded, the data of the later lines is left out."""
    # The last line's row would reach past the block.
    whole = counts[lock.origins(counts) + LINE_SPAN[1] * lock.clock + 2 < len(samples)]
    test_lines = _test_line_counts(whole)
    arrays = {
        "levels": _levels(samples, lock, counts),
        "line_places": (test_lines - counts[0]).astype(np.int32),
    }
    arrays["lines"], arrays["line_origins"] = cut_rows(samples, lock, test_lines, LINE_SPAN)
    field = whole[np.isin(frame.line_numbers(whole), frame.FIELD_INTERVAL) & hd]
    if max_bytes is not None:
        room = max_bytes - _encoded_size(arrays)
        need = _estimate(samples, lock, counts, BURST_SPAN) + _estimate(samples, lock, field, LINE_SPAN)
        # A noise-free signal can compress so well that its unpacked size is the tighter limit.
        unpacked_room = codec.MAX_DECODED_BYTES - sum(array.nbytes for array in arrays.values())
        unpacked = (_samples(lock, counts, BURST_SPAN) + _samples(lock, field, LINE_SPAN)) * samples.itemsize
        share = min(max(room, 0) / need, 0.95 * unpacked_room / unpacked, 1)
        counts, field = counts[: max(int(share * len(counts)), 1)], field[: int(share * len(field))]
    arrays["bursts"], arrays["burst_origins"] = cut_rows(samples, lock, counts, BURST_SPAN)
    if len(field):
        arrays["field_data"], arrays["field_origins"] = cut_rows(samples, lock, field, LINE_SPAN)
    return arrays


def _levels(samples: Array, lock: Lock, counts: Ints) -> Floats:
    """For each line: the clamp level, and the mean and the standard deviation of the picture part."""
    clamp = cut_rows(samples, lock, counts, frame.CLAMP)[0].mean(axis=1, dtype=np.float64)
    means, spreads = [], []
    for first in range(0, len(counts), 125):  # in pieces that stay in the processor's cache
        picture = cut_rows(samples, lock, counts[first : first + 125], frame.PICTURE)[0].astype(np.float32)
        means.append(picture.mean(axis=1))
        spreads.append(picture[:, :: picture.shape[1] // _SPREAD_SAMPLES].std(axis=1))
    return np.stack([clamp, np.concatenate(means), np.concatenate(spreads)], axis=1).astype(np.float32)


def _samples(lock: Lock, counts: Ints, span: tuple[int, int]) -> float:
    return len(counts) * (span[1] - span[0]) * lock.clock


def _estimate(samples: Array, lock: Lock, counts: Ints, span: tuple[int, int]) -> float:
    """The encoded size of these lines' rows, from a trial with a few of them."""
    if not len(counts):
        return 0.0
    trial = counts[:: math.ceil(_samples(lock, counts, span) / _TRIAL_SAMPLES)]
    rows, origins = cut_rows(samples, lock, trial, span)
    return _encoded_size({"rows": rows, "origins": origins}) * len(counts) / len(trial)


def _encoded_size(arrays: dict[str, Array]) -> int:
    return len(codec.encode(Snapshot(Header(kind="mac"), arrays)))
