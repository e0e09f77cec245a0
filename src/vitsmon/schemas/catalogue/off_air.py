"""Measurements of the radio signal itself."""

from vitsmon.schemas.catalogue.entry import Measurement as M  # noqa: N817

_RADIATED = "BT.470 Table 3"

# fmt: off
MEASUREMENTS: tuple[M, ...] = (
    M("rf_blanking_level", "Carrier at blanking", "%", "Vision carrier at blanking against the sync tip",
      _RADIATED, "local", "either", None),
    M("rf_white_level", "Carrier at white", "%", "Vision carrier on the bar against the sync tip",
      _RADIATED, "local", "either", None),
)
# fmt: on
