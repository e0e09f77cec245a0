"""HD-MAC's impulse and step response, from line 312 (J.67 §2.3.1.7 and §2.3.1.8).

They are taken as a receiver sees them: after its half of the Nyquist filter, at the clock instants.
"""

import math
from dataclasses import dataclass

import numpy as np

from vitsmon.analytics.mac.vision import FIRST, LAST, Line, Vision
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Floats, Ints
from vitsmon.signals.mac import frame, lines

NAMES = ("impulse_distortion", "step_overshoot")
TAPS = np.arange(-8, 41)
STEP_REACH = 20

_LAGS = np.arange(-8, 8.01, 1 / 4)
_FITTED = np.arange(256, 600)  # the sequence, then the half-amplitude pulses
_LEAST_MATCH = 0.5
_SIGNIFICANT = 3.3


@dataclass(frozen=True)
class Sampled:
    """Line 312 at the clock instants, in units of the video level. Columns are sample numbers."""

    values: Floats
    kinds: Ints
    forms: Floats
    """What was sent, for each row."""


def require_whole_band(bar: Line) -> None:
    """Between these rates, the roll-off of the signal folds over."""
    if abs(bar.raw.clock - 1) > 1e-6 and bar.raw.clock < 1 + frame.NYQUIST_ROLL_OFF:
        raise UnavailableError(
            "HD-MAC's pulses need 22.3 MS/s or more, or a 20.25 MHz clock locked to the signal"
        )


def sample_bar(vision: Vision, bar: Line) -> Sampled:
    require_whole_band(bar)
    bar.require_unclipped(FIRST, 1270)
    rows = bar.rows.half_nyquist() if bar.raw.clock > 1.001 else bar.rows
    first, last = lines.SEQUENCE
    tried = rows.at(first, 1, last - first, _LAGS) / vision.level
    tried -= tried.mean(axis=2, keepdims=True)
    choices = np.array([[lines.hd_bar(bool(kind), tap) for kind in bar.kinds] for tap in lines.SEQUENCE_TAPS])
    likeness = np.einsum("rlk,crk->crl", tried, choices[..., first:last])
    choice = int(likeness.max(axis=2).sum(axis=1).argmax())
    forms = choices[choice]
    sizes = np.linalg.norm(tried, axis=2).max(axis=1) * np.linalg.norm(forms[0, first:last])
    if np.median(likeness[choice].max(axis=1) - _LEAST_MATCH * sizes) <= 0:
        raise UnavailableError("line 312 carries no pseudo-random sequence")
    rows = rows.late_by(_LAGS[likeness[choice].argmax(axis=1)])

    terms = np.stack([forms[:, _FITTED - tap] for tap in TAPS], axis=2)
    terms -= terms.mean(axis=1, keepdims=True)
    main = np.linalg.pinv(terms)[:, TAPS == 0][:, 0]
    for spacing in (0.15, 0.03):  # each frame is sampled where its main tap is largest
        near = rows.at(int(_FITTED[0]), 1, len(_FITTED), spacing * np.array([-1, 0, 1])) / vision.level
        before, at, after = np.einsum("rlk,rk->lr", near - near.mean(axis=2, keepdims=True), main)
        shift = (after - before) / np.maximum(2 * (2 * at - before - after), 1e-12)
        rows = rows.late_by(np.clip(spacing * shift, -0.3, 0.3))

    def sampled(delay: float) -> Sampled:
        values = rows.at(FIRST + delay, 1, LAST - FIRST).astype(np.float64) / vision.level
        values = np.pad(values, ((0, 0), (FIRST, 0)))
        return Sampled(values - values[:, slice(*frame.CLAMP)].mean(axis=1, keepdims=True), bar.kinds, forms)

    # D rises by several % for 0.01 of a clock period, so it is taken at the phase that makes it least.
    early, late = (impulse_response(sampled(delay))[0][TAPS != 0] for delay in (0, 0.01))
    delays = np.linspace(-0.1, 0.1, 1001)
    return sampled(
        float(delays[np.abs(early + np.outer(delays, (late - early) / 0.01)).sum(axis=1).argmin()])
    )


def impulse_response(sampled: Sampled) -> tuple[Floats, Floats]:
    """The response at `TAPS`, and the standard error of each."""
    terms = np.stack([sampled.forms[:, _FITTED - tap] for tap in TAPS], axis=2)
    terms = (terms - terms.mean(axis=1, keepdims=True)).reshape(-1, len(TAPS))
    values = sampled.values[:, _FITTED]
    values = (values - values.mean(axis=1, keepdims=True)).ravel()
    inverse = np.linalg.inv(terms.T @ terms)
    response = inverse @ (terms.T @ values)
    return response, np.sqrt(
        np.diag(inverse) * np.sum((values - terms @ response) ** 2) / (len(values) - len(TAPS))
    )


def step_response(sampled: Sampled) -> tuple[Floats, float]:
    """From 0 to 1, over `STEP_REACH` samples on each side of the step; and its standard error."""
    edge = lines.BAR_EDGES[1] + 1
    rising = sampled.values * (1 - 2 * sampled.kinds[:, None])
    mean = rising.mean(axis=0)
    low, high = mean[edge - 110 : edge - 50], mean[edge + 50 : edge + 110]
    size = high.mean() - low.mean()
    error = math.sqrt((low.var() + high.var()) / 2) / abs(size)
    return (mean[edge - STEP_REACH : edge + STEP_REACH] - low.mean()) / size, error


def put_impulse(sheet: Sheet, sampled: Sampled, level_uncertainty: float) -> None:
    response, errors = impulse_response(sampled)
    departures = np.abs(response - (TAPS == 0))
    counted = departures > _SIGNIFICANT * errors  # noise alone would add up to a large sum
    doubt = (2 * math.sqrt(np.count_nonzero(counted)) + 2 * _SIGNIFICANT) * errors.mean() + level_uncertainty
    sheet.put("impulse_distortion", 100 * departures[counted].sum(), 0.2 + 100 * doubt)
    step, error = step_response(sampled)
    sheet.put("step_overshoot", 100 * max(step.max() - 1, -step.min(), 0), 0.1 + 300 * error)
