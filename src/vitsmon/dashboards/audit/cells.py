"""Keeps users' text as text in a spreadsheet."""

import unicodedata


def as_text(text: str | None) -> str:
    """A leading apostrophe keeps a spreadsheet from running what looks like a formula."""
    plain = (text or "").replace("\0", "")
    first = unicodedata.normalize("NFKC", plain.lstrip()[:1])
    return (
        f"'{plain}" if plain.startswith(("\t", "\r", "\n", "'")) or first in ("=", "+", "-", "@") else plain
    )
