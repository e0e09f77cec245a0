"""MAC signals with known faults, and the way from volts to a report."""

import subprocess
from functools import cache

import numpy as np

from tests.support import needs
from tests.support.processes import running
from vitsmon.analytics.analyse import analyse
from vitsmon.probes.mac import MacCutter
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.mac import generate

CLOCK = 20.25e6
LINE = 1296
FRAME = 625 * LINE
BAR, RAMP, REFERENCE = 311, 622, 623  # rows of `by_line`


@cache
def made(system="d2-mac", rate=CLOCK, picture="bars"):
    """Four frames from the generator, which repeat."""
    volts = generate(system, rate, 4, seed=1, picture=picture).astype(np.float32)
    volts.flags.writeable = False
    return volts


def hacktv_command(mode, rate):
    output = ["-o", "file:-", "-t", "int16"]
    return [needs.program("hacktv"), *output, "-m", mode, "-s", str(int(rate)), "test:colourbars"]


@cache
def hacktv(mode, rate=CLOCK, frames=4):
    with running(*hacktv_command(mode, rate), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        data = process.stdout.read(2 * round(rate / 25 * frames))
        process.kill()
    return np.frombuffer(data, "<i2") / np.float32(32767)


def by_line(volts):
    """A copy shaped (frames, 625, samples of a line)."""
    return volts.reshape(-1, 625, LINE).copy()


def filtered(volts, response, rate=CLOCK):
    gains = response(np.fft.rfftfreq(len(volts), 1 / rate)).astype(np.complex64)
    return np.fft.irfft(np.fft.rfft(volts, norm="ortho") * gains, len(volts), norm="ortho")


def noise(count, rms, band, rate=CLOCK, slope=0, seed=0):
    """Gaussian, below `band`: white (slope 0) or triangular (slope 1)."""
    white = np.random.default_rng(seed).standard_normal(count, np.float32)
    shaped = filtered(white, lambda f: (f < band) * (f / band) ** slope, rate)
    return shaped * (rms / shaped.std())


def digitiser(rate=CLOCK, format="f32", full_scale=2.0):
    if format == "f32":
        return Digitiser(rate=rate, format=format, volts_per_code=full_scale / 2)
    limits = np.iinfo(to_codes(np.zeros(1), format, full_scale).dtype)
    per_code = full_scale / 2**limits.bits
    return Digitiser(
        rate=rate, format=format, volts_per_code=per_code, clip_low=limits.min, clip_high=limits.max
    )


def cut(volts, rate=CLOCK, format="f32", full_scale=2.0, frames=16, max_bytes=None, system=None):
    cutter = MacCutter(
        digitiser(rate, format, full_scale), CaptureOptions(system=system), max_bytes=max_bytes
    )
    return cutter.cut(to_codes(volts.ravel(), format, full_scale), 0, frames).snapshot


def measured(volts, *arguments, **options):
    return analyse(cut(volts, *arguments, **options))


def expect(report, tolerance, **truths):
    """Each reading is within `tolerance` of its truth, and its own uncertainty does not deny that."""
    for name, truth in truths.items():
        assert name in report.measurements, f"{name}: {report.unavailable[name]}"
        reading = report.measurements[name]
        assert abs(reading.value - truth) <= min(tolerance, 1.7 * reading.uncertainty), (name, reading, truth)
