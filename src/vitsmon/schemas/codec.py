"""The stored and transmitted form of a snapshot. Lossless; docs/formats.md gives the layout."""

import math
import struct
from typing import Annotated, Literal

import numpy as np
import zstandard
from pydantic import BaseModel, Field, ValidationError

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.snapshot import Header, Snapshot

MAGIC = b"VSNP"
FORMAT_VERSION = 1
MAX_ENCODED_BYTES = 4 << 20
MAX_DECODED_BYTES = 16 << 20
MAX_INDEX_BYTES = 256 << 10

_PREAMBLE = struct.Struct("<4sHI")
_LEVEL = 3
_WORTH_SUMMING = 1.08
"""Differences cost time to undo, so they must shrink an array by this much."""


class _Entry(BaseModel):
    name: str = Field(max_length=32)
    dtype: Literal["u1", "i1", "u2", "i2", "u4", "i4", "i8", "f4", "f8"]
    shape: list[Annotated[int, Field(ge=0, le=MAX_DECODED_BYTES)]] = Field(min_length=1, max_length=4)
    lag: int = Field(ge=0, le=2, description="Each value is stored less the one this far before it")
    size: int = Field(ge=0)

    @property
    def decoded_size(self) -> int:
        return math.prod(self.shape) * int(self.dtype[1])


class _Index(BaseModel):
    header: Header
    arrays: list[_Entry] = Field(max_length=32)


def encode(snapshot: Snapshot) -> bytes:
    compressor = zstandard.ZstdCompressor(level=_LEVEL, write_checksum=True)
    packed = [_pack(name, array, compressor) for name, array in snapshot.arrays.items()]
    index = _Index(header=snapshot.header, arrays=[entry for entry, _ in packed])
    index_blob = compressor.compress(index.model_dump_json().encode())
    preamble = _PREAMBLE.pack(MAGIC, FORMAT_VERSION, len(index_blob))
    data = b"".join([preamble, index_blob, *(blob for _, blob in packed)])
    if len(data) > MAX_ENCODED_BYTES or sum(entry.decoded_size for entry, _ in packed) > MAX_DECODED_BYTES:
        raise SnapshotError(
            f"the snapshot is over the limit of {MAX_ENCODED_BYTES >> 20} MB; take fewer frames"
        )
    return data


def decode_header(data: bytes) -> Header:
    """The header alone, without unpacking any samples."""
    return _read_index(data, zstandard.ZstdDecompressor())[0].header


def decode(data: bytes) -> Snapshot:
    decompressor = zstandard.ZstdDecompressor()
    index, offset = _read_index(data, decompressor)
    arrays = {}
    for entry in index.arrays:
        planes = _inflate(data[offset : offset + entry.size], entry.decoded_size, decompressor)
        arrays[entry.name] = _unpack(entry, planes)
        offset += entry.size
    return Snapshot(index.header, arrays)


def _pack(name: str, array: Array, compressor: zstandard.ZstdCompressor) -> tuple[_Entry, bytes]:
    values = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).ravel()
    # Differences shrink smooth video; interleaved I/Q needs them two apart.
    lag = 0 if values.dtype.kind == "f" else 2 if array.shape[-1] == 2 else 1
    blobs = {each: compressor.compress(_byte_planes(values, each)) for each in sorted({0, lag})}
    lag, blob = min(blobs.items(), key=lambda item: len(item[1]) * (_WORTH_SUMMING if item[0] else 1))
    fields = {"name": name, "dtype": values.dtype.str[1:], "shape": array.shape, "lag": lag}
    return _Entry.model_validate({**fields, "size": len(blob)}), blob


def _byte_planes(values: Array, lag: int) -> bytes:
    if lag:
        values = np.concatenate([values[:lag], values[lag:] - values[:-lag]])
    return values.view(np.uint8).reshape(-1, values.itemsize).T.tobytes()


def _unpack(entry: _Entry, planes: bytes) -> Array:
    dtype = np.dtype("<" + entry.dtype)
    if len(planes) != entry.decoded_size:
        raise SnapshotError(f"array {entry.name!r} does not have its stated size")
    try:
        planar = np.frombuffer(planes, np.uint8).reshape(dtype.itemsize, -1)
        values = np.stack(tuple(planar), axis=1) if 1 < dtype.itemsize < 4 else np.ascontiguousarray(planar.T)
        values = values.view(dtype).reshape((-1, 2) if entry.lag == 2 else -1)
        if entry.lag:
            values = values.cumsum(axis=0, dtype=dtype)
        return values.reshape(entry.shape)
    except ValueError:
        raise SnapshotError(f"array {entry.name!r} has an impossible shape") from None


def _read_index(data: bytes, decompressor: zstandard.ZstdDecompressor) -> tuple[_Index, int]:
    if len(data) > MAX_ENCODED_BYTES:
        raise SnapshotError(f"the snapshot is over the limit of {MAX_ENCODED_BYTES >> 20} MB")
    if len(data) < _PREAMBLE.size or not data.startswith(MAGIC):
        raise SnapshotError("not a vitsmon snapshot")
    _, version, index_size = _PREAMBLE.unpack_from(data)
    if version != FORMAT_VERSION:
        raise SnapshotError(f"snapshot format {version} is unknown to this release; upgrade vitsmon")
    end = _PREAMBLE.size + index_size
    try:
        index = _Index.model_validate_json(
            _inflate(data[_PREAMBLE.size : end], MAX_INDEX_BYTES, decompressor)
        )
    except ValidationError as failure:
        error = failure.errors()[0]
        place = ".".join(map(str, error["loc"]))[:80]
        raise SnapshotError(f"bad snapshot header: {place}: {error['msg']}") from None
    if sum(entry.decoded_size for entry in index.arrays) > MAX_DECODED_BYTES:
        raise SnapshotError(f"the snapshot unpacks to more than the limit of {MAX_DECODED_BYTES >> 20} MB")
    if end + sum(entry.size for entry in index.arrays) != len(data):
        raise SnapshotError("the snapshot is truncated or has bytes after its end")
    return index, end


def _inflate(blob: bytes, limit: int, decompressor: zstandard.ZstdDecompressor) -> bytes:
    try:
        # zstd allocates the size that a frame states, so check that first.
        if not 0 <= zstandard.frame_content_size(blob) <= limit:
            raise SnapshotError("a part of the snapshot unpacks to more than its limit")
        return decompressor.decompress(blob)
    except zstandard.ZstdError as error:
        raise SnapshotError(f"the snapshot is damaged: {error}") from None
