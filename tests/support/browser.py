"""Debian's Chromium, driven by Playwright."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support import needs

_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]
_PATIENCE_MS = 90_000


@contextmanager
def chromium():
    expect.set_options(timeout=_PATIENCE_MS)
    program = needs.program("chromium")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=_OFFLINE) as browser,
    ):
        yield browser


@contextmanager
def visiting(browser, url, tolerated=None, **context_options):
    """A page at `url`. Any console error, script dialog or request to another host fails the test."""
    troubles = []
    with browser.new_context(**context_options) as context:
        context.set_default_timeout(_PATIENCE_MS)
        context.on("console", lambda message: message.type == "error" and troubles.append(message.text))
        context.on("weberror", lambda event: troubles.append(event.error.stack))
        context.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        context.on("request", lambda request: url in request.url or troubles.append(request.url))
        page = context.new_page()
        page.goto(url)
        yield page
    assert [each for each in troubles if not (tolerated and tolerated in each)] == []
