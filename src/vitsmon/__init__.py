"""Measures analogue television chains on air, from their vertical-interval test lines."""

__version__ = "0.1.0"
