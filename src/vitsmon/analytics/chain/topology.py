"""Which station feeds which."""

from collections.abc import Iterator, Mapping

Upstreams = Mapping[str, str | None]


def stations_above(station: str, upstream: Upstreams) -> Iterator[str]:
    """Nearest first. It ends even if the links form a cycle."""
    seen = {station}
    while (above := upstream.get(station)) is not None and above not in seen:
        seen.add(above)
        yield above
        station = above
