"""Lengths of time as people say them."""


def in_words(seconds: float) -> str:
    """Rounded to one unit: "40 s", "12 min", "5 h", "3 days"."""
    seconds = max(seconds, 0.0)
    if seconds < 90:
        return f"{seconds:.0f} s"
    if seconds < 90 * 60:
        return f"{seconds / 60:.0f} min"
    if seconds < 48 * 3600:
        return f"{seconds / 3600:.0f} h"
    return f"{seconds / 86_400:.0f} days"
