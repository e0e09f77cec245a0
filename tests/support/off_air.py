"""Radio signals for tests: hacktv's, which we did not make, and our own with faults of a known size."""

import subprocess
from functools import lru_cache

import numpy as np

from tests.support.needs import program
from vitsmon import measure
from vitsmon.probes.off_air import OffAirCutter
from vitsmon.probes.sources.formats import SAMPLE_FORMATS
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.signals.faults import Faults
from vitsmon.signals.generator import generate
from vitsmon.signals.off_air import Transmission, modulate, to_iq_codes

RATE = 16e6
SECONDS = 0.09


@lru_cache(maxsize=4)
def hacktv(mode, rate, *flags, seconds=SECONDS):
    """Its colour bars and test lines, with both sidebands unless `--filter` is given; 1 is full scale."""
    command = [program("hacktv"), "-o", "file:-", "-t", "int16", "-m", mode, "-s", str(int(rate)), "--vits"]
    with subprocess.Popen(
        [*command, *flags, "test:colourbars"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        data = process.stdout.read(4 * int(seconds * rate))
        process.kill()
    return (np.frombuffer(data, "<i2") / np.float32(32768)).view(np.complex64)


def shifted(iq, rate, hertz):
    return (iq * np.exp(1j + 2j * np.pi * hertz / rate * np.arange(len(iq)))).astype(np.complex64)


def shaped(iq, rate, response):
    gain = response(np.fft.fftfreq(len(iq), 1 / rate)).astype(np.complex64)
    return np.fft.ifft(np.fft.fft(iq, norm="ortho") * gain, norm="ortho")


def vestigial(iq, rate):
    return shaped(iq, rate, lambda f: np.clip((f + 1.25e6) / 0.5e6, 0, 1))


def noise(count, rms, seed=0):
    parts = np.random.default_rng(seed).standard_normal(2 * count, np.float32)
    return parts.view(np.complex64) * np.float32(rms / np.sqrt(2))


@lru_cache(maxsize=4)
def volts(system="pal", **faults):
    """Two frames, which end as they begin but for the subcarrier's phase."""
    return generate(system, RATE, 2, Faults(**faults))


def transmitted(system="pal", faults=None, radio_rate=None, **transmission):
    settings = Transmission(**{"carrier": 37e3} | transmission)
    return modulate(volts(system, **faults or {}), system, RATE, settings, radio_rate=radio_rate)


def received(iq, rate=RATE, format="cs16", **options):
    return measure(to_iq_codes(iq, format), rate=rate, format=format, **options)


def cutter(rate=RATE, format="cs16", **options):
    options = CaptureOptions(rate=rate, format=format, **options)
    return OffAirCutter(SAMPLE_FORMATS[format].digitiser("the radio", options), options)


def cut(iq, rate=RATE, format="cs16", frames=2, **options):
    return cutter(rate, format, **options).cut(to_iq_codes(iq, format), 0, frames).snapshot


def assert_reads(report, **truths):
    """Each truth is (value, tolerance). The reading's own uncertainty must cover the truth as well."""
    for name, (truth, tolerance) in truths.items():
        assert name in report.measurements, (name, report.unavailable[name])
        reading = report.measurements[name]
        assert abs(reading.value - truth) <= min(tolerance, 1.5 * reading.uncertainty + 1e-9), (name, reading)
