"""Sends a test message straight down each channel, past the queue, and says what happened."""

import socket
import time
from collections.abc import Iterator, Mapping

from vitsmon.collector.notify.delivery import Channel, ChannelDownError
from vitsmon.schemas.message import Finding, Message


def send_test(channels: Mapping[str, Channel]) -> Iterator[tuple[bool, str]]:
    """For each outcome, whether it is a success and a line that describes it."""
    now = time.time()
    detail = f"Sent by `vitsmon notify test` on {socket.gethostname()}. Nothing is wrong."
    finding = Finding(station=None, measurement="test", severity="alarm", opened=now, detail=detail)
    message = Message(kind="test", created=now, findings=(finding,))
    for name, channel in channels.items():
        try:
            outcome = channel.send(message, channel.recipients(message))
        except ChannelDownError as error:
            yield False, f"{name}: not sent: {error}"
            continue
        if outcome.accepted:
            yield True, f"{name}: accepted for {', '.join(outcome.accepted)}"
        for recipient, reason in outcome.refused.items():
            yield False, f"{name}: refused for {recipient}: {reason}"
