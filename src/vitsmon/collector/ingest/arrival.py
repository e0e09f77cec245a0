"""A snapshot on its way in, and its place in time."""

from dataclasses import dataclass

from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Header

CLOCK_TOLERANCE = 30.0
"""Seconds that a probe's clock may be off, transit included, before the collector's is used instead."""


@dataclass(slots=True)
class Arrival:
    header: Header
    data: bytes
    received: float
    time: float
    """When it was taken: by the probe's clock, unless that is wrong."""
    age: float
    """Seconds from its taking to its arrival, as far as can be told."""
    clock_error: float
    """How far the probe's clock is ahead; 0 while that is within the tolerance."""
    late: bool
    """Too old to say anything about the present."""
    sender: bytes = b""
    key: str = ""
    report: Report | None = None
    malformed: str | None = None
    crash: str | None = None


def arrive(header: Header, data: bytes, now: float, age: float | None, late_seconds: float) -> Arrival:
    """`age` is the probe's own count since it took the snapshot, which a step of its clock does not touch.

    Without it, an old time cannot be told from a slow clock, and is taken to be true.
    """
    allowed = late_seconds + header.interval
    if age is None:
        age = max(0.0, now - header.captured_at)
    error = header.captured_at - (now - age)
    if abs(error) <= CLOCK_TOLERANCE:
        return Arrival(header, data, now, header.captured_at, age, 0.0, age > allowed)
    return Arrival(header, data, now, max(0.0, now - age), age, error, age > allowed)
