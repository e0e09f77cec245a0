"""Readers of captures. `open_capture` picks one; each imports its own libraries only when picked."""

from vitsmon.probes.sources.array import from_array
from vitsmon.probes.sources.pick import open_capture

__all__ = ["from_array", "open_capture"]
