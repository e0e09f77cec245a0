"""The header of a YUV4MPEG2 stream."""

from typing import NamedTuple

from vitsmon.schemas.digital import MAX_HEIGHT, MIN_WIDTH, WIDTH
from vitsmon.schemas.errors import VitsmonError

MAGIC = b"YUV4MPEG2"


class Raster(NamedTuple):
    width: int
    height: int
    rate: float


def parse_header(line: bytes, name: str) -> Raster:
    """`line` is what follows the magic word, with its newline."""
    tags = {word[0]: word[1:] for word in line.decode("latin-1").split()}
    try:
        width, height = int(tags["W"]), int(tags["H"])
        frames, seconds = (int(part) for part in tags.get("F", "0:0").split(":"))
    except (KeyError, ValueError):
        raise VitsmonError(f"{name} has a damaged Y4M header") from None
    if not line.endswith(b"\n"):
        raise VitsmonError(f"{name} has a Y4M header that does not end")
    if (sampling := tags.get("C", "420")) != "422":
        raise VitsmonError(
            f"{name} is {sampling[:12]!r}, not 8-bit 4:2:2; have ffmpeg write it with -pix_fmt yuv422p"
        )
    if not (MIN_WIDTH <= width <= WIDTH and width % 2 == 0 and 1 <= height <= MAX_HEIGHT):
        raise VitsmonError(
            f"{name} is {width} × {height}; the check needs an even width from {MIN_WIDTH} to {WIDTH}, "
            f"and at most {MAX_HEIGHT} lines"
        )
    known = 0 < frames <= 1000 * seconds and seconds <= 1000 * frames  # 0:0 stands for an unknown rate
    return Raster(width, height, frames / seconds if known else 25.0)
