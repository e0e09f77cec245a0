"""A duobinary receiver with no equaliser (J.67 §2.1): clock recovery, clamp and slicer."""

from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.mac.series import above_noise, bridged, smoothed
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Bools, Floats, Ints
from vitsmon.signals.mac.resample import Rows

NEIGHBOURS = 12
"""Eye and margin use bits with this many others on each side, so that the picture does not move them."""

_LOOP_LINES = 31  # the clock follows up to about 250 Hz
_COARSE_BITS = 32
_TIMING_BITS = 96
_MOST_WANDER = 4  # clock periods; a burst's row has no more to spare
_SLOPE_STEP = 0.02


@dataclass(frozen=True)
class Stream:
    """Decoded data, a row for each line."""

    rows: Rows
    """Timed by the recovered clock."""
    first: int
    step: int
    values: Floats
    """At the sampling instants, from the centre level, in units of `spacing`."""
    symbols: Ints
    spacing: float
    centres: Floats
    baselines: Floats
    """The centre level as each half of each line has it, before smoothing."""
    phases: Floats
    """How late each line is, in bit periods, as told by each half of it."""
    intact: Bools
    """Lines without a dropout."""

    def traces(self, lines: Ints, phases: Floats) -> Floats:
        """The waveform round each bit of these lines, shaped (lines, bits, phases) and scaled as `values`."""
        # Within one bit period the waveform is smooth enough for a polynomial through a few instants.
        nodes = phases[-1] * np.cos(np.linspace(0, np.pi, 7))
        spread = np.linalg.solve(np.vander(nodes).T, np.vander(phases, len(nodes)).T)
        values = self.rows[lines].at(self.first, self.step, self.values.shape[1], self.step * nodes)
        values -= self.centres[lines, None, None].astype(np.float32)
        by_bit = values.transpose(0, 2, 1).reshape(-1, len(nodes)) @ (spread / self.spacing).astype(
            np.float32
        )
        return by_bit.reshape(len(lines), -1, len(phases))


def receive(rows: Rows, first: int, step: int, bits: int, clamp: Floats) -> Stream:
    """Decode bits `step` clock periods apart. `clamp` is a first guess at each row's centre level."""
    centres = smoothed(clamp, 9)
    coarse, spacing = _coarse_timing(rows, first, step, centres)
    timing_bits = max(_TIMING_BITS, bits // 4 * (bits > 4 * _TIMING_BITS))
    phases, intact = _fine_timing(rows, first, step, timing_bits, coarse, centres, spacing)
    rows = rows.late_by(step * smoothed(above_noise(phases)[0], _LOOP_LINES))
    values = rows.at(first, step, bits)
    values -= centres[:, None].astype(np.float32)
    values /= spacing
    for _ in range(2):
        symbols = _sliced(values)
        gain = _gain(values, symbols)
        values /= gain
        spacing *= gain
        baselines = bridged(_baselines(values, symbols, intact) + centres[:, None] / spacing, intact)
        previous, centres = centres, spacing * above_noise(baselines)[0]
        values -= ((centres - previous) / spacing)[:, None].astype(np.float32)
    decided = _sliced(values).astype(np.int8)
    return Stream(rows, first, step, values, decided, spacing, centres, spacing * baselines, phases, intact)


def _halves(values: Floats) -> Floats:
    """Each row cut in two, shaped (rows, 2, columns)."""
    return values[:, : values.shape[1] // 2 * 2].reshape(len(values), 2, -1)


def _baselines(values: Floats, symbols: Floats, intact: Bools) -> Floats:
    """The centre level in each half of each row, less what distortion makes of that row's own symbols."""
    means, sums, outer = (
        np.einsum("ijk->ij", _halves(each)) / (each.shape[1] // 2)
        for each in (values, symbols, np.abs(symbols))
    )
    offsets, terms = (means - sums).astype(np.float64), np.column_stack([sums, outer]).astype(np.float64)
    terms -= terms[intact].mean(axis=0)
    # Changes from line to line show the distortion best, as hum hardly enters them.
    changes = np.diff(terms[intact], axis=0)
    weights = np.linalg.lstsq(changes.T @ changes, changes.T @ np.diff(offsets[intact], axis=0))[0]
    return np.asarray(offsets - terms @ weights)


def _sliced(values: Floats) -> Floats:
    return np.clip(np.rint(values), -1, 1)


def _gain(values: Floats, symbols: Floats) -> float:
    """The mean outer level. Sums go by rows, as single precision cannot add a million values."""
    outer = float(np.einsum("ij,ij->i", symbols, symbols).sum(dtype=np.float64))
    if not outer:
        raise UnavailableError("the lines carry no data")
    return float(np.einsum("ij,ij->i", values, symbols).sum(dtype=np.float64)) / outer


def _coarse_timing(rows: Rows, first: int, step: int, centres: Floats) -> tuple[Floats, float]:
    """Each line's phase, from when its samples crowd on the three levels; and the levels' spacing."""
    stride = min(1 + len(rows) // 1300, 3)
    quarters = np.arange(4) / 4
    values = rows[::stride].at(first + 8 * step, step, _COARSE_BITS, step * quarters)
    values -= centres[::stride, None, None].astype(np.float32)
    spacing = float(np.sqrt(2 * np.median(np.square(values).mean(axis=(1, 2)))))  # half the bits are outer
    if not spacing > 1e-15:
        raise UnavailableError("the lines carry no data")
    crowding = np.cos(values * np.float32(2 * np.pi / spacing)).mean(axis=2)
    phasors = smoothed(crowding @ np.exp(2j * np.pi * quarters), 11)
    if np.quantile(np.abs(phasors), 0.002) < 0.25 * np.median(np.abs(phasors)):
        return np.zeros(len(rows)), spacing  # too weak to follow without slips, so trust the frame sync
    phases = np.unwrap(np.angle(phasors)) / (2 * np.pi)
    phases = np.clip(phases - np.rint(phases.mean()), -_MOST_WANDER / step, _MOST_WANDER / step)
    return np.interp(np.arange(len(rows)) / stride, np.arange(len(phases)), phases), spacing


def _fine_timing(
    rows: Rows, first: int, step: int, bits: int, phases: Floats, centres: Floats, spacing: float
) -> tuple[Floats, Bools]:
    """The phases that bring each half-line's samples nearest to their levels, by Gauss-Newton steps."""
    for _ in range(4):
        pair = rows.late_by(step * phases).at(first + step, step, bits, step * _SLOPE_STEP * np.array([0, 1]))
        slopes = _halves(pair[:, 1] - pair[:, 0])
        values = (pair[:, 0] - centres[:, None].astype(np.float32)) / np.float32(spacing)
        symbols = _sliced(values)
        errors = _halves(symbols * np.float32(_gain(values, symbols)) - values)
        errors -= errors.mean(axis=2, keepdims=True)
        steepness, misfit = np.einsum("ijk,ijk->ij", slopes, slopes), np.einsum("ijk,ijk->i", errors, errors)
        steps = np.einsum("ijk,ijk->ij", errors, slopes) * (spacing * _SLOPE_STEP) / (steepness + 1e-30)
        misfit -= (steps**2 * steepness).sum(axis=1) / (spacing * _SLOPE_STEP) ** 2
        intact = (steepness.min(axis=1) >= np.median(steepness) / 8) & (misfit <= 4 * np.median(misfit) + 0.2)
        if not intact.any():
            raise UnavailableError("the lines carry no data")
        estimates = bridged(np.clip(steps, -0.5, 0.5) + phases[:, None], intact)
        previous, phases = phases, above_noise(estimates)[0]
        if np.sqrt(np.mean((phases - previous) ** 2)) < 0.03:
            break
    return estimates, intact
