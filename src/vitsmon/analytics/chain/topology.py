"""Which station feeds which."""

from collections.abc import Iterator, Mapping

from vitsmon.schemas.userfiles import suggestion

Upstreams = Mapping[str, str | None]


def stations_above(station: str, upstream: Upstreams) -> Iterator[str]:
    """Nearest first. It ends even if the links form a cycle."""
    seen = {station}
    while (above := upstream.get(station)) is not None and above not in seen:
        seen.add(above)
        yield above
        station = above


def check_topology(upstream: Upstreams) -> None:
    """Raise `ValueError` if a station is fed by an unknown one, or by itself in the end."""
    sound: set[str] = set()
    for start in upstream:
        path: dict[str, None] = {}
        station: str | None = start
        while station is not None and station not in sound:
            if station not in upstream:
                fed = next(reversed(path))
                hint = suggestion(station, upstream)
                raise ValueError(f"{fed!r} is fed by {station!r}, which is not a known station{hint}")
            if station in path:
                cycle = [*list(path)[list(path).index(station) :], station]
                raise ValueError(f"stations feed each other in a cycle: {' ← '.join(cycle)}")
            path[station] = None
            station = upstream[station]
        sound.update(path)
