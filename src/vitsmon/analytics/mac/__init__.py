"""Measurements of D2-MAC, D-MAC and HD-MAC (ITU-T J.67)."""

from vitsmon.analytics.mac.plots import views
from vitsmon.analytics.mac.readings import analyse

__all__ = ["analyse", "views"]
