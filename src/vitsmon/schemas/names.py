"""The names of stations and of television systems."""

import unicodedata
from typing import Annotated

from pydantic import AfterValidator

COMPOSITE_SYSTEMS = ("pal", "pal-m", "pal-n", "ntsc", "secam")
MAC_SYSTEMS = ("d2-mac", "d-mac", "hd-mac")
DIGITAL_SYSTEM = "digital-422"
SYSTEMS = (*COMPOSITE_SYSTEMS, *MAC_SYSTEMS, DIGITAL_SYSTEM)

MAX_NAME_LENGTH = 100


def check_station_name(name: str) -> str:
    """Any printable text will do, so a name must never be used as a path or as markup."""
    if not 1 <= len(name) <= MAX_NAME_LENGTH:
        raise ValueError(f"a station name has 1 to {MAX_NAME_LENGTH} characters")
    if not name.isprintable() or name != name.strip():
        raise ValueError("a station name has no control characters, and no space at either end")
    if name in (".", "..") or name.endswith("\\"):  # neither survives a URL or an InfluxDB tag
        raise ValueError("a station name cannot be '.' or '..', or end in a backslash")
    return unicodedata.normalize("NFC", name)  # keyboards spell an accent in two ways


StationName = Annotated[str, AfterValidator(check_station_name)]
