"""Generated composite signals for tests, and ways to damage them."""

import subprocess
from dataclasses import replace
from functools import lru_cache

import numpy as np

import vitsmon
from tests.support import needs
from tests.support.processes import running
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults, noise
from vitsmon.signals.generator import generate
from vitsmon.signals.programmes import make_programme
from vitsmon.signals.systems import SYSTEMS

RATE = 21_600_000
"""Not locked to any line rate, and four frames of either raster take a whole number of samples."""


@lru_cache(maxsize=6)
def _volts(system, rate, faults, picture, lines, options):
    programme = make_programme(system, picture, lines=dict(lines), **dict(options))
    volts = generate(system, rate, 4, faults, programme=programme)
    volts.flags.writeable = False
    return volts


def video(system="pal", picture="bars", *, rate=RATE, lines=None, options=None, **faults):
    """Four frames in volts, which can be looped."""
    lines, options = (tuple(sorted((each or {}).items())) for each in (lines, options))
    return _volts(system, rate, Faults(**faults), picture, lines, options)


def with_lines(system, layouts, picture=None):
    """Four frames with these layouts in place of some test lines."""
    programme = make_programme(system)
    programme = replace(programme, test_lines={**programme.test_lines, **layouts})
    return generate(system, RATE, 4, programme=replace(programme, picture=picture or programme.picture))


def noisy(volts, system, snr, seed=0):
    return volts + noise(len(volts), RATE, SYSTEMS[system].raster.white / 10 ** (snr / 20), 5e6, seed)


def measure(volts, format="s16", full_scale=2.4, rate=RATE, **options):
    codes = to_codes(volts, format, full_scale)
    return vitsmon.measure(codes, rate=rate, format=format, full_scale=full_scale, **options)


def values(report):
    return {name: reading.value for name, reading in report.measurements.items()}


def seconds(volts):
    return np.arange(len(volts)) / RATE


def line_times(volts, system):
    """For each sample, its line's number in the frame and the µs since that line's sync edge."""
    raster = SYSTEMS[system].raster
    count, fraction = np.divmod(seconds(volts) * raster.line_hz, 1)
    return count.astype(int) % raster.lines + 1, fraction * raster.period


def sample_at(system, frame, line, microseconds):
    raster = SYSTEMS[system].raster
    return round((frame * raster.lines + line - 1 + microseconds / raster.period) / raster.line_hz * RATE)


def delayed(volts, delays):
    """Each sample delayed by its own number of seconds."""
    fine = (
        8 * np.fft.irfft(np.fft.rfft(volts.astype("f4"), norm="ortho"), 8 * len(volts), norm="ortho") / 8**0.5
    )
    position = 8 * (np.arange(len(volts)) - delays * RATE)
    index = np.floor(position).astype(int)
    below, above = fine.take(index, mode="wrap"), fine.take(index + 1, mode="wrap")
    return below + (above - below) * (position - index)


def hacktv_codes(mode, *flags):
    """Two frames or so of an independent generator's colour bars, as s16 at 27 MS/s."""
    command = [needs.program("hacktv"), "-o", "file:-", "-t", "int16", "-m", mode, "-s", "27000000", *flags]
    with running(*command, "test:colourbars", stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as hacktv:
        codes = np.frombuffer(hacktv.stdout.read(5_000_000), "<i2")
        hacktv.kill()
    return codes
