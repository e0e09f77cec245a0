"""The test lines: recognised, rid of dropouts, turned the right way up and scaled by the video level."""

from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.mac.parts import Parts, RawRows
from vitsmon.analytics.mac.spread import mean_of
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Array, Bools, Floats, Ints
from vitsmon.signals.mac import frame, lines
from vitsmon.signals.mac.resample import Rows

FIRST, LAST = 212, 1296
FINE = 2
"""Values in a clock period. Two keep the noise above 10.125 MHz from folding back."""
PLACES = FIRST + np.arange(FINE * (LAST - FIRST)) / FINE
WHITE, BLACK = (404, 516), (566, 678)

_LEAST_MATCH = 0.8
_LEAST_BAR_MATCH = 0.92  # a ramp or a staircase reaches 0.87
_REFERENCE_PART = (260, 730)


def between(first: float, last: float) -> slice:
    """The columns of these sample numbers, without the last."""
    return slice(round(FINE * (first - FIRST)), round(FINE * (last - FIRST)))


@dataclass(frozen=True)
class Line:
    """One test line from each of several frames."""

    number: int
    values: Floats
    """At `PLACES`, in units of the video level, from the clamp level."""
    kinds: Ints
    """Which of the line's forms each row has, such as 0 for an even frame's and 1 for an odd frame's."""
    raw: RawRows
    rows: Rows

    def only(self, kept: Bools) -> "Line":
        return Line(self.number, self.values[kept], self.kinds[kept], self.raw[kept], self.rows[kept])

    def sorted_into(self, kinds: Ints, forms: Floats, span: tuple[int, int]) -> "Line":
        """With `kinds`, and without rows that fit their form worse than others of the same kind do."""
        first, last = span
        misfit = np.var(self.values[:, between(*span)][:, ::FINE] - forms[kinds, first:last], axis=1)
        typical = np.array([np.quantile(misfit[kinds == kind], 0.25, method="lower") for kind in kinds])
        line = Line(self.number, self.values, kinds, self.raw, self.rows)
        return line.only(misfit <= 1.6 * typical + 1e-5)

    def require_unclipped(self, first: int, last: int) -> None:
        if self.raw.clipped(first, last).any():
            raise UnavailableError(f"the digitiser clips line {self.number}")


class Vision:
    def __init__(self, parts: Parts) -> None:
        self.hd = parts.hd
        self._raw, self._numbers = parts.lines, frame.line_numbers(parts.line_counts)
        ours = self._numbers == lines.REFERENCE_LINE
        if not ours.any():
            raise UnavailableError("the capture has no whole line 624, which gives the video level")
        self._rows = parts.lines.waveforms()
        self._codes = self._rows.at(FIRST, 1 / FINE, len(PLACES)).astype(np.float64)
        self._codes -= self._codes[:, between(*frame.CLAMP)].mean(axis=1, keepdims=True)
        matches = correlations(self._codes[ours], lines.reference()[None], _REFERENCE_PART)[:, 0]
        if np.abs(matches).max() < _LEAST_MATCH:
            raise UnavailableError("line 624 has no white and black reference")
        steps = self._codes[ours, between(*WHITE)] - self._codes[ours, between(*BLACK)]
        self.level = float(np.median(steps.mean(axis=1)[np.abs(matches) >= _LEAST_MATCH]))
        """White minus black, in codes: negative if the signal is inverted."""
        if not abs(self.level) > 1e-15:
            raise UnavailableError("line 624 has no white and black reference")
        reference = self.recognised(
            lines.REFERENCE_LINE, lines.reference()[None], _REFERENCE_PART, "reference"
        )
        steps = reference.values[:, between(*WHITE)] - reference.values[:, between(*BLACK)]
        scale, self.level_uncertainty = mean_of(steps[:, ::FINE])
        self.level *= scale
        self.clipped = bool(reference.raw.clipped(*WHITE).any() or reference.raw.clipped(*BLACK).any())
        if parts.lines.samples.dtype.kind != "f" and abs(self.level) * steps.std() < 0.5:
            # Without noise to dither it, each of the two levels may be half a code out.
            self.level_uncertainty += 0.8 / abs(self.level)

    def line(self, number: int) -> Line:
        ours = self._numbers == number
        kinds = np.zeros(np.count_nonzero(ours), np.intp)
        if not len(kinds):
            raise UnavailableError(f"the capture has no whole line {number}")
        return Line(number, self._codes[ours] / self.level, kinds, self._raw[ours], self._rows[ours])

    def recognised(
        self, number: int, forms: Floats, span: tuple[int, int], name: str, least: float = _LEAST_MATCH
    ) -> Line:
        """The rows of a line that have one of these forms."""
        line = self.line(number)
        matches = correlations(line.values, forms, span)
        found = matches.max(axis=1) >= least
        if not found.any():
            raise UnavailableError(f"line {number} carries no {name}")
        return line.only(found).sorted_into(matches[found].argmax(axis=1), forms, span)

    def bar(self) -> Line:
        forms = np.array([(lines.hd_bar if self.hd else lines.bar)(odd) for odd in (False, True)])
        return self.recognised(lines.BAR_LINE, forms, (608, 1280), "bar (test signal 1)", _LEAST_BAR_MATCH)

    def optional(self, number: int) -> Line:
        signal = lines.OPTIONAL_LINES[number]
        line, form = self.line(number), lines.optional(signal)
        # Their bursts are too short to correlate unless they are lined up first.
        shifted = np.array([np.roll(form, shift) for shift in range(-4, 5)])
        if correlations(line.values, shifted, frame.PICTURE).max() < _LEAST_MATCH or line.values.std() < 0.05:
            raise UnavailableError(f"line {number} does not carry test signal {signal}")
        return line

    def ramp(self) -> Line:
        forms = np.array([lines.ramp(odd) for odd in (False, True)])
        line = self.recognised(lines.RAMP_LINE, forms, (260, 1270), "ramp (test signal 2)")
        # A bar or a staircase also correlates well with a ramp, but has level stretches.
        rising = line.values[:, between(300, 1260)] * (1 - 2 * line.kinds[:, None])
        rises = np.diff(block_means(rising, 40 * FINE).mean(axis=0))
        if np.count_nonzero(rises < 0.35 * rises.mean()) > len(rises) // 4:
            raise UnavailableError("line 623 carries no ramp (test signal 2)")
        return line


def block_means(values: Floats, length: int) -> Floats:
    """The means of successive blocks along each row."""
    return np.asarray(
        values[:, : values.shape[1] // length * length].reshape(len(values), -1, length).mean(axis=2)
    )


def correlations(values: Floats, forms: Floats, span: tuple[int, int]) -> Floats:
    """Of each row at `PLACES` with each form by sample number, from -1 to 1."""

    def unit(rows: Array) -> Floats:
        centred = rows - rows.mean(axis=1, keepdims=True)
        return np.asarray(centred / (np.linalg.norm(centred, axis=1, keepdims=True) + 1e-30))

    return unit(values[:, between(*span)][:, ::FINE]) @ unit(forms[:, slice(*span)]).T
