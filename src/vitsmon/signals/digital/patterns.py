"""The 17 test signals (CCIR Report 1212 §3.2 to §3.18) and two sets of colour bars (§4), as lines."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vitsmon.schemas.arrays import Array, Floats
from vitsmon.schemas.digital import BLACK, CB, CR, NEUTRAL, WIDTH, Y
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import suggestion
from vitsmon.signals.digital import waveforms as w


@dataclass(frozen=True, eq=False)
class Pattern:
    number: int | None
    name: str
    line: Array
    """The 1440 codes of every active line, in the order Cb Y Cr Y."""
    black_seconds: int = 0
    """The signal gives way to black for this long, after being on for as long."""

    @property
    def title(self) -> str:
        return f"{self.name} (No. {self.number})" if self.number else self.name


def _line(y: ArrayLike, cb: ArrayLike = NEUTRAL, cr: ArrayLike = NEUTRAL) -> Array:
    line = np.empty(2 * WIDTH)
    line[Y], line[CB], line[CR] = y, cb, cr
    codes = np.floor(line + 1e-9).astype(np.uint8)  # the report takes the whole part
    codes.flags.writeable = False
    return codes


def _cb_ramp(ramp: Floats) -> Array:
    swing = ramp - NEUTRAL
    return _line(126 - 169 / 224 * swing, ramp[::2], 128.5 - 0.114 / 0.701 * swing[::2])


def _cr_ramp(ramp: Floats) -> Array:
    swing = ramp - NEUTRAL
    return _line(126 - 88 / 224 * swing, 128.5 - 0.299 / 0.886 * swing[::2], ramp[::2])


BLACK_LINE = _line(BLACK)

PATTERNS = (
    Pattern(1, "grey", _line(w.A1)),
    Pattern(2, "white-black", _line(w.A2), black_seconds=5),
    Pattern(3, "end-pulses", _line(w.A3)),
    Pattern(4, "black-white-ramp", _line(w.A4)),
    Pattern(5, "yellow-grey-ramp", _cb_ramp(w.A5)),
    Pattern(6, "grey-blue-ramp", _cb_ramp(w.A6)),
    Pattern(7, "cyan-grey-ramp", _cr_ramp(w.A5)),
    Pattern(8, "grey-red-ramp", _cr_ramp(w.A6)),
    Pattern(9, "multiplex-ramp", _line(w.A7[Y], w.A7[CB], w.A7[CR])),
    Pattern(10, "white-porches", _line(w.A8)),
    Pattern(11, "blue-porches", _line(41, w.A9, 110)),
    Pattern(12, "red-porches", _line(81, 90, w.A9)),
    Pattern(13, "yellow-porches", _line(210, w.A10, 146)),
    Pattern(14, "cyan-porches", _line(170, 166, w.A10)),
    Pattern(15, "serial-1010", _line(128, 129, 129)),
    Pattern(16, "serial-1100", _line(np.resize([218, 215], WIDTH), 192, 191)),
    Pattern(17, "serial-111000", _line(245, 248, 248)),
    Pattern(None, "bars-100", _line(*w.colour_bars(1.0))),
    Pattern(None, "bars-75", _line(*w.colour_bars(0.75))),
)


def find_pattern(signal: str | int) -> Pattern:
    """The signal with this number or name."""
    word = str(signal).strip().lower().replace("_", "-").replace("gray", "grey")
    for pattern in PATTERNS:
        if word == pattern.name or (pattern.number and word.lstrip("0") == str(pattern.number)):
            return pattern
    hint = suggestion(word, [pattern.name for pattern in PATTERNS])
    raise VitsmonError(
        f"{signal!r} is not a test signal{hint or '.'} Give a number from 1 to 17, "
        "or a name that `vitsmon digital list` shows"
    )
