"""Locks to D2-MAC, D-MAC and HD-MAC, and cuts snapshots from them."""

from vitsmon.probes.mac.cutter import MacCutter

__all__ = ["MacCutter"]
