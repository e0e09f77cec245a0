"""Digital 4:2:2 frames in, snapshots out."""

from vitsmon.probes.digital.cutter import DigitalCutter, cut_whole
from vitsmon.probes.digital.frames import FrameSource, open_frames

__all__ = ["DigitalCutter", "FrameSource", "cut_whole", "open_frames"]
