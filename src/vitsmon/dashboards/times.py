"""Times as people give them to the API and to `vitsmon report`, and as both write them."""

import re
from datetime import UTC, datetime

from vitsmon.schemas.errors import VitsmonError

LATEST = 1e11
_UNITS = {"s": 1, "m": 60, "min": 60, "h": 3600, "d": 86_400, "w": 604_800}


def parse_time(text: str, now: float) -> float:
    """ISO 8601 (UTC unless it has an offset), Unix seconds, `now`, or an age such as `24h` or `-7d`."""
    plain = text.strip().lower()
    if plain == "now":
        return now
    if age := re.fullmatch(r"(?:now)?-?([0-9]{1,9}(?:\.[0-9]+)?) ?(s|min|m|h|d|w)", plain):
        return max(0.0, now - float(age[1]) * _UNITS[age[2]])
    try:
        # Four to eight digits are a year or a date; as seconds they would quietly mean the 1970s.
        if re.fullmatch(r"0|[0-9]{9,}(\.[0-9]*)?", plain):
            time = float(plain)
        else:
            # An offset's + arrives as a space when it was not escaped in a URL.
            iso = re.sub(
                r"(:\d\d(?:\.\d+)?) (\d\d(?::?\d\d)?)$", r"\1+\2", plain.upper().removesuffix(" UTC")
            )
            moment = datetime.fromisoformat(iso)
            time = max(0.0, (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())
    except (ValueError, OverflowError):
        raise VitsmonError(
            f"{text[:60]!r} is not a time like 2026-03-01, 2026-03-01T14:00Z, 24h (ago) or Unix seconds"
        ) from None
    if time > LATEST and plain.replace(".", "").isdigit():
        raise VitsmonError(f"{text[:60]!r} is too far ahead; give Unix time in seconds, not milliseconds")
    return min(time, LATEST)


def iso_time(time: float) -> str:
    return datetime.fromtimestamp(time, UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


def check_order(start: float, end: float) -> None:
    if start > end:
        raise VitsmonError(f"the period starts at {iso_time(start)}, after its end at {iso_time(end)}")
