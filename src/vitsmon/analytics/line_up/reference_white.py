"""The white that full-field levels are measured against."""

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.sheet import UnavailableError


def reference_white(bench: Bench) -> Estimate:
    """The bar; in a signal that has none, the white that its sync implies."""
    if bench.bar:
        return bench.bar
    if bench.measured_sync is None:
        raise UnavailableError("there is no bar, and no measurable sync, to take white from")
    return bench.measured_sync.scaled(bench.video.raster.white / bench.video.raster.sync)
