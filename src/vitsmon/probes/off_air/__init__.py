"""Cuts snapshots from a software radio's I/Q."""

from vitsmon.probes.off_air.cutter import OffAirCutter

__all__ = ["OffAirCutter"]
