"""Measurements of a digital 4:2:2 path, against the test signal of CCIR Report 1212 that it carries."""

from vitsmon.schemas.catalogue.entry import Measurement as M  # noqa: N817

_SIGNALS = "CCIR Report 1212 §3"
_CODING = "BT.601"

# fmt: off
MEASUREMENTS: tuple[M, ...] = (
    M("digital_wrong_samples", "Wrong samples", "%",
      "Samples that differ from the test signal; 0 when the path is bit-exact",
      _SIGNALS, "excess", "higher", 0.0, 4),
    M("digital_peak_error", "Peak error", "codes", "Largest difference from the test signal",
      _SIGNALS, "excess", "higher", 0.0, 0),
    M("digital_residual", "Residual error", "codes",
      "RMS of what shift, crop, swap, gain, offset, clipping and stuck bits do not explain",
      _SIGNALS, "excess", "higher"),
    M("digital_luma_gain", "Luma gain error", "%", "Slope of received against sent Y",
      _SIGNALS, "ratio", "either"),
    M("digital_luma_offset", "Luma offset", "codes", "Received minus sent Y at black (16)",
      _SIGNALS, "difference", "either", 0.0, 1),
    M("digital_chroma_gain", "Chroma gain error", "%", "Slope of received against sent Cb or Cr; the worse",
      _SIGNALS, "ratio", "either"),
    M("digital_chroma_offset", "Chroma offset", "codes", "Received minus sent Cb or Cr at 128; the worse",
      _SIGNALS, "difference", "either", 0.0, 1),
    M("digital_missing_codes", "Missing codes", "codes",
      "Codes of a ramp that never arrive, between the lowest and the highest that do",
      f"{_SIGNALS}.5 to 3.10", "excess", "higher", 0.0, 0),
    M("digital_stuck_bits", "Stuck bits", "bits", "Bits that the signal exercises and that never change",
      _SIGNALS, "excess", "higher", 0.0, 0),
    M("digital_clipped_codes", "Clipped codes", "codes",
      "Sent codes lost above the ceiling and below the floor, in the worst component",
      _SIGNALS, "excess", "higher", 0.0, 0),
    M("digital_chroma_swap", "Cb and Cr swapped", "flag", "1 if Cb and Cr have changed places, else 0",
      f"{_SIGNALS}.10", "excess", "higher", 0.0, 0),
    M("digital_shift", "Horizontal shift", "samples", "In luma samples of 74 ns; positive to the right",
      f"{_SIGNALS}.4", "difference", "either"),
    M("digital_chroma_delay", "Luma-chroma timing", "ns", "Positive when chroma is later than luma",
      "CCIR Report 1212 §4", "difference", "either", 0.0, 0),
    M("digital_cropped_samples", "Cropped line ends", "samples",
      "Luma samples seen to be blanked at the two ends of the line together",
      f"{_SIGNALS}.4 and 3.11", "excess", "higher", 0.0, 0),
    M("digital_reserved_codes", "Reserved codes", "%", "Samples at 0 or 255, which only timing words may use",
      _CODING, "excess", "higher", 0.0, 4),
)
# fmt: on
