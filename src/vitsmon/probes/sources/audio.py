"""WAV and FLAC. One channel is baseband and two are I/Q."""

from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from vitsmon.probes.sources.base import PREVIEW_SAMPLES, CodeSource
from vitsmon.probes.sources.formats import LOWEST_RATE, nearest_format
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

_CODES = {"PCM_U8": "u1", "PCM_S8": "i1", "PCM_16": "i2"}
_AS_FLOATS = ("PCM_24", "PCM_32", "FLOAT", "DOUBLE")
_CHUNK = 1 << 16
_UNKNOWN_LENGTH = 1 << 60


class _ForwardFile(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Stops the seek after each read, which is slow, and fails on FLAC written through a pipe."""
        return False


class _AudioSource(CodeSource):
    def __init__(self, path: Path, file: Any, options: CaptureOptions) -> None:
        if file.channels > 2:
            raise VitsmonError(f"{path} has {file.channels} channels; video has one, and I/Q two")
        if file.subtype not in (*_CODES, *_AS_FLOATS):
            raise VitsmonError(f"{path} is coded as {file.subtype}, which does not keep the samples")
        form = nearest_format(np.dtype(_CODES.get(file.subtype, "f4")), iq=file.channels == 2)
        stated: dict[str, float] = {"rate": file.samplerate}
        if file.samplerate < LOWEST_RATE and not options.rate:
            # The header cannot hold a video rate, so capture tools write it in whole kHz.
            stated = {"rate": file.samplerate * 1e3, "clock_ppm": options.clock_ppm + 1e6 / file.samplerate}
        if file.subtype in ("PCM_24", "PCM_32"):
            stated |= {"clip_low": -1.0, "clip_high": 1 - 2.0**-23}
        # Containers keep 16-bit and FLAC samples signed, whatever the tool was fed.
        plain = options.model_copy(update={"format": None})
        super().__init__(str(path), form, form.digitiser(str(path), plain, **stated))
        self.length = file.frames if 0 < file.frames < _UNKNOWN_LENGTH else None
        self._file = file
        self._position = 0
        self._words = np.empty((_CHUNK, 2) if form.iq else _CHUNK, np.int16)
        self._ahead = form.empty(0)
        self._ended = False
        self._ahead = self.read(PREVIEW_SAMPLES if self._rails else 1)
        if not len(self._ahead):
            raise VitsmonError(f"{path} holds no samples")

    def _decode(self, out: Array) -> int:
        try:
            if out.itemsize > 1:
                return len(self._file.read(out=out))
            words = self._file.read(out=self._words[: len(out)])
        except soundfile.SoundFileError:
            return 0  # a capture that was cut off ends in a broken frame; all before it is good
        out[: len(words)] = (words >> 8) + (128 if out.dtype.kind == "u" else 0)
        return len(words)

    def _fill(self, out: Array) -> int:
        done = min(len(out), len(self._ahead))
        out[:done], self._ahead = self._ahead[:done], self._ahead[done:]
        while done < len(out) and not self._ended:
            count = self._decode(out[done : done + _CHUNK])
            self._ended = not count
            self._position += count
            done += count
        return done

    def skip(self, count: int) -> int:
        done = min(count, len(self._ahead))
        self._ahead = self._ahead[done:]
        if self.length and count - done > _CHUNK and not self._ended:
            target = min(self._position + count - done, self.length - 1)
            try:
                self._file.seek(target)
            except soundfile.SoundFileError:  # the header promises more than the file holds
                self._ended = True
                return done
            done, self._position = done + target - self._position, target
        scratch = self._form.empty(_CHUNK)
        while done < count and (more := self._fill(scratch[: count - done])):
            done += more
        return done

    def close(self) -> None:
        self._file.close()


def open_audio(path: Path, options: CaptureOptions) -> CodeSource:
    try:
        file = _ForwardFile(bytes(path))
    except soundfile.SoundFileError as error:
        cause = getattr(error, "error_string", str(error)).rstrip(".")
        raise VitsmonError(f"{path} is cut short, or is not WAV or FLAC: {cause}") from None
    try:
        return _AudioSource(path, file, options)
    except VitsmonError:
        file.close()
        raise
