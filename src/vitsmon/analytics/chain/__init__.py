"""What each link of a chain adds to a reading, and which link is at fault."""

from vitsmon.analytics.chain.laws import Added, link_contributions
from vitsmon.analytics.chain.locate import Chain
from vitsmon.analytics.chain.topology import check_topology

__all__ = ["Added", "Chain", "check_topology", "link_contributions"]
