"""The raster of 8-bit 4:2:2 video (BT.601), and what a digital snapshot says of its frames.

All lines of a test signal are alike, so a snapshot need not hold whole frames. It counts how often each
code came at each place of the line, which loses nothing that the check needs. Its arrays are:

- `cells`, `counts`: place × 256 + code, and how often, over every line of every frame that is not black.
- `black_cells`, `black_counts`: the same over the black frames.
- `odd_lines`: for each line, the frames in which it was quite unlike the frame's typical line.
- `lines`: the middle line of each of the first frames, as it came.
"""

from fractions import Fraction

from pydantic import BaseModel, Field

WIDTH = 720
MIN_WIDTH = 360
MAX_HEIGHT = 625
CODES = 256
BLACK, WHITE, NEUTRAL = 16, 235, 128
RESERVED_CODES = (0, 255)
SAMPLE_NS = 1e3 / 13.5

FRAME_RATES = {576: Fraction(25), 480: Fraction(30000, 1001)}

Y, CB, CR = slice(1, None, 2), slice(0, None, 4), slice(2, None, 4)
COMPONENTS = {"Y": Y, "Cb": CB, "Cr": CR}
"""Where each component lies in a line of the multiplex Cb Y Cr Y."""


class DigitalDetail(BaseModel):
    width: int = Field(ge=MIN_WIDTH, le=WIDTH, multiple_of=2)
    height: int = Field(ge=1, le=MAX_HEIGHT)
    frames: int = Field(ge=1, le=1 << 32)
    black_frames: int = Field(ge=0, le=1 << 32)
