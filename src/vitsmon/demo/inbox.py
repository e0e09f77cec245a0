"""Shows in the terminal each email that the collector saves."""

import email
import email.policy
import textwrap
from collections.abc import Iterator
from pathlib import Path


class Inbox:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._shown = set(folder.glob("*.eml"))

    def news(self) -> Iterator[str]:
        for path in sorted(set(self._folder.glob("*.eml")) - self._shown):
            self._shown.add(path)
            mail = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
            body = mail.get_body(("plain",))
            lines = body.get_content().splitlines() if body else []
            page = path.with_suffix(".html").resolve().as_uri()
            text = "\n".join([f"Subject: {mail['Subject']}", "", *lines, f"With plots: {page}"])
            yield f"\n+-- Email to {mail['To']}\n{textwrap.indent(text, '| ', lambda _: True)}\n+--\n"
