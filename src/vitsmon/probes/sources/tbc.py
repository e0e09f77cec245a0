"""The `.tbc` files of ld-decode and vhs-decode: fields of time-base-corrected lines, as one waveform."""

from pathlib import Path

import numpy as np

from vitsmon.probes.sources.base import CodeSource
from vitsmon.probes.sources.formats import SAMPLE_FORMATS
from vitsmon.probes.sources.presets import Preset
from vitsmon.probes.sources.raw import bytes_of
from vitsmon.probes.sources.stream import ByteStream
from vitsmon.probes.sources.tbc_metadata import Parameters, read_metadata
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

_FORM = SAMPLE_FORMATS["u16"]
_SETUP = 0.075
_SYNC_ROWS = 8


class _TbcSource(CodeSource):
    """Both fields are stored at the same height, so a second field ends in a row of padding.

    Each field's own sync pulses say which it is: the metadata's parity is sometimes wrong.
    """

    def __init__(self, path: Path, video: Parameters, preset: Preset, options: CaptureOptions) -> None:
        self._width, self._lines = video.width, preset.lines
        self._stored = video.width * video.height
        # At exactly four times the PAL subcarrier, a frame has four samples more than its rows.
        locked = video.subcarrier_locked and preset.lines == 625 and video.width == 1135
        self._padding = video.width - (4 if locked else 0)
        self._left = self._left_padding = 0
        self._second = True
        self._stream = ByteStream.open(path)
        try:
            blanking = self._blanking(video)
            if video.white <= blanking:
                raise VitsmonError(f"{path}: the metadata puts white at or below blanking")
            digitiser = _FORM.digitiser(
                str(path),
                options,
                rate=preset.rate if locked else preset.line_rate * video.width,
                volts_per_code=preset.white_volts / (video.white - blanking),
                zero_code=None,
                time_base_corrected=True,
            )
        except VitsmonError:
            self.close()
            raise
        super().__init__(str(path), _FORM, digitiser, find_rails=False)
        self.system = preset.system
        stored = (self._stream.remaining or 0) // 2
        self.length = stored - stored // (2 * self._stored) * self._padding

    def _half_line_levels(self) -> Array | None:
        """The level in the middle of each half line at the top of the coming field."""
        rows = _FORM.empty(_SYNC_ROWS * self._width)
        if self._stream.peek(bytes_of(rows)) < rows.nbytes:
            return None
        half = self._width // 2
        halves = rows.reshape(_SYNC_ROWS, -1)[:, : 2 * half].reshape(-1, half)
        return np.asarray(halves[:, half * 3 // 8 : half * 5 // 8].mean(axis=1))

    def _blanking(self, video: Parameters) -> float:
        levels = self._half_line_levels()
        if levels is None:
            raise VitsmonError(f"{self._stream.name} is cut short: it holds less than a field")
        if video.blanking is not None and video.blanking > 0:
            return video.blanking
        if self._lines == 625:
            return video.black
        # Older metadata states black alone, and not whether it stands on a set-up.
        under_setup = (video.black - _SETUP * video.white) / (1 - _SETUP)
        return min(video.black, under_setup, key=lambda level: abs(level - float(np.median(levels[12:]))))

    def _is_second_field(self) -> bool:
        levels = self._half_line_levels()
        if levels is not None:
            # One half line holds a broad pulse in only one of the fields.
            broad, telling, blank = levels[[2, 4, 7] if self._lines == 625 else [8, 5, 2]]
            if blank - broad > 2000:
                return bool(telling < (broad + blank) / 2) == (self._lines == 525)
        return not self._second

    def _advance(self, count: int, out: Array | None) -> int:
        done = 0
        while done < count:
            if not self._left:
                self._stream.skip(2 * self._left_padding)
                self._second = self._is_second_field()
                self._left_padding = self._padding if self._second else 0
                self._left = self._stored - self._left_padding
            wanted = min(self._left, count - done)
            if out is None:
                got = self._stream.skip(2 * wanted) // 2
            else:
                got = self._stream.fill(bytes_of(out[done : done + wanted])) // 2
            done += got
            self._left -= got
            if got < wanted:
                break
        return done

    def _fill(self, out: Array) -> int:
        return self._advance(len(out), out)

    def skip(self, count: int) -> int:
        return self._advance(count, None)

    def close(self) -> None:
        self._stream.close()


def open_tbc(path: Path, options: CaptureOptions) -> CodeSource:
    return _TbcSource(path, *read_metadata(path), options)
