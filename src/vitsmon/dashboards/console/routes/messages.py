"""The notifications that the collector has made."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse
from pydantic import Field

from vitsmon.collector.notify import Notifier
from vitsmon.collector.store import NotFoundError
from vitsmon.dashboards.console.routes.context import Limit
from vitsmon.dashboards.console.shapes import Shape, Time

router = APIRouter(tags=["alarms"])

# An email has inline styles, so it gets a policy of its own: no script, and not the console's origin.
_EMAIL_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


class Message(Shape):
    id: str
    created: Time
    kind: str
    subject: str
    state: str


class Channel(Shape):
    name: str
    waiting: int
    error: str | None = Field(description="Why the last attempt failed")


class Messages(Shape):
    messages: list[Message]
    channels: list[Channel]


@router.get("/messages")
def messages(request: Request, limit: Limit = 100) -> Messages:
    """The latest messages, newest first, and how each channel is doing."""
    notifier: Notifier = request.app.state.collector.notifier
    return Messages(
        messages=[
            Message(subject=sent.subject, state=sent.state, **dict(sent.message))
            for sent in notifier.recent(limit)
        ],
        channels=[
            Channel(name=name, waiting=it.waiting, error=it.error) for name, it in notifier.status().items()
        ],
    )


@router.get("/messages/{id}", response_class=HTMLResponse)
def message_page(request: Request, id: str) -> HTMLResponse:
    """One message, as its email looks."""
    if (page := request.app.state.collector.notifier.page(id)) is None:
        raise NotFoundError(f"there is no message {id!r}")
    return HTMLResponse(page, headers={"content-security-policy": _EMAIL_POLICY})
