"""Measurements of the off_air group."""

from vitsmon.schemas.catalogue.entry import Measurement

MEASUREMENTS: tuple[Measurement, ...] = ()
