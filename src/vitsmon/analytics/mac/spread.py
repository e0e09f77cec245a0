"""From the spread of estimates to 95 % half-widths."""

import math

import numpy as np

from vitsmon.schemas.arrays import Floats


def student(freedom: float) -> float:
    """Student's t at 97.5 %, within 2 %."""
    return 12.71 if freedom < 2 else 1.96 + 2.4 / freedom + 3 / freedom**2 + 3.2 / freedom**3


def mean_of(values: Floats) -> tuple[float, float]:
    """The mean of rows of consecutive samples and its half-width, allowing for correlated neighbours."""
    blocks = values[:, : values.shape[1] // 8 * 8].reshape(-1, 8).mean(axis=1)
    return float(values.mean()), student(len(blocks) - 1) * float(np.std(blocks, ddof=1)) / math.sqrt(
        len(blocks)
    )


def decibels_below(power: float, half_width: float) -> tuple[float, float]:
    """A noise power, in units of the video level squared, as an S/N with its half-width."""
    power = max(power, 1e-14)  # what single-precision samples resolve
    return -10 * math.log10(power), 0.05 + 10 / math.log(10) * half_width / power
