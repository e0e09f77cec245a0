"""The MAC/packet frame, its data coding, the J.67 test signals and their generator."""

from vitsmon.signals.mac.generator import generate

__all__ = ["generate"]
