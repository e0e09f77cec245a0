"""The RF readings of an off-air snapshot, and the composite ones of the video that it carries."""

from vitsmon.analytics.off_air.readings import analyse
from vitsmon.analytics.off_air.views import views

__all__ = ["analyse", "views"]
