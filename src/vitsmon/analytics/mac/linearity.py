"""Static non-linearity from the ramp of line 623 (J.67 §2.3.1.6.2)."""

import numpy as np

from vitsmon.analytics.mac.spread import student
from vitsmon.analytics.mac.vision import BLACK, FINE, WHITE, Line, Vision, between, block_means
from vitsmon.analytics.sheet import Sheet
from vitsmon.schemas.arrays import Floats
from vitsmon.signals.mac import lines

NAMES = ("static_nonlinearity", "static_nonlinearity_quadratic", "static_nonlinearity_cubic")
RAMP_PART = (288, 1248)
"""As far from either end, and clear of the ringing there."""

_BLOCK = 8 * FINE
_X = np.linspace(-0.5, 0.5, 201)


def put_linearity(sheet: Sheet, vision: Vision, ramp: Line) -> None:
    ramp.require_unclipped(*RAMP_PART)
    places = np.arange(*RAMP_PART, 1 / FINE)
    x = (places - sum(lines.RAMP) / 2) / (lines.RAMP[1] - lines.RAMP[0])
    blocks = block_means(ramp.values[:, between(*RAMP_PART)], _BLOCK)
    kinds = np.unique(ramp.kinds)
    coefficients, covariance = np.zeros(4), np.zeros((4, 4))
    # A tilt bends the rising ramp one way and the falling one the other, so the two count equally.
    for kind in kinds:
        terms = block_means(np.vander(x * (1 - 2 * kind), 4, increasing=True).T, _BLOCK).T
        mean = blocks[ramp.kinds == kind].mean(axis=0)
        inverse = np.linalg.inv(terms.T @ terms)
        fitted = inverse @ terms.T @ mean
        coefficients += fitted / len(kinds)
        covariance += inverse * np.sum((mean - terms @ fitted) ** 2) / (len(mean) - 4) / len(kinds) ** 2

    _, a1, a2, a3 = coefficients
    quadratic, cubic = 100 * student(len(blocks.T) - 4) * np.sqrt(np.diag(covariance)[2:]) / abs(a1) + 0.01
    if len(kinds) == 1:
        quadratic += _tilt_doubt(vision)
        sheet.notes.append("Only one polarity of the ramp was seen, so a tilt can pass for non-linearity.")
    slopes = np.abs(a1 + 2 * a2 * _X + 3 * a3 * _X**2)
    sheet.put(NAMES[0], 100 * np.ptp(slopes) / slopes.max(), float(np.hypot(2 * quadratic, 0.9 * cubic)))
    sheet.put(NAMES[1], 100 * a2 / a1, quadratic)
    sheet.put(NAMES[2], 100 * a3 / a1, cubic)


def _tilt_doubt(vision: Vision) -> float:
    """The NL2, in %, that the droop of line 624's white and black would give one ramp."""
    values: Floats = vision.line(lines.REFERENCE_LINE).values
    step = (values[:, between(*WHITE)] - values[:, between(*BLACK)]).mean(axis=0)
    droop = np.polyfit(np.arange(len(step)) / FINE, step, 1)[0]
    return float(100 * abs(droop) * (lines.RAMP[1] - lines.RAMP[0]) / 2)
