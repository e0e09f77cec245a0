"""Locks to composite video and cuts its test lines."""

from vitsmon.probes.composite.cutter import CompositeCutter

__all__ = ["CompositeCutter"]
