"""Turns messages into email and webhook calls, and delivers them from a durable queue."""

from vitsmon.collector.notify.channels import check_settings
from vitsmon.collector.notify.notifier import Notifier, Sent
from vitsmon.collector.notify.queue import ChannelStatus

__all__ = ["ChannelStatus", "Notifier", "Sent", "check_settings"]
