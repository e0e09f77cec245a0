"""The stored form of a drift tracker: a line of JSON, then its arrays, all compressed with zlib."""

import json
import zlib

import numpy as np
from pydantic import BaseModel, Field

from vitsmon.analytics.drift.detector import Detector
from vitsmon.analytics.drift.finding import Drift
from vitsmon.schemas.errors import VitsmonError

VERSION = 1

_MAX_BYTES = 4 << 20
_HISTORY = ("times", "recent", "hour", "hour_times", "hourly", "zero", "sums", "cycle", "noise", "wander")


class _Header(BaseModel):
    version: int
    system: str | None
    last: float
    held_since: float | None
    names: list[str] = Field(max_length=1000)
    baseline: dict[str, float]
    findings: list[Drift]


def _arrays(detector: Detector) -> list[np.ndarray]:
    return [detector.anchors.rows, *(getattr(detector.history, name) for name in _HISTORY)]


def dump(detector: Detector, system: str | None, baseline: dict[str, float], last: float) -> bytes:
    header = _Header(
        version=VERSION,
        system=system,
        last=last,
        held_since=detector.held_since,
        names=detector.names,
        baseline=baseline,
        findings=list(detector.findings.values()),
    )
    arrays = (array.astype(array.dtype.newbyteorder("<")).tobytes() for array in _arrays(detector))
    return zlib.compress(b"".join([header.model_dump_json().encode(), b"\n", *arrays]), 1)


def load(data: bytes) -> tuple[Detector, str | None, dict[str, float], float]:
    try:
        inflater = zlib.decompressobj()
        text, _, body = inflater.decompress(data, _MAX_BYTES).partition(b"\n")
        if (version := json.loads(text)["version"]) > VERSION:
            raise VitsmonError(
                f"the drift state has version {version}, which needs a later release of vitsmon"
            )
        header = _Header.model_validate_json(text)
        detector = Detector()
        detector.names, detector.held_since = header.names, header.held_since
        detector.findings = {drift.measurement: drift for drift in header.findings}
        detector.widen()
        offset = 0
        for array in _arrays(detector):
            stored = np.frombuffer(body, array.dtype.newbyteorder("<"), array.size, offset)
            array[...] = stored.reshape(array.shape)
            offset += array.nbytes
        if offset != len(body) or not inflater.eof:
            raise ValueError("wrong length")
    except (zlib.error, ValueError, KeyError, TypeError):
        raise VitsmonError("the stored drift state is damaged") from None
    return detector, header.system, header.baseline, header.last
