"""What the readers share: a sample format, and a watch on the converter's rails."""

from abc import abstractmethod

from vitsmon.probes.source import Source
from vitsmon.probes.sources.formats import SampleFormat
from vitsmon.probes.sources.rails import Rails
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import Digitiser

PREVIEW_SAMPLES = 1 << 21


class CodeSource(Source):
    def __init__(self, name: str, form: SampleFormat, digitiser: Digitiser, find_rails: bool = True) -> None:
        self.name = name
        self.digitiser = digitiser
        self._form = form
        self._rails = Rails(digitiser) if find_rails and form.dtype.itemsize == 2 else None

    @abstractmethod
    def _fill(self, out: Array) -> int:
        """Put the next samples in `out`, and say how many; fewer only at the end."""

    def _watch(self, samples: Array) -> None:
        if self._rails:
            self._rails.watch(samples)
            self.digitiser = self._rails.digitiser

    def read_into(self, out: Array) -> int:
        count = self._fill(out)
        self._watch(out[:count])
        return count

    def read(self, count: int) -> Array:
        out = self._form.empty(count)
        return out[: self.read_into(out)]
