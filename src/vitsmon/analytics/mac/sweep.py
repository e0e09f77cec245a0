"""Amplitude and group-delay response from the complex sweep of line 624 (J.67 §1.4.2.5 and §2.3.1.5)."""

import math
from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.mac.spread import student
from vitsmon.analytics.mac.vision import FINE, Vision, between
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Array, Complexes, Floats
from vitsmon.signals.mac import lines
from vitsmon.signals.mac.frame import CLOCK

MEGAHERTZ = range(1, 9)
NAMES = (*(f"amplitude_response_{n}mhz" for n in MEGAHERTZ), *(f"group_delay_{n}mhz" for n in MEGAHERTZ[1:]))

_GATE = (716, 1276)
_SIZE = _GATE[1] - _GATE[0]
_FREQUENCIES = np.fft.rfftfreq(_SIZE, 1 / CLOCK)
_LAGS = np.arange(-12, 12.01, 1 / 8)
_LEAST_MATCH = 0.4
_FITS = ((0.85e6, 2), (0.42e6, 2), (0.42e6, 5))  # Hz on each side, and order
_FREEDOM = 34  # of the last
_LEAST_GAIN = 4  # uncertainties; below that the phase means nothing


@dataclass(frozen=True)
class Point:
    gain: float
    delay: float
    """In seconds."""
    gain_uncertainty: float
    delay_uncertainty: float

    @property
    def measurable(self) -> bool:
        return self.gain >= _LEAST_GAIN * self.gain_uncertainty


@dataclass(frozen=True)
class _Fit:
    terms: Complexes
    """The gain, and its slope against angular frequency."""
    factors: Floats
    """Their variances, for noise of variance 1."""
    variance: float

    def agrees_with(self, suppler: "_Fit", noise: float) -> bool:
        return bool(
            (np.abs(suppler.terms - self.terms) ** 2 <= 12 * noise * (suppler.factors - self.factors)).all()
        )


@dataclass(frozen=True)
class Response:
    gains: Complexes
    weights: Floats
    complete: bool
    """Whether all four parts of the sequence were seen, so that even-order distortion cancels."""

    def at(self, frequency: float) -> Point:
        """From a polynomial through the bins nearby: the stiffest that the suppler ones do not contradict."""
        wide, plain, supple = (self._fit(frequency, reach, order) for reach, order in _FITS)
        chosen = quoted = supple
        if plain.agrees_with(supple, supple.variance):
            # The wide fit is the less noisy, but could smooth a ripple away, so its precision is not claimed.
            smooth = wide.agrees_with(plain, supple.variance) and wide.variance < 2 * supple.variance
            chosen, quoted = wide if smooth else plain, plain
        value, slope = chosen.terms
        errors = student(_FREEDOM) * np.sqrt(supple.variance * quoted.factors)
        gain = abs(value) + 1e-30
        return Point(gain, -(slope * value.conjugate()).imag / gain**2, errors[0], errors[1] / gain)

    def _fit(self, frequency: float, reach: float, order: int) -> _Fit:
        near = np.abs(_FREQUENCIES - frequency) <= reach
        roots = np.sqrt(self.weights[near])
        terms = (
            np.vander((_FREQUENCIES[near] - frequency) / reach, order + 1, increasing=True) * roots[:, None]
        )
        inverse = np.linalg.inv(terms.T @ terms)
        fitted = inverse @ terms.T @ (self.gains[near] * roots)
        variance = np.sum(np.abs(self.gains[near] * roots - terms @ fitted) ** 2) / (
            2 * (len(roots) - order - 1)
        )
        scale = np.array([1, 1 / (2 * np.pi * reach)])
        return _Fit(fitted[:2] * scale, np.diag(inverse)[:2] * scale**2, float(variance))


def measure_response(vision: Vision) -> Response:
    line = vision.line(lines.REFERENCE_LINE)
    forms = np.array([lines.sweep(place, windowed=not vision.hd) for place in range(4)])
    sent = np.fft.rfft(forms[:, slice(*_GATE)])
    sent[:, :3] = 0  # the clamp level and any tilt are here
    received = _spectra(line.values)
    # Each frame's place in the sequence, and its timing, come from the sweep itself.
    turns = np.exp(2j * np.pi * np.outer(_FREQUENCIES / CLOCK, _LAGS))
    likeness = ((received[:, None] * sent.conj()).reshape(-1, len(turns)) @ turns).real.reshape(
        len(received), 4, -1
    )
    sizes = np.linalg.norm(received[:, 3:], axis=1) * np.linalg.norm(sent[0])
    strongest = likeness.max(axis=(1, 2))
    found = (strongest > _LEAST_MATCH * sizes) & (strongest > 0.02 * np.linalg.norm(sent[0]) ** 2)
    if not found.any():
        raise UnavailableError("line 624 carries no sweep (test signal 3)")
    line = line.only(found).sorted_into(likeness[found].max(axis=2).argmax(axis=1), forms, _GATE)
    line.require_unclipped(*lines.SWEEP)

    products = _spectra(line.values) * sent[line.kinds].conj()
    delays = np.array([_peak((each @ turns).real) for each in products])
    products *= np.exp(2j * np.pi * np.outer(delays, _FREQUENCIES / CLOCK))
    shares = 1 / np.bincount(line.kinds)[line.kinds]
    weights = shares @ np.abs(sent[line.kinds]) ** 2 + 1e-12
    return Response(shares @ products / weights, weights, len(np.unique(line.kinds)) == 4)


def put_response(sheet: Sheet, response: Response, level_uncertainty: float) -> None:
    points = {mhz: response.at(mhz * 1e6) for mhz in MEGAHERTZ}
    reference = points[1]
    for mhz, point in points.items():
        amplitude, delay = f"amplitude_response_{mhz}mhz", f"group_delay_{mhz}mhz"
        if not point.measurable:
            sheet.withhold(f"the sweep is lost in the noise at {mhz} MHz", amplitude, delay)
            continue
        share = math.hypot(point.gain_uncertainty / point.gain, level_uncertainty)
        sheet.put(amplitude, 20 * math.log10(point.gain), 0.005 + 8.686 * share)
        if mhz > 1:
            spread = math.hypot(point.delay_uncertainty, reference.delay_uncertainty)
            sheet.put(delay, 1e9 * (point.delay - reference.delay), 0.2 + 1e9 * spread)
    if not response.complete:
        sheet.notes.append(
            "Part of the four-frame sweep was not seen, so non-linearity can affect the response."
        )


def _spectra(values: Floats) -> Complexes:
    return np.asarray(np.fft.rfft(values[:, between(*_GATE)])[:, : len(_FREQUENCIES)] / FINE)


def _peak(likeness: Array) -> float:
    top = int(np.clip(likeness.argmax(), 1, len(likeness) - 2))
    before, at, after = likeness[top - 1 : top + 2]
    shift = (after - before) / (2 * (2 * at - before - after) + 1e-30)
    return float(_LAGS[top] + np.clip(shift, -1, 1) * (_LAGS[1] - _LAGS[0]))
