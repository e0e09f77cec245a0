"""The snapshots that no collector has acknowledged yet, kept on disk."""

from vitsmon.probes.spool.queue import Parcel, Spool

__all__ = ["Parcel", "Spool"]
