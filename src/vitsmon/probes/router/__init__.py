"""Many sources through one router output: switching, confirming, and stepping through the list."""

from vitsmon.probes.router.scan import Scan

__all__ = ["Scan"]
