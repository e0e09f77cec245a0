"""The channels that a configuration asks for."""

from pathlib import Path

from vitsmon.collector.notify.delivery import Channel
from vitsmon.collector.notify.mail import Mail
from vitsmon.collector.notify.webhook import Webhook
from vitsmon.schemas.notify import EmailConfig, WebhookConfig

CHANNELS = ("email", "webhook")


def open_channels(
    email: EmailConfig | None, webhook: WebhookConfig | None, folder: Path, console_url: str | None
) -> dict[str, Channel]:
    """Relative paths start from `folder`. Secrets are looked up here; nothing is connected to yet."""
    channels: dict[str, Channel] = {}
    if email:
        channels["email"] = Mail(email, folder, console_url)
    if webhook:
        channels["webhook"] = Webhook(webhook, folder, console_url)
    return channels


def check_settings(
    email: EmailConfig | None, webhook: WebhookConfig | None, folder: Path | None = None
) -> None:
    """Raise `VitsmonError` if a secret or a certificate file is missing."""
    open_channels(email, webhook, folder or Path(), None)
