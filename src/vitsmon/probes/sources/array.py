"""Samples that are already in memory."""

import numpy as np
from numpy.typing import ArrayLike

from vitsmon.probes.source import Source
from vitsmon.probes.sources.base import PREVIEW_SAMPLES, CodeSource
from vitsmon.probes.sources.formats import SAMPLE_FORMATS, SampleFormat, nearest_format
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import VitsmonError

_NAME = "the array"


class _ArraySource(CodeSource):
    def __init__(self, samples: Array, form: SampleFormat, options: CaptureOptions) -> None:
        super().__init__(_NAME, form, form.digitiser(_NAME, options))
        self.length = len(samples)
        self._rest = samples
        self._watch(samples[:PREVIEW_SAMPLES].astype(form.dtype, copy=False))

    def _fill(self, out: Array) -> int:
        part = self._rest[: len(out)]
        with np.errstate(over="ignore", invalid="ignore"):
            out[: len(part)] = part
        return self.skip(len(part))

    def skip(self, count: int) -> int:
        count = min(count, len(self._rest))
        self._rest = self._rest[count:]
        return count

    def close(self) -> None:
        self._rest = self._rest[:0]


def from_array(samples: ArrayLike, options: CaptureOptions) -> Source:
    """Baseband samples shaped (n,), or I/Q as complex numbers or shaped (n, 2).

    The array's type gives the format. Floats count as `f32`, so `full_scale=2` says that they are volts.
    """
    array = np.asarray(samples)
    if array.dtype.kind == "c" and array.ndim == 1:
        array = np.ascontiguousarray(array).view(array.real.dtype).reshape(-1, 2)
    if array.dtype.kind not in "iuf" or array.ndim == 0 or array.shape[1:] not in ((), (2,)):
        raise VitsmonError(
            f"{_NAME} is {array.dtype} shaped {array.shape}; give numbers shaped (n,), or (n, 2) for I/Q"
        )
    form = _format_of(array, options)
    if form.iq and array.ndim == 1:
        array = array[: len(array) // 2 * 2].reshape(-1, 2)
    if not array.size:
        raise VitsmonError(f"{_NAME} holds no samples")
    return _ArraySource(array, form, options)


def _format_of(array: Array, options: CaptureOptions) -> SampleFormat:
    asked = SAMPLE_FORMATS.get(options.format or "")
    form = nearest_format(array.dtype, iq=array.ndim == 2 or (asked is not None and asked.iq))
    if array.dtype.kind == "f" or form.dtype.kind != "f" or not array.size:
        return form
    # Wide integers, as a Python list gives, do not tell the converter's range.
    if asked is None or asked.dtype.kind == "f":
        if options.full_scale and asked is None:
            raise VitsmonError(f"{_NAME} is {array.dtype}; give the format whose range full_scale spans")
        return form
    limits = np.iinfo(asked.dtype)
    if array.min() < limits.min or array.max() > limits.max:
        raise VitsmonError(f"{_NAME} has values outside the range of {asked.name}")
    return asked if asked.iq == form.iq else form
