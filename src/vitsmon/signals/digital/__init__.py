"""The 4:2:2 test signals and colour bars of CCIR Report 1212."""

from vitsmon.signals.digital.patterns import PATTERNS, Pattern, find_pattern
from vitsmon.signals.digital.stream import encode_frames

__all__ = ["PATTERNS", "Pattern", "encode_frames", "find_pattern"]
