"""What a source of samples offers. The readers are in `vitsmon.probes.sources`."""

from abc import ABC, abstractmethod
from typing import Self

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import Digitiser


class Source(ABC):
    """A stream of a digitiser's own codes.

    Baseband samples have the shape (n,) and I/Q samples (n, 2). A digital 4:2:2 source gives whole
    frames as its samples, shaped (n, lines, 1440) in UYVY order, and its rate is the frame rate.
    """

    digitiser: Digitiser
    """Its clip limits may change after a read, once the codes show how many bits the converter has."""
    name: str
    system: str | None = None
    """The system that the capture's metadata states."""
    length: int | None = None
    """Samples in all, where that is known."""
    live: bool = False
    """A pipe or a device: it sets its own pace, and cannot be read twice."""

    @abstractmethod
    def read(self, count: int) -> Array:
        """The next `count` samples; fewer only at the end."""

    def read_into(self, out: Array) -> int:
        """As `read`, into a contiguous array of the samples' own type and shape. Says how many came."""
        samples = self.read(len(out))
        out[: len(samples)] = samples
        return len(samples)

    @abstractmethod
    def skip(self, count: int) -> int:
        """Pass over up to `count` samples cheaply, and say how many."""

    def rewind(self) -> bool:
        """Go back to the first sample, or say False if that takes opening the capture again."""
        return False

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
