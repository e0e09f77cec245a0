"""Measurements of the digital group."""

from vitsmon.schemas.catalogue.entry import Measurement

MEASUREMENTS: tuple[Measurement, ...] = ()
