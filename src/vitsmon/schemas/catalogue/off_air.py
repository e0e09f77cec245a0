"""Measurements of the radio signal itself. The peak carrier is the sync tip; in system L it is white."""

from vitsmon.schemas.catalogue.entry import Measurement as M  # noqa: N817

_RADIATED = "BT.470 Table 3"

# fmt: off
MEASUREMENTS: tuple[M, ...] = (
    M("rf_blanking_level", "Carrier at blanking", "%",
      "Vision carrier at blanking against the sync tip (system L: against the bar)",
      _RADIATED, "local", "either", None),
    M("rf_white_level", "Carrier at white", "%",
      "Vision carrier on the bar against the sync tip (system L: 100, as the bar is the reference)",
      _RADIATED, "local", "either", None),
    M("rf_sync_level", "Carrier at sync", "%", "System L only: carrier on the sync tip against the bar",
      _RADIATED, "local", "higher", None),
    M("rf_carrier_offset", "Carrier offset", "Hz", "Vision carrier against the tuned frequency",
      _RADIATED, "local", "either", None, 1),
    M("icpm", "ICPM", "°", "Largest carrier phase on the staircase against blanking; positive when it leads",
      _RADIATED, "local", "either"),
    M("rf_sound_ratio", "Sound/vision ratio", "dB", "First sound carrier against the peak vision carrier",
      _RADIATED, "local", "either", None),
    M("rf_sound_spacing", "Sound spacing", "Hz", "Mean frequency of the first sound carrier against vision",
      _RADIATED, "local", "either", None, 0),
    M("rf_level", "Received level", "dB", "Peak vision carrier, or FM carrier, against full scale",
      _RADIATED, "local", "lower", None, 1),
    M("rf_deviation", "FM deviation", "MHz",
      "From sync tip to white; with pre-emphasis, as it would be at the crossover frequency",
      "CCIR 405", "local", "either", None, 3),
)
# fmt: on
