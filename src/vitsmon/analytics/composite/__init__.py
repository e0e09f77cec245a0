"""The measurements of ITU-R BT.1439 Part 2 on a composite snapshot."""

from vitsmon.analytics.composite.readings import analyse
from vitsmon.analytics.composite.views import views

__all__ = ["analyse", "views"]
