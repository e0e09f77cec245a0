"""Measurements of the mac group."""

from vitsmon.schemas.catalogue.entry import Measurement

MEASUREMENTS: tuple[Measurement, ...] = ()
