"""The eye of teletext data."""

import math

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.sections import clipped_error
from vitsmon.analytics.composite.video import Video
from vitsmon.analytics.eye import measure_eye
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.composite import TELETEXT
from vitsmon.signals.recognition.profile import fast_length, middle
from vitsmon.signals.teletext import BIT_RATE_MHZ, BITS, find_preamble

NAMES = ("teletext_eye_height", "teletext_eye_width")
PHASES = np.linspace(-0.5, 0.5, 21)

_ROWS_PER_LINE = 3
_FINE_MHZ = 100


def eye_traces(video: Video) -> list[Floats]:
    """For each row, every bit's waveform at `PHASES`."""
    traces = []
    for line in video.named(TELETEXT):
        rows, starts = line.rows[:_ROWS_PER_LINE], line.starts[:_ROWS_PER_LINE]
        if line.clipped is not None and line.clipped[:, int(10 * video.per_us) :].mean() > 0.002:
            raise clipped_error(line)
        firsts = find_preamble(rows - rows[:, -1:], starts, video.per_us)
        for row, start, per_us, first in zip(rows, starts, line.per_us, firsts, strict=False):
            if math.isfinite(first):
                traces.append(bit_traces(row, start, per_us, first, BIT_RATE_MHZ, BITS))
    if not traces:
        raise UnavailableError("no line carries teletext")
    return traces


def bit_traces(row: Floats, start: float, per_us: float, first_bit: float, mhz: float, bits: int) -> Floats:
    """Two-level data, one row of `PHASES` for each bit. `first_bit` need only be within half a bit."""
    factor, length = math.ceil(_FINE_MHZ / per_us), fast_length(len(row))
    fine = factor * np.fft.irfft(np.fft.rfft(row - row[0], length), factor * length)
    position = ((np.arange(len(fine)) / factor - start) / per_us - first_bit) * mhz
    data = (position > 0) & (position < bits - 1)
    # The squared signal peaks at the bit centres, whatever the data.
    clock = (fine[data] - fine[data].mean()) ** 2 @ np.exp(2j * np.pi * position[data])
    centres = np.arange(1, bits - 1) + np.angle(clock) / (2 * np.pi)
    return np.asarray(np.interp(centres[:, None] + PHASES, position, fine))


def put_eye(bench: Bench, traces: list[Floats], height: str, width: str) -> None:
    eyes = []
    for each in traces:
        centre = each[:, len(PHASES) // 2]
        eyes.append(
            measure_eye(each, (centre > np.percentile(centre, (3, 97)).mean()).astype(int), PHASES, 2)
        )
    for name, values in ((height, [eye.height for eye in eyes]), (width, [eye.width for eye in eyes])):
        usual = float(middle(np.array(values)))
        scatter = float(np.std(values)) if len(values) > 2 else 0.1 * (100 - usual)
        bench.sheet.put(name, usual, math.hypot(3 * scatter / math.sqrt(len(values)), 1.0))


def measure_teletext(bench: Bench) -> None:
    put_eye(bench, eye_traces(bench.video), *NAMES)
