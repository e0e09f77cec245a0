"""Takes messages from the collector, and sees that each arrives."""

import time
from dataclasses import dataclass
from pathlib import Path

from vitsmon.collector.notify.channels import CHANNELS, open_channels
from vitsmon.collector.notify.courier import Courier
from vitsmon.collector.notify.queue import ChannelStatus, Queue
from vitsmon.collector.notify.render import as_page
from vitsmon.collector.notify.wording import word
from vitsmon.schemas.message import Message
from vitsmon.schemas.notify import EmailConfig, WebhookConfig

QUEUE_FILE = "notify.sqlite3"

_STOP_SECONDS = 3.0


@dataclass(frozen=True)
class Sent:
    message: Message
    subject: str
    state: str
    """One of "waiting", "failed", "delivered", and "not sent" where nobody was to get it."""


class Notifier:
    """Safe to call from any thread. Each channel has its own, so a dead mail server delays no webhook."""

    def __init__(
        self,
        data_dir: Path,
        email: EmailConfig | None,
        webhook: WebhookConfig | None,
        console_url: str | None = None,
    ) -> None:
        self._folder = Path(data_dir)
        self._folder.mkdir(parents=True, exist_ok=True)
        self._queue = Queue(self._folder / QUEUE_FILE)
        self._couriers = {name: Courier(name, self._queue) for name in CHANNELS}
        self.reconfigure(email, webhook, console_url)

    def reconfigure(
        self, email: EmailConfig | None, webhook: WebhookConfig | None, console_url: str | None = None
    ) -> None:
        """Messages that wait go by the new settings. If those are unusable, it raises and keeps the old."""
        channels = open_channels(email, webhook, self._folder, console_url)
        self._console_url = console_url
        for name, courier in self._couriers.items():
            courier.use(channels.get(name))

    def start(self) -> None:
        for courier in self._couriers.values():
            courier.start()

    def stop(self) -> None:
        for courier in self._couriers.values():
            courier.stop(_STOP_SECONDS)
        self._queue.close()

    def submit(self, message: Message) -> None:
        """It is on disk when this returns. An id that is already there is ignored."""
        wanted = [
            name
            for name, courier in self._couriers.items()
            if (channel := courier.channel) and channel.recipients(message)
        ]
        self._queue.put(message, wanted, time.time())
        for name in wanted:
            self._couriers[name].wake()

    def status(self) -> dict[str, ChannelStatus]:
        """Of each channel that is configured."""
        couriers = self._couriers.items()
        return {name: self._queue.status(name, each.error) for name, each in couriers if each.channel}

    def recent(self, limit: int = 50) -> list[Sent]:
        """Newest first."""
        sent = []
        for body, states in self._queue.recent(limit):
            message = Message.model_validate_json(body)
            state = next(
                (state for state in ("waiting", "failed", "delivered") if state in states), "not sent"
            )
            sent.append(Sent(message, word(message, None).subject, state))
        return sent

    def page(self, message_id: str) -> str | None:
        """The email as one self-contained HTML page."""
        body = self._queue.body(message_id)
        return body and as_page(Message.model_validate_json(body), self._console_url)
