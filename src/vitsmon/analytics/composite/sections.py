"""The level and the sine wave in stretches of a line, by least squares, averaged over frames."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vitsmon.analytics.composite.estimates import Estimate, usual_rows
from vitsmon.analytics.composite.kernels import kernels_for
from vitsmon.analytics.composite.noise import Noise
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Bools, Complexes, Floats
from vitsmon.signals.recognition.profile import middle

SHORTEST = 0.45


class Span(NamedTuple):
    start: float
    end: float
    mhz: float


@dataclass(frozen=True)
class RowFits:
    """Arrays of (rows, spans). A phasor is the peak amplitude and cosine phase at the line's sync edge."""

    levels: Floats
    phasors: Complexes
    centres: Floats
    """The true middle of each window, which lies on a sample."""
    clipped: Bools
    level_variance: Floats
    phasor_variance: Floats
    """Of one row, for each of the real and imaginary parts."""


@dataclass(frozen=True)
class Sections:
    """One entry for each span. Only differences between levels, and between phases, have a meaning."""

    line: Line
    centres: Floats
    levels: Floats
    level_sigmas: Floats
    phasors: Complexes
    """Each frame is turned to a common phase first, so this needs the spans' waves to be of one source."""
    amplitudes: Floats
    """Peak, each from its own power less that of the noise."""
    phasor_sigmas: Floats
    quadrature_sigmas: Floats
    """Across each phasor, where an unsteady time base adds to the noise."""
    clipped: Bools
    kept: Bools
    """The rows that were used."""

    def level(self, index: int) -> Estimate:
        self.require_unclipped(index)
        return Estimate(float(self.levels[index]), float(self.level_sigmas[index]))

    def amplitude(self, index: int) -> Estimate:
        self.require_unclipped(index)
        return Estimate(float(self.amplitudes[index]), float(self.phasor_sigmas[index]))

    def require_unclipped(self, which: int | slice = slice(None)) -> None:
        if self.line.clipped is not None and self.clipped[which].any():
            raise clipped_error(self.line)

    def has_wave(self, which: int | slice, least: float) -> bool:
        return bool((self.amplitudes[which] > 5 * self.phasor_sigmas[which] + least).all())


def clipped_error(line: Line) -> UnavailableError:
    return UnavailableError(f"line {line.number} is clipped by the digitiser")


def fit_rows(line: Line, spans: Sequence[Span], noise: Noise) -> RowFits:
    halves = tuple([round(10 * (end - start)) / 20 for start, end, _ in spans])
    if min(halves) < SHORTEST / 2 - 0.03:
        raise UnavailableError(f"an element of line {line.number} is too short to measure")
    per_us = line.mean_per_us
    cycles = tuple([round(span.mhz / per_us * 5e4) / 5e4 for span in spans])
    kernels = kernels_for(halves, cycles, round(per_us, 1))
    centres, turns = np.array([((start + end) / 2, -2 * math.pi * mhz) for start, end, mhz in spans]).T
    excerpts = line.around(centres, kernels.reach)
    fits = (kernels.filters @ excerpts.values.mT).astype(float)
    clipped = np.zeros(excerpts.times.shape, bool)
    if excerpts.clipped is not None:
        clipped = np.asarray((excerpts.clipped & kernels.inside).any(axis=2))
    level_variance, phasor_variance = (kernels.noise_gains * noise.density(kernels.noise_mhz)).sum(axis=1)
    phasors = (fits[:, 1] - 1j * fits[:, 2]).T * np.exp(1j * turns * excerpts.times.T)
    return RowFits(fits[:, 0].T, phasors, excerpts.times.T, clipped.T, level_variance, phasor_variance)


def fit_sections(line: Line, spans: Sequence[Span], noise: Noise, phases: bool = False) -> Sections:
    """A frame that differs from the others, as one with a dropout does, is left out.

    With `phases` the spans' waves are of one source, and the frames must agree in their phases too.
    """
    fits = fit_rows(line, spans, noise)
    levels = fits.levels - fits.levels.sum(axis=1, keepdims=True) / len(spans)
    traits = np.concatenate([levels, np.abs(fits.phasors)], axis=1)
    expected = np.concatenate([fits.level_variance, fits.phasor_variance])
    odd = ((traits - middle(traits)) ** 2 / expected).max(axis=1)
    common = (fits.phasors / fits.phasor_variance) @ fits.phasors[odd.argmin()].conj()
    phasors = fits.phasors * np.exp(-1j * np.angle(common))[:, None]
    if phases:
        across = (phasors * np.exp(-1j * np.angle(phasors[odd.argmin()]))).imag
        odd = np.maximum(odd, ((across - middle(across)) ** 2 / fits.phasor_variance).max(axis=1))
        traits, expected = (
            np.concatenate([traits, across], axis=1),
            np.concatenate([expected, fits.phasor_variance]),
        )
    kept, clipped = usual_rows(odd, 12.0, 4.0), fits.clipped[0]
    if line.clipped is not None:
        unclipped = kept & ~fits.clipped.any(axis=1)
        kept = unclipped if 4 * unclipped.sum() >= 3 * len(kept) else kept
        clipped = fits.clipped[kept].any(axis=0)
    count = int(np.count_nonzero(kept))
    shares = kept / count
    means = shares @ traits
    # The frames' own scatter shows whatever the quiet lines do not.
    scatter = shares @ (traits - means) ** 2 * (count / max(count - 1, 1))
    variances = np.maximum(expected, scatter).reshape(-1, len(spans)) / count
    return Sections(
        line=line,
        centres=shares @ fits.centres,
        levels=means[: len(spans)],
        level_sigmas=np.sqrt(variances[0] + noise.rounding**2),
        phasors=shares @ phasors,
        amplitudes=np.sqrt(np.maximum(means[len(spans) : 2 * len(spans)] ** 2 - fits.phasor_variance, 0)),
        phasor_sigmas=np.sqrt(variances[1] + noise.rounding**2 / 2),
        quadrature_sigmas=np.sqrt(np.maximum(variances[1], variances[-1]) + noise.rounding**2 / 2),
        clipped=clipped,
        kept=kept,
    )
