"""Follows each reading against its baseline, and reports a step or a trend before a limit is broken."""

from vitsmon.analytics.drift.finding import Drift
from vitsmon.analytics.drift.origin import drift_origin
from vitsmon.analytics.drift.tracker import DriftTracker

__all__ = ["Drift", "DriftTracker", "drift_origin"]
