"""A test signal as the bytes of a raw UYVY or Y4M file."""

from collections.abc import Iterator
from itertools import count
from typing import Literal

import numpy as np

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.digital import COMPONENTS, FRAME_RATES, WIDTH
from vitsmon.signals.digital.patterns import BLACK_LINE, Pattern

_PIXEL_ASPECT = {576: "12:11", 480: "10:11"}


def encode_frames(
    pattern: Pattern, frames: int | None, container: Literal["uyvy", "y4m"] = "uyvy", height: int = 576
) -> Iterator[bytes]:
    """The file, a frame at a time; without end if `frames` is None."""
    rate = FRAME_RATES[height]
    if container == "y4m":
        yield (
            f"YUV4MPEG2 W{WIDTH} H{height} F{rate.numerator}:{rate.denominator} Ip "
            f"A{_PIXEL_ASPECT[height]} C422 XCOLORRANGE=LIMITED\n"
        ).encode()
    lit, black = (_frame(line, container, height) for line in (pattern.line, BLACK_LINE))
    for number in count() if frames is None else range(frames):
        yield black if pattern.black_seconds and number / rate // pattern.black_seconds % 2 else lit


def _frame(line: Array, container: str, height: int) -> bytes:
    if container == "uyvy":
        return line.tobytes() * height
    return b"FRAME\n" + b"".join(np.tile(line[part], height).tobytes() for part in COMPONENTS.values())
