"""SigMF recordings, real or complex: a `.sigmf-meta` and `.sigmf-data` pair, or a `.sigmf` archive."""

import json
import re
import tarfile
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from vitsmon.probes.sources.base import CodeSource
from vitsmon.probes.sources.formats import SampleFormat, nearest_format
from vitsmon.probes.sources.raw import RawSource, bytes_of
from vitsmon.probes.sources.stream import ByteStream
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import read_text, validated

_DATATYPE = re.compile(r"([rc])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?")
_MAX_METADATA_BYTES = 16 << 20
_MAX_MEMBERS = 100
_CHUNK_BYTES = 1 << 20


class _Global(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    datatype: str = Field(alias="core:datatype")
    rate: float | None = Field(None, alias="core:sample_rate")
    channels: int = Field(1, ge=1, le=256, alias="core:num_channels")
    dataset: str | None = Field(None, alias="core:dataset", pattern=r"^[^/\\\x00]{1,200}$")
    trailing_bytes: int = Field(0, ge=0, alias="core:trailing_bytes")


class _Segment(BaseModel):
    header_bytes: int = Field(0, ge=0, lt=1 << 40, alias="core:header_bytes")


class _Metadata(BaseModel):
    about: _Global = Field(alias="global")
    captures: list[_Segment] = []


class _ConvertedSource(CodeSource):
    """The first channel of samples stored in none of our own formats. Wide integers become −1 to 1."""

    def __init__(
        self,
        stream: ByteStream,
        stored: np.dtype[Any],
        channels: int,
        form: SampleFormat,
        digitiser: Digitiser,
    ) -> None:
        super().__init__(stream.name, form, digitiser)
        self._stream = stream
        shape = (channels, 2) if form.iq else (channels,)
        self._stride = channels * stored.itemsize * (2 if form.iq else 1)
        self._scratch = np.empty((_CHUNK_BYTES // self._stride, *shape), stored)
        self.length = (stream.remaining or 0) // self._stride

    def _fill(self, out: Array) -> int:
        done = 0
        while done < len(out):
            count = (
                self._stream.fill(bytes_of(self._scratch[: len(out) - done].view(np.uint8))) // self._stride
            )
            if not count:
                break
            values = self._scratch[:count, 0]
            if values.dtype.kind != "f" and out.dtype.kind == "f":
                values = values / 2.0 ** (8 * values.itemsize - 1) - (values.dtype.kind == "u")
            with np.errstate(over="ignore", invalid="ignore"):
                out[done : done + count] = values
            done += count
        return done

    def skip(self, count: int) -> int:
        return self._stream.skip(count * self._stride) // self._stride

    def close(self) -> None:
        self._stream.close()


def open_sigmf(path: Path, options: CaptureOptions) -> CodeSource:
    start, size = 0, None
    if path.suffix.lower() == ".sigmf":
        text, start, size = _look_in_archive(path)
        metadata, data = _parse(text, path), path
    else:
        described = path if path.suffix.lower() == ".sigmf-meta" else path.with_suffix(".sigmf-meta")
        metadata = _parse(read_text(described, _MAX_METADATA_BYTES), described)
        dataset = metadata.about.dataset
        data = (
            path.parent / dataset
            if dataset
            else path.with_suffix(".sigmf-data")
            if path == described
            else path
        )
    about = metadata.about
    match = _DATATYPE.fullmatch(about.datatype.strip().lower())
    if not match:
        raise VitsmonError(f"{path}: {about.datatype[:40]!r} is not a SigMF datatype")
    if any(segment.header_bytes for segment in metadata.captures[1:]):
        raise VitsmonError(f"{path} has headers between its samples, which vitsmon cannot read")
    stored = np.dtype(f"{'>' if match[3] == 'b' else '<'}{match[2][0]}{int(match[2][1:]) // 8}")
    form = nearest_format(stored, iq=match[1] == "c")
    stated: dict[str, Any] = {"rate": about.rate}
    if stored.kind != "f" and form.dtype.kind == "f":
        stated |= {"clip_low": -1.0, "clip_high": float(np.float32(1 - 2.0 ** (1 - 8 * stored.itemsize)))}
    digitiser = form.digitiser(str(path), options, **stated)
    if not data.is_file():
        raise VitsmonError(f"{path} needs its samples beside it: {data.name!r}")
    stream = ByteStream.open(data)
    stream.end = (
        min(stream.end or 0, (stream.end or 0) if size is None else start + size) - about.trailing_bytes
    )
    stream.seek(start + sum(segment.header_bytes for segment in metadata.captures[:1]))
    if not stream.remaining or (stored == form.dtype and about.channels == 1):
        return RawSource(stream, form, digitiser)
    return _ConvertedSource(stream, stored, about.channels, form, digitiser)


def _parse(text: str | bytes, origin: Path) -> _Metadata:
    try:
        return validated(json.loads(text), _Metadata, str(origin))
    except RecursionError:
        raise VitsmonError(f"{origin} is nested too deeply") from None
    except ValueError as error:
        raise VitsmonError(f"{origin} is not valid JSON: {error}") from None


def _look_in_archive(path: Path) -> tuple[bytes, int, int]:
    """The first recording's metadata, and the offset and size of its samples. Nothing is unpacked."""
    members: dict[str, tarfile.TarInfo] = {}
    try:
        with tarfile.open(path, "r:") as archive:
            for _, member in zip(range(_MAX_MEMBERS), archive, strict=False):
                members[member.name] = member
                stem = member.name.rpartition(".")[0]
                meta, data = members.get(f"{stem}.sigmf-meta"), members.get(f"{stem}.sigmf-data")
                if meta and data and meta.isreg() and (file := archive.extractfile(meta)):
                    return file.read(_MAX_METADATA_BYTES), data.offset_data, data.size
    except (tarfile.TarError, OSError, ValueError, OverflowError, MemoryError, RecursionError):
        raise VitsmonError(f"{path} is cut short, or is not an uncompressed SigMF archive") from None
    raise VitsmonError(f"{path} holds no pair of .sigmf-meta and .sigmf-data")
