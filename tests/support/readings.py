"""Reports made from plain numbers."""

from vitsmon.schemas.catalogue import BY_NAME
from vitsmon.schemas.report import Reading, Report


def report_of(system="pal", profiles=None, test_lines=None, **readings):
    """Each reading is a value, or a value and its uncertainty."""
    pairs = {name: given if isinstance(given, tuple) else (given, 0.0) for name, given in readings.items()}
    measurements = {
        name: Reading(value=value, unit=BY_NAME[name].unit, uncertainty=uncertainty)
        for name, (value, uncertainty) in pairs.items()
    }
    return Report(
        system=system, measurements=measurements, profiles=profiles or {}, test_lines=test_lines or {}
    )
