"""A radio's own flaws: it gives z + dc + image × conj(z) for a signal z. Each is a tone in the video."""

from dataclasses import dataclass

import numpy as np

from vitsmon.schemas.arrays import Array, Complexes, Floats
from vitsmon.signals.off_air.filters import rotation, taper

_LEAST_TURN = 0.02
_ITERATIONS = 4
_HARMLESS = 1e-4
"""Of the carrier."""


@dataclass(frozen=True)
class Flaws:
    dc: complex
    image: complex
    error: float
    """The standard error of `dc`, and of `image` times the carrier."""
    carrier: float

    def significant(self) -> tuple[complex, complex]:
        """Each, or 0 if it is too small to matter or to be told from noise."""
        least = _HARMLESS * self.carrier + 4 * self.error
        return self.dc * (abs(self.dc) > least), self.image * (abs(self.image) * self.carrier > least)


def from_stretches(rows: Complexes, cycles: float, with_image: bool) -> Flaws:
    """Each row is a plain carrier of `cycles` per sample, and is long enough for it to turn several times."""
    index = np.arange(rows.shape[1]) - (rows.shape[1] - 1) / 2
    basis = rotation(np.outer((cycles, 0, -cycles), index)).astype(complex)
    weighted = basis.conj() * taper(len(index))
    carrier, dc, image = np.linalg.solve(weighted @ basis.T, weighted @ rows.T)
    ratio = complex((image * carrier).sum() / (np.abs(carrier) ** 2).sum())
    scatter = max(dc.std(), (image - ratio * carrier.conj()).std() if with_image else 0.0)
    error, size = float(scatter) / len(dc) ** 0.5, float(np.abs(carrier).mean())
    return Flaws(complex(dc.mean()), ratio * with_image, error, size)


def from_circles(circles: list[Complexes]) -> Flaws | None:
    """The points of each should lie on a circle around 0. None if they do not go far enough round to tell."""
    dc, image, error, radius = 0j, 0j, 0.0, 0.0
    for _ in range(_ITERATIONS):
        points = [each - dc - image * np.conj(each - dc) for each in circles]
        radius = float(np.abs(points[0]).mean())
        basis = np.concatenate([_centred(_harmonics(np.sign(each))) for each in points], axis=1)
        radii = np.concatenate([_centred(np.abs(each)) for each in points])
        spread = basis @ basis.T
        least = float(np.linalg.eigvalsh(spread)[0])
        if not least > _LEAST_TURN * min(map(len, circles)):
            return None
        change = np.linalg.solve(spread, basis @ radii)
        dc, image = dc + complex(*change[:2]), image + complex(*change[2:]) / radius
        error = float(radii.std()) / least**0.5
    return Flaws(dc, image, error, radius)


def _harmonics(directions: Complexes) -> Floats:
    doubled = directions * directions
    return np.array([directions.real, directions.imag, doubled.real, doubled.imag], float)


def _centred(values: Array) -> Array:
    return np.asarray(values - values.mean(axis=-1, keepdims=True))
