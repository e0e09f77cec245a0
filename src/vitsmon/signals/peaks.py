"""Where a sampled curve peaks, to a fraction of a sample."""

from vitsmon.schemas.arrays import Floats


def vertex(values: Floats) -> tuple[float, float]:
    """Index and height of the peak, by a parabola through the highest value and its neighbours."""
    best = min(max(int(values.argmax()), 1), len(values) - 2)
    before, at, after = values[best - 1 : best + 2].tolist()
    bend = before - 2 * at + after
    offset = min(max((before - after) / (2 * bend), -1.0), 1.0) if bend < 0 else 0.0
    return best + offset, at - (before - after) * offset / 4
