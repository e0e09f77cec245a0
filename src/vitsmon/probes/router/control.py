"""What a scan needs from a router. Inputs count from 1; each driver is tied to one destination."""

from typing import Protocol


class RouterError(Exception):
    """It is not certain which source the digitiser sees. The message says why."""


class RouterDownError(RouterError):
    """The router does not answer."""


class Control(Protocol):
    def select(self, source: int) -> None:
        """Switch, and return once the router reports the crosspoint."""

    def watch(self) -> None:
        """Raise if the crosspoint is seen to have moved since `select`."""

    def confirm(self) -> None:
        """As `watch`, but on the router's fresh word."""

    def close(self) -> None: ...


def moved(destination: int, source: int) -> RouterError:
    return RouterError(
        f"someone else switched destination {destination} to input {source} during the capture"
    )


def not_taken(destination: int, wanted: int, found: int | None) -> RouterError:
    return RouterError(f"the router left destination {destination} on input {found}, not input {wanted}")
