"""Measurements of the line_up group."""

from vitsmon.schemas.catalogue.entry import Measurement

MEASUREMENTS: tuple[Measurement, ...] = ()
