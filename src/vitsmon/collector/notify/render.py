"""A message as an email, as a web page, and as a webhook's body."""

import base64
import json
import logging
from collections.abc import Sequence
from email import policy
from email.message import EmailMessage
from email.utils import formatdate
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, cast

from vitsmon.collector.notify import plot
from vitsmon.collector.notify.wording import Wording, word
from vitsmon.schemas.message import Message

if TYPE_CHECKING:
    from jinja2 import Template

MOST_PLOTS = 3

_COLOURS = {"ALARM": "#b91c1c", "CAUTION": "#b45309", "DRIFT": "#6d28d9", "RECOVERED": "#15803d"}
_SEVEN_BIT = policy.SMTP.clone(cte_type="7bit")  # not every server takes 8-bit bodies
_LONG_HEADERS = _SEVEN_BIT.clone(max_line_length=998)

_log = logging.getLogger(__name__)


def as_email(message: Message, sender: str, recipients: Sequence[str], console_url: str | None) -> bytes:
    wording = word(message, console_url)
    domain = sender.rpartition("@")[2]
    mail = EmailMessage(_SEVEN_BIT)
    mail["Subject"] = subject = _header_text(wording.subject)
    mail["From"] = f"vitsmon <{sender}>"
    mail["To"] = ", ".join(recipients)
    mail["Date"] = formatdate(message.created, usegmt=True)
    mail["Message-ID"] = f"<{message.id}@{domain}>"  # the same on a retry, so that readers drop a double
    mail["Auto-Submitted"] = "auto-generated"
    mail["X-Vitsmon-Kind"] = message.kind
    mail["X-Vitsmon-Severity"] = message.severity
    mail.set_content(wording.as_text(), cte="quoted-printable")
    pictures = _pictures(wording)
    html = _html(wording, {index: f"cid:trend{index}@vitsmon" for index in pictures})
    mail.add_alternative(html, subtype="html", cte="quoted-printable")
    html_part = cast(list[EmailMessage], mail.get_payload())[1]
    for index, png in pictures.items():
        cid, name = f"<trend{index}@vitsmon>", f"trend{index}.png"
        html_part.add_related(png, "image", "png", disposition="inline", cid=cid, filename=name)
    # Folding can leave the first line empty, and readers then see a space before "[vitsmon]".
    return mail.as_bytes(policy=_LONG_HEADERS if subject.isascii() else None)


def as_page(message: Message, console_url: str | None) -> str:
    """The email's HTML with its plots inside, to open in a browser."""
    wording = word(message, console_url)
    encoded = {index: base64.b64encode(png).decode() for index, png in _pictures(wording).items()}
    return _html(wording, {index: f"data:image/png;base64,{text}" for index, text in encoded.items()})


def as_json(message: Message, console_url: str | None) -> bytes:
    wording = word(message, console_url)
    words = {"subject": wording.subject, "text": wording.as_text(), "link": wording.link}
    return json.dumps({**message.model_dump(mode="json"), "severity": message.severity, **words}).encode()


def _header_text(text: str) -> str:
    """One line, in which nothing can be taken for an encoded word."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return printable.replace("=?", "=\u200b?")


def _pictures(wording: Wording) -> dict[int, bytes]:
    pictures: dict[int, bytes] = {}
    for index, section in enumerate(wording.sections):
        if section.finding and len(section.finding.trend) > 1 and len(pictures) < MOST_PLOTS:
            try:
                pictures[index] = plot.trend_png(section.finding)
            except Exception:  # an alarm matters more than its picture
                _log.exception("could not draw the trend of %s", section.finding.measurement)
    return pictures


def _html(wording: Wording, pictures: dict[int, str]) -> str:
    colour = _COLOURS.get(wording.label.split()[0], "#1d4ed8")
    return _template().render(wording=wording, pictures=pictures, colour=colour, width=plot.WIDTH)


@cache
def _template() -> "Template":
    from jinja2 import Environment

    text = Path(__file__).with_name("email.html.j2").read_text("utf-8")
    return Environment(autoescape=True, trim_blocks=True).from_string(text)
