"""What each link of a chain adds to a reading, and which link is at fault."""

from vitsmon.analytics.chain.laws import Added, link_contributions
from vitsmon.analytics.chain.locate import Chain

__all__ = ["Added", "Chain", "link_contributions"]
