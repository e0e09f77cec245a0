"""Samples that follow one another with nothing between them."""

from pathlib import Path

from vitsmon.probes.sources.alignment import WordAlignment
from vitsmon.probes.sources.base import PREVIEW_SAMPLES, CodeSource
from vitsmon.probes.sources.formats import SAMPLE_FORMATS, SampleFormat
from vitsmon.probes.sources.stream import ByteStream, display_name
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import VitsmonError


def bytes_of(samples: Array) -> memoryview:
    return samples.data.cast("B") if samples.size else memoryview(bytearray())


class RawSource(CodeSource):
    """A last sample that is cut short is left out."""

    def __init__(
        self, stream: ByteStream, form: SampleFormat, digitiser: Digitiser, find_rails: bool = True
    ) -> None:
        super().__init__(stream.name, form, digitiser, find_rails)
        self._stream = stream
        self._size = size = stream.remaining
        self._alignment = (
            WordAlignment() if size is None and form.sample_bytes == form.dtype.itemsize == 2 else None
        )
        if size is None:
            self.live = True
            return
        self.length = size // form.sample_bytes
        if not self.length:
            stream.close()
            raise VitsmonError(f"{stream.name} holds no samples")
        if self._rails:
            preview = form.empty(PREVIEW_SAMPLES)
            self._watch(preview[: stream.peek(bytes_of(preview)) // form.sample_bytes])

    def _fill(self, out: Array) -> int:
        count = self._stream.fill(bytes_of(out)) // self._form.sample_bytes
        if self._alignment and self._alignment.slipped(out[:count]) and self._stream.skip(1):
            return self._stream.fill(bytes_of(out)) // self._form.sample_bytes
        return count

    def rewind(self) -> bool:
        if self._size is None or self._stream.end is None:
            return False
        self._stream.seek(self._stream.end - self._size)
        return True

    def skip(self, count: int) -> int:
        return self._stream.skip(count * self._form.sample_bytes) // self._form.sample_bytes

    def close(self) -> None:
        self._stream.close()


def open_raw(capture: str | Path, format_name: str, options: CaptureOptions) -> RawSource:
    form = SAMPLE_FORMATS[format_name]
    # Check the options first: opening a FIFO waits for its writer.
    digitiser = form.digitiser(display_name(capture), options)
    return RawSource(ByteStream.open(capture), form, digitiser)
