import numpy as np
import pytest

from vitsmon.analytics.eye import eye_density, measure_eye
from vitsmon.analytics.sheet import UnavailableError

PHASES = np.linspace(-0.5, 0.5, 41)


def straight_edged(levels):
    """Random symbols joined by straight lines."""
    symbols = np.random.default_rng(0).integers(0, levels, 2000)
    places = np.arange(1, len(symbols) - 1)
    return np.interp(places[:, None] + PHASES, np.arange(len(symbols)), symbols), symbols[places]


@pytest.mark.parametrize("levels", [2, 3, 4])
def test_width_follows_from_the_steepest_edges(levels):
    eye = measure_eye(*straight_edged(levels), PHASES, levels)
    # Two neighbouring levels head for opposite extremes, and close at `levels` times the distance.
    assert eye.width == pytest.approx(200 / levels, abs=0.1)
    assert (eye.height, eye.phase) == (100, 0)
    assert eye.thresholds == pytest.approx(np.arange(levels - 1) + 0.5)


def test_height_is_the_worst_case():
    traces, symbols = straight_edged(2)
    traces[np.flatnonzero(symbols)[0]] -= 0.3
    assert measure_eye(traces, symbols, PHASES, 2).height == pytest.approx(70, abs=0.1)
    traces[np.flatnonzero(symbols)[0]] -= 1
    eye = measure_eye(traces, symbols, PHASES, 2)
    assert (eye.height, eye.width) == (0, 0)


def test_an_unused_level_is_a_reason():
    with pytest.raises(UnavailableError, match="all its levels"):
        measure_eye(*straight_edged(2), PHASES, 3)


def test_density_has_the_eye_in_its_middle():
    traces, symbols = straight_edged(2)
    density = eye_density(traces, PHASES, (-0.25, 1.25), rows=3)
    counts = np.array(density.counts)
    assert sum(density.x_range) == pytest.approx(0)
    assert counts[:, counts.shape[1] // 2].tolist() == [np.sum(symbols == 0), 0, np.sum(symbols == 1)]
