"""Keeps a source flowing in a thread of its own, and hands out a block of it when asked."""

from vitsmon.probes.feed.tap import Block, EndOfSourceError
from vitsmon.probes.feed.thread import Feed, NoSamplesError

__all__ = ["Block", "EndOfSourceError", "Feed", "NoSamplesError"]
