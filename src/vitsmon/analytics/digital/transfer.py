"""What a path does to the codes of one component: gain and offset, then clipping, then stuck bits."""

from dataclasses import dataclass, replace

import numpy as np

from vitsmon.schemas.arrays import Bools, Floats

MIN_SWING = 16
"""Codes that a component must span to show a gain or a timing."""

_ROUNDING = 12**-0.5
_CLEARLY_BETTER = 0.6  # a further fault is named only if it leaves at most this much of the error
_CLIP_MARGINS = (0.5, 3.0)  # for a clean path, and for a noisy one


@dataclass(frozen=True)
class Transfer:
    anchor: int
    """The code at which `offset` is stated."""
    gain: float = 1.0
    offset: float = 0.0
    gain_uncertainty: float | None = 0.0
    """None when the component is too flat to show a gain."""
    offset_uncertainty: float = 0.0
    floor: int | None = None
    ceiling: int | None = None
    stuck: int = 0
    """The stuck bits, as a mask; `stuck_high` has those that are stuck at 1."""
    stuck_high: int = 0

    def linear(self, sent: Floats) -> Floats:
        return self.anchor + self.offset + self.gain * (sent - self.anchor)

    def apply(self, sent: Floats) -> Floats:
        levels = np.clip(self.linear(sent), self.floor or 0, 255 if self.ceiling is None else self.ceiling)
        return force_bits(levels, self.stuck, self.stuck_high) if self.stuck else levels

    @property
    def has_gain(self) -> bool:
        return abs(self.gain - 1) > max(self.gain_uncertainty or 0, 0.002)

    @property
    def has_offset(self) -> bool:
        return abs(self.offset) > max(self.offset_uncertainty, 0.5)


def force_bits(levels: Floats, stuck: int, high: int) -> Floats:
    return np.asarray(levels.round().astype(int) & ~stuck | high, float)


def constant_bits(levels: Floats) -> tuple[int, int]:
    """The mask of the bits that never change, and those of them that are 1."""
    codes = levels.round().astype(int)
    high = int(np.bitwise_and.reduce(codes))
    return 0xFF & ~int(np.bitwise_or.reduce(codes)) | high, high


def fit_transfer(sent: Floats, received: Floats, valid: Bools, anchor: int) -> Transfer:
    """The simplest transfer that explains `received` where it is `valid`."""
    # Filters and codecs disturb edges far more than levels, so edges count for little.
    slope = np.convolve(np.abs(np.gradient(sent)), np.ones(5) / 5, "same")
    samples = _Samples(sent[valid], received[valid], 1 / (1 + slope[valid]) ** 2)
    best = samples.line(anchor)
    if best.gain_uncertainty is None:
        return best
    for refine in (_with_clipping, _with_stuck_bits):
        if (error := samples.error(best)) < 1e-6:
            break
        rival = min(refine(samples, best), key=samples.error, default=best)
        if samples.error(rival) < _CLEARLY_BETTER * error:
            best = rival
    reach = best.linear(np.array([samples.sent.min(), samples.sent.max()]))
    return replace(  # the ends of the code range clip whatever else does
        best,
        floor=0 if best.floor is None and reach[0] < -1.5 else best.floor,
        ceiling=255 if best.ceiling is None and reach[1] > 256.5 else best.ceiling,
    )


@dataclass(frozen=True)
class _Samples:
    sent: Floats
    received: Floats
    weights: Floats

    def where(self, chosen: Bools) -> "_Samples":
        return _Samples(self.sent[chosen], self.received[chosen], self.weights[chosen])

    def error(self, transfer: Transfer) -> float:
        return self._rms(self.received - transfer.apply(self.sent))

    def _rms(self, values: Floats) -> float:
        return float(np.sqrt(np.average(values**2, weights=self.weights)))

    def line(self, anchor: int) -> Transfer:
        change = self.received - self.sent
        centre, mean = (float(np.average(values, weights=self.weights)) for values in (self.sent, change))
        if np.ptp(self.sent) < MIN_SWING:
            return Transfer(anchor, 1.0, mean, None, 2 * self._rms(change - mean))
        swing = self.sent - centre
        spread = self._rms(swing)
        slope = float(np.average(swing * change, weights=self.weights)) / spread**2
        scatter = self._rms(change - mean - slope * swing)
        # All samples of one level share one error, so each level is one observation.
        levels = self.sent.round().clip(0).astype(int)
        per_level = np.bincount(levels, self.weights)[levels]
        total = self.weights.sum()
        sigma = 0.0 if np.ptp(change) == 0 else max(scatter, _ROUNDING)
        of_mean = sigma * np.sqrt(np.sum(self.weights * per_level)) / total
        of_slope = sigma * np.sqrt(np.sum(self.weights * per_level * swing**2)) / (total * spread**2)
        of_offset = float(np.hypot(of_mean, of_slope * (anchor - centre)))
        return Transfer(
            anchor, 1 + slope, mean + slope * (anchor - centre), 2 * float(of_slope), 2 * of_offset
        )


def _with_clipping(samples: _Samples, plain: Transfer) -> list[Transfer]:
    rivals = []
    low, high = samples.received.min(), samples.received.max()
    for margin in _CLIP_MARGINS:
        under, over = samples.received < low + margin, samples.received > high - margin
        inside = samples.where(~under & ~over)
        if len(np.unique(inside.sent)) < 3 or np.ptp(inside.sent) < MIN_SWING:
            continue
        line = inside.line(plain.anchor)
        reach = line.linear(samples.sent)
        floor, ceiling = (round(float(np.median(samples.received[end]))) for end in (under, over))
        slack = 0.75 + 3 * inside.error(line)
        clips_low, clips_high = reach.min() < floor - slack, reach.max() > ceiling + slack
        if clips_low or clips_high:
            line = samples.where(~(under & clips_low) & ~(over & clips_high)).line(plain.anchor)
            rivals.append(
                replace(line, floor=floor if clips_low else None, ceiling=ceiling if clips_high else None)
            )
    return rivals


def _with_stuck_bits(samples: _Samples, best: Transfer) -> list[Transfer]:
    stuck, high = constant_bits(samples.received)
    stuck &= ~constant_bits(samples.sent)[0]
    if not stuck or not np.ptp(samples.received):
        return []
    high &= stuck
    # Stuck bits move the mean level; what is left of the offset is the path's own.
    bias = high - stuck / 2
    starts = (
        Transfer(best.anchor),
        Transfer(best.anchor, floor=best.floor, ceiling=best.ceiling),
        replace(best, offset=best.offset - bias),
    )
    return [replace(start, stuck=stuck, stuck_high=high) for start in starts]
