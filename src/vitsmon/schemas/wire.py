"""What passes between probe and collector.

A probe's DEALER socket sends two frames: the snapshot's id in ASCII, and the encoded snapshot. A third
may follow: the snapshot's age in seconds, in ASCII, which places it in time when the probe's clock is wrong.
The collector's ROUTER socket answers each message with one frame: a `Receipt` as JSON.
"""

from typing import Literal

from pydantic import BaseModel, Field

MAX_IN_FLIGHT = 8
"""Unanswered snapshots that a probe may have on one connection."""

MAX_RECEIPT_BYTES = 4096


class Receipt(BaseModel):
    """The collector's answer to one snapshot.

    `stored`: committed, now or earlier, so the probe may forget it.
    `retry`: not stored (full disk, rate limit, a key not accepted), so the probe keeps it.
    `refused`: it can never be stored (malformed, another's station), so the probe sets it aside.
    """

    id: str = Field(max_length=32)
    verdict: Literal["stored", "retry", "refused"]
    reason: str = Field("", max_length=600)
