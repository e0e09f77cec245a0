"""Sends the spool to a collector over ZeroMQ with CURVE, until each snapshot is acknowledged."""

from vitsmon.probes.uplink.sender import Uplink

__all__ = ["Uplink"]
