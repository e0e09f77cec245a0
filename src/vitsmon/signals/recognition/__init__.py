"""Recognises a test line by its shape, and finds each of its elements in the signal itself."""

from vitsmon.signals.recognition.match import locate, recognise
from vitsmon.signals.recognition.profile import Profile

__all__ = ["Profile", "locate", "recognise"]
