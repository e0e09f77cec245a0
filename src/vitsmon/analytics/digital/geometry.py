"""Where the test signal lies in the received line: shift, stretch and blanked ends."""

from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.digital.transfer import MIN_SWING
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.schemas.digital import BLACK, NEUTRAL, WIDTH, Y

MAX_SHIFT = 100
"""Luma samples, either way."""

_CLEARLY_BETTER = 0.5  # of the squared error
_STRETCHES = WIDTH / np.arange(620.0, 800, 2)
_TRY_STRETCH_ABOVE = 0.5**2
_BLANKING_CODES = 4


@dataclass(frozen=True)
class Placing:
    """In samples of the component itself."""

    shift: float = 0.0
    uncertainty: float | None = 0.0
    """None when the component has no edge to time."""
    stretch: float = 1.0

    def origins(self, count: int) -> Floats:
        """For each received sample, the place in the sent line that it shows."""
        centre = (count - 1) / 2
        return (np.arange(count) - centre - self.shift) / self.stretch + centre

    def inside(self, count: int) -> Bools:
        origins = self.origins(count)
        return (origins > -0.5) & (origins < count - 0.5)

    def move(self, sent: Floats) -> Floats:
        """`sent`, along its last axis, as it lies in the received line. Cubic between samples."""
        count = sent.shape[-1]
        origins = self.origins(count)
        whole = np.floor(origins).astype(int)
        t = origins - whole
        a, b, c, d = (sent[..., np.clip(whole + step, 0, count - 1)] for step in (-1, 0, 1, 2))
        moved: Floats = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
        return moved


def blank_ends(line: Floats) -> tuple[int, int]:
    """The luma samples at the start and at the end of the line that are at one blanking level."""
    luma = line[Y]
    chroma = line[::2].reshape(-1, 2)
    # A blanked end is black, or else all zeros. Its last luma sample may share chroma with the picture.
    plain = np.repeat((np.abs(chroma - NEUTRAL) <= _BLANKING_CODES).all(axis=1) | ~chroma.any(axis=1), 2)
    runs = []
    for way in (1, -1):
        near_plain = plain[::way] | np.r_[False, plain[::way][:-1]]
        level = luma[::way][0]
        blank = near_plain & (np.abs(luma[::way] - level) <= 1.5) & (level <= BLACK + _BLANKING_CODES)
        runs.append(int(np.argmin(np.r_[blank, False])))
    return runs[0], runs[1]


def whole_shift(sent: Floats, received: Floats, valid: Bools, reach: int) -> tuple[int, float]:
    """The whole shift that best lays the rows of `sent` on those of `received`, and the error left."""
    padded = np.pad(sent, ((0, 0), (reach, reach)), "edge")
    shifts = np.arange(reach, -reach - 1, -1)
    errors = _errors(padded, received, valid)
    best = int(np.argmin(errors + 1e-6 * np.abs(shifts)))
    return int(shifts[best]), float(errors[best])


def place(sent: Floats, received: Floats, valid: Bools, stretch: float | None = None) -> Placing:
    """How the rows of `sent` lie in `received`. The stretch is looked for unless it is given."""
    count = sent.shape[1]
    reach = MAX_SHIFT * count // WIDTH
    if np.ptp(received[:, valid], axis=1).max() < MIN_SWING / 2 or np.ptp(sent, axis=1).max() < MIN_SWING:
        return Placing(0.0, None, stretch or 1.0)

    def error(placing: Placing) -> float:
        return float(_errors(placing.move(sent), received, valid)[0])

    def coarse(stretch: float, reach: int = reach // 4) -> Placing:
        return Placing(
            whole_shift(Placing(stretch=stretch).move(sent), received, valid, reach)[0], 0.0, stretch
        )

    def fine(start: Placing) -> Placing:
        rival = start
        for step in (0.25, 0.05, 0.01):
            rival = min(
                (Placing(rival.shift + step * n, 0.0, start.stretch) for n in range(-3, 4)), key=error
            )
        return rival

    best = coarse(stretch or 1.0, reach)
    if error(best) < 1e-6:
        return best
    nearest = fine(best)
    whole_error, fraction = error(best), abs(nearest.shift - best.shift)
    if error(nearest) < _CLEARLY_BETTER * whole_error:
        best, fraction = nearest, 0.0
    if stretch is None and error(best) > _TRY_STRETCH_ABOVE:
        stretched = fine(min(map(coarse, _STRETCHES), key=error))
        if error(stretched) < _CLEARLY_BETTER**2 * error(best):
            best, fraction = stretched, 0.0
    # Errors gather at the edges, which are also where the timing is read.
    slopes = np.gradient(best.move(sent), axis=1)[:, valid]
    spread = np.sqrt(error(best) * valid.sum() / max(np.sum(slopes**2), 1e-9))
    return Placing(round(best.shift, 2), max(float(spread) / 2, fraction, 0.01), best.stretch)


def _errors(sent: Floats, received: Floats, valid: Bools) -> Floats:
    """Mean squared error, given a gain and offset, for each way of laying `received` along `sent`."""
    weights = valid / valid.sum()
    errors = np.zeros(sent.shape[1] - len(valid) + 1)
    for row, got in zip(sent, received, strict=True):
        level = got - got @ weights
        power = np.maximum(np.correlate(row**2, weights) - np.correlate(row, weights) ** 2, 1e-9)
        shared = np.correlate(row, level * weights)
        gain = np.clip(shared / power, 0.4, 2.5)
        errors += level**2 @ weights - 2 * gain * shared + gain**2 * power
    return np.maximum(errors, 0)
