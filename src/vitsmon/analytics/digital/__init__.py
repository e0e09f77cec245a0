"""What a digital 4:2:2 path did to the test signal that it carries."""

from vitsmon.analytics.digital.check import Check, analyse, check
from vitsmon.analytics.digital.traces import views

__all__ = ["Check", "analyse", "check", "views"]
