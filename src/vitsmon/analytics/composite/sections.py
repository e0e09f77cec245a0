"""The level and the sine wave in stretches of a line, by least squares, averaged over frames."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vitsmon.analytics.composite.estimates import Estimate, usual_rows
from vitsmon.analytics.composite.noise import Noise
from vitsmon.analytics.composite.video import Line
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Bools, Complexes, Floats
from vitsmon.signals.recognition.profile import middle

SHORTEST = 0.45
_TAPER = 0.4
_BESIDE = 0.45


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
        if self.clipped[which].any():
            raise clipped_error(self.line)

    def has_wave(self, which: int | slice, least: float) -> bool:
        return bool((self.amplitudes[which] > 5 * self.phasor_sigmas[which] + least).all())


def clipped_error(line: Line) -> UnavailableError:
    return UnavailableError(f"line {line.number} is clipped by the digitiser")


def fit_rows(line: Line, spans: Sequence[Span], noise: Noise) -> RowFits:
    starts, ends, mhz = np.array(spans).T
    halves = (ends - starts) / 2
    if halves.min() < SHORTEST / 2:
        raise UnavailableError(f"an element of line {line.number} is too short to measure")
    reach = int(halves.max() * line.mean_per_us)
    index, times = line.around(starts + halves, reach)
    offsets = np.arange(-reach, reach + 1) / line.mean_per_us
    inward = (halves[:, None] - np.abs(offsets)) / np.minimum(halves, _TAPER)[:, None]
    inward = np.minimum(np.maximum(inward, 0), 1)
    weights = inward * inward * (3 - 2 * inward)
    weights /= weights.sum(axis=1, keepdims=True)
    phase = (2 * np.pi * mhz[:, None] * offsets).astype(np.float32)
    cosine, sine = np.cos(phase), np.sin(phase)
    # The windows are symmetrical, so the sine is orthogonal to the rest and only the cosine needs care.
    mean_cosine = (weights * cosine).sum(axis=1, keepdims=True)
    cosine = cosine - mean_cosine
    kernels = np.empty((*weights.shape, 3))
    for column, wave in ((1, cosine), (2, sine)):
        weighted = weights * wave
        kernels[:, :, column] = weighted / (weighted * wave).sum(axis=1, keepdims=True)
    kernels[:, :, 0] = weights - mean_cosine * kernels[:, :, 1]
    fits = (line.rows.take(index, mode="clip").transpose(1, 0, 2) @ kernels).transpose(1, 0, 2)
    energy = (kernels * kernels).sum(axis=1)
    clipped = np.zeros(times.shape, bool)
    if line.clipped is not None:
        clipped = (line.clipped.take(index, mode="clip") & (inward > 0)).any(axis=2)
    # A short window takes in noise from beside its frequency, which matters at the edge of the video band.
    beside = _BESIDE / halves
    below, at, above, lowest, low = noise.density(np.abs([mhz - beside, mhz, mhz + beside, 0 * mhz, beside]))
    return RowFits(
        levels=fits[:, :, 0],
        phasors=(fits[:, :, 1] - 1j * fits[:, :, 2]) * np.exp(-2j * np.pi * mhz * times),
        centres=times,
        clipped=clipped,
        level_variance=energy[:, 0] * (2 * lowest + low) / 3,
        phasor_variance=(energy[:, 1] + energy[:, 2]) / 2 * (below + 2 * at + above) / 4,
    )


def fit_sections(line: Line, spans: Sequence[Span], noise: Noise, phases: bool = False) -> Sections:
    """A frame that differs from the others, as one with a dropout does, is left out.

    With `phases` the spans' waves are of one source, and the frames must agree in their phases too.
    """
    fits = fit_rows(line, spans, noise)
    levels = fits.levels - fits.levels.sum(axis=1, keepdims=True) / len(spans)
    sizes = np.abs(fits.phasors)
    odd = np.maximum(
        ((levels - middle(levels)) ** 2 / fits.level_variance).max(axis=1),
        ((sizes - middle(sizes)) ** 2 / fits.phasor_variance).max(axis=1),
    )
    common = (fits.phasors / fits.phasor_variance) @ fits.phasors[odd.argmin()].conj()
    phasors = fits.phasors * np.exp(-1j * np.angle(common))[:, None]
    if phases:
        across = (phasors * np.exp(-1j * np.angle(phasors[odd.argmin()]))).imag
        odd = np.maximum(odd, ((across - middle(across)) ** 2 / fits.phasor_variance).max(axis=1))
    kept = usual_rows(odd, 12.0, 4.0)
    if fits.clipped.any():
        unclipped = kept & ~fits.clipped.any(axis=1)
        kept = unclipped if 4 * unclipped.sum() >= 3 * len(kept) else kept
    levels, sizes, phasors, count = levels[kept], sizes[kept], phasors[kept], int(kept.sum())
    mean_level, mean_size = levels.sum(axis=0) / count, sizes.sum(axis=0) / count
    level_variance, phasor_variance = fits.level_variance, fits.phasor_variance
    if count > 1:  # the frames' own scatter shows whatever the quiet lines do not
        level_variance = np.maximum(level_variance, ((levels - mean_level) ** 2).sum(axis=0) / (count - 1))
        phasor_variance = np.maximum(phasor_variance, ((sizes - mean_size) ** 2).sum(axis=0) / (count - 1))
    quadrature_variance = phasor_variance
    if phases and count > 1:
        quadrature_variance = np.maximum(phasor_variance, across[kept].var(axis=0, ddof=1))
    rounding_variance = noise.rounding**2 / 2
    return Sections(
        line=line,
        centres=fits.centres[kept].sum(axis=0) / count,
        levels=mean_level,
        level_sigmas=np.sqrt(level_variance / count + noise.rounding**2),
        phasors=phasors.sum(axis=0) / count,
        amplitudes=np.sqrt(np.maximum(mean_size**2 - fits.phasor_variance, 0)),
        phasor_sigmas=np.sqrt(phasor_variance / count + rounding_variance),
        quadrature_sigmas=np.sqrt(quadrature_variance / count + rounding_variance),
        clipped=np.asarray(fits.clipped[kept].any(axis=0)),
        kept=kept,
    )
