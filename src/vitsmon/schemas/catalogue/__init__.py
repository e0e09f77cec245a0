"""The measurement catalogue. Docs, templates, console and Grafana all derive from it."""

from collections.abc import Mapping

from vitsmon.schemas.catalogue import composite, digital, line_up, mac, off_air
from vitsmon.schemas.catalogue.entry import Measurement

__all__ = ["BY_NAME", "GROUPS", "Measurement"]

GROUPS: Mapping[str, tuple[Measurement, ...]] = {
    "composite": composite.MEASUREMENTS,
    "mac": mac.MEASUREMENTS,
    "off-air": off_air.MEASUREMENTS,
    "line-up": line_up.MEASUREMENTS,
    "digital": digital.MEASUREMENTS,
}

BY_NAME: Mapping[str, Measurement] = {
    entry.name: next(first for each in GROUPS.values() for first in each if first.name == entry.name)
    for group in GROUPS.values()
    for entry in group
}
"""A name that two groups share has the same title, unit and law in both; only its definition differs."""
