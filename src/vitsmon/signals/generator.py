"""Standard signals with test lines, and with faults of a chosen size."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from vitsmon.schemas.arrays import Floats
from vitsmon.schemas.names import MAC_SYSTEMS
from vitsmon.signals.composite import SEQUENCE_FRAMES, Programme, compose
from vitsmon.signals.faults import NOISE_BAND, Faults, distort, disturbance
from vitsmon.signals.programmes import make_programme
from vitsmon.signals.systems import SYSTEMS

NO_FAULTS = Faults()

_BOUNCE_BLOCKS = 32
"""Each level of a bounce lasts about 5 s."""
_MAC_FRAME_RATE = 25.0
_MAC_WHITE = 1.0
_MAC_NOISE_BANDS = {"hd-mac": 10e6, "d-mac": 8.4e6, "d2-mac": 8.4e6}


def frame_rate(system: str) -> float:
    if system in MAC_SYSTEMS:
        return _MAC_FRAME_RATE
    return SYSTEMS[system].raster.line_hz / SYSTEMS[system].raster.lines


def generate(
    system: str,
    rate: float,
    frames: int,
    faults: Faults = NO_FAULTS,
    seed: int = 0,
    programme: Programme | None = None,
) -> Floats:
    """Volts, from the start of line 1. Any multiple of four frames can be played in a loop."""
    blocks = stream(system, rate, faults, seed, programme)
    parts = [next(blocks) for _ in range(-(-frames // SEQUENCE_FRAMES))]
    return np.concatenate(parts)[: round(frames * len(parts[0]) / SEQUENCE_FRAMES)]


def stream(
    system: str, rate: float, faults: Faults = NO_FAULTS, seed: int = 0, programme: Programme | None = None
) -> Iterator[Floats]:
    """Four frames at a time, without end and with fresh noise in each block.

    Four frames take a whole number of samples, so the rate is met to within 0.3 ppm.
    """
    if system in MAC_SYSTEMS:
        from vitsmon.signals import mac

        cleans, white = [mac.generate(system, rate, SEQUENCE_FRAMES, seed)], _MAC_WHITE
    else:
        per_frame = round(SEQUENCE_FRAMES * rate / frame_rate(system)) / SEQUENCE_FRAMES
        programme = programme or make_programme(system)
        cleans = [
            compose(
                SYSTEMS[system],
                replace(programme, picture=picture),
                faults,
                range(SEQUENCE_FRAMES),
                per_frame,
            )
            for picture in (programme.picture, programme.bounces_to)
            if picture
        ]
        white = SYSTEMS[system].raster.white
    turns = [distort(clean, rate, white, faults).astype(np.float32) for clean in cleans]
    seeds = np.random.default_rng(seed)
    band = _MAC_NOISE_BANDS.get(system, NOISE_BAND)
    for block in count():
        volts = turns[block // _BOUNCE_BLOCKS % len(turns)]
        noise_seed = int(seeds.integers(1 << 62))
        yield volts + disturbance(len(volts), rate, white, faults, noise_seed, block * len(volts), band)
