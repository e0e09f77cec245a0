"""Signals with one known fault each, and the readings that follow from the fault's formula.

Tests check the meter against these, and benchmarks/accuracy.py turns them into the tables of the docs.
Each case takes a system's name and returns volts and the true readings.
"""

import numpy as np

from tests.support.composite import RATE, delayed, line_times, sample_at, seconds, video, with_lines
from vitsmon.signals import shapes
from vitsmon.signals.testlines import TEST_LINES

IRE = 1 / 140
PACKETS = {625: (0.5, 1, 2, 4, 4.8, 5.8), 525: (0.5, 1, 2, 3, 3.58, 4.2)}
SUBCARRIERS = {"pal": 4433618.75, "pal-n": 3582056.25, "pal-m": 3575611.89, "ntsc": 3579545.45}


class Nominal:
    """From BT.470 and J.63, written out again so that the truth does not rest on the product's tables."""

    def __init__(self, system):
        self.lines = 525 if system in ("ntsc", "pal-m") else 625
        tall = self.lines == 625
        self.white, self.sync = (0.7, 0.3) if tall else (100 * IRE, 40 * IRE)
        self.t, self.line_hz = (100, 15625) if tall else (125, 15734.2657)
        self.stair_top, self.chroma_peak = (1.0, 0.5) if tall else (0.9, 0.4)
        self.bar_end, self.b1 = (22, 36) if tall else (30, 40.7)


def differential(what, size):
    return {f"diff_{what}_pos": max(size, 0), f"diff_{what}_neg": max(-size, 0), f"diff_{what}_pp": abs(size)}


def clean(system):
    n = Nominal(system)
    zero = [
        "insertion_gain",
        "sync_amplitude_error",
        "bar_tilt",
        "line_time_distortion",
        "baseline_distortion",
    ]
    zero += ["k_pulse_bar", "k_2t", "chroma_luma_gain", "chroma_luma_delay", "luma_nonlinearity", "hum"]
    zero += ["chroma_nonlinear_gain", "chroma_nonlinear_phase", "chroma_luma_intermod", "line_jitter"]
    truth = dict.fromkeys([*zero, *(f"multiburst_{packet}" for packet in range(1, 7))], 0.0)
    truth |= {"bar_amplitude": 1e3 * n.white, "sync_amplitude": 1e3 * n.sync, "pulse_bar_ratio": 100}
    truth |= {
        "sync_width": 4.7,
        "line_frequency": n.line_hz,
        **differential("gain", 0),
        **differential("phase", 0),
    }
    if system in SUBCARRIERS:
        truth |= {"burst_amplitude": 1e3 * n.sync, "burst_amplitude_error": 0, "sch_phase": 0}
        truth |= {"subcarrier_frequency": SUBCARRIERS[system]}
    if n.lines == 525:
        truth |= {"virs_chroma_gain": 0, "virs_phase": 0, "black_level": 7.5}
    return video(system), truth


def low_gain(system):
    n, gain = Nominal(system), 10 ** (-2 / 20)
    truth = {
        "bar_amplitude": 1e3 * n.white * gain,
        "sync_amplitude": 1e3 * n.sync * gain,
        "insertion_gain": -2,
    }
    return video(system) * gain, truth | {"burst_amplitude": 1e3 * n.sync * gain}


def curved_amplifier(system):
    n, a = Nominal(system), -0.04  # of x + a x², with white as 1
    risers = np.diff([x + a * x**2 for x in np.linspace(0, n.stair_top, 6)])
    return video(system, nonlinearity=200 * a), differential("gain", 200 * a * n.stair_top) | {
        "luma_nonlinearity": 100 * np.ptp(risers) / risers.max(),
        "chroma_luma_intermod": 100 * a * n.chroma_peak**2 / 2 / (1 + a),
        "sync_amplitude_error": 100 * ((1 - a * n.sync / n.white) / (1 + a) - 1),
        "burst_amplitude_error": 100 * (1 / (1 + a) - 1),
    }


def rising_chroma(system):
    top = Nominal(system).stair_top
    return video(system, diff_gain=3, diff_phase=5), differential("gain", 3 * top) | differential(
        "phase", 5 * top
    )


def lagging_chroma(system):
    return video(system, diff_phase=-2), differential("phase", -2 * Nominal(system).stair_top)


def low_late_chroma(system):
    n, delay = Nominal(system), 45
    truth = {"chroma_luma_gain": -33, "chroma_luma_delay": delay, "burst_amplitude_error": -33}
    truth |= {"sch_phase": -360e-9 * delay * SUBCARRIERS[system]}
    return video(system, chroma_gain=-33, chroma_delay=delay), truth | (
        {"virs_chroma_gain": -33} if n.lines == 525 else {}
    )


def far_echo(system):
    n, size = Nominal(system), 0.03
    truth = {"k_2t": 100 * size, "pulse_bar_ratio": 100 / (1 + size), "k_pulse_bar": 25 * size}
    truth |= {"baseline_distortion": 100 * size / (1 + size), "luma_nonlinearity": 0}
    return video(system, echo=100 * size, echo_delay=10 * n.t), truth


def near_pre_echo(system):
    t = 5 + np.linspace(-2, 2, 801)
    lobe = 6 * np.cos(np.pi * (t - 5) / 4) ** 2
    k = np.max(lobe / np.interp(t, (2, 4, 8), (4, 2, 1)))
    return video(system, echo=-6, echo_delay=-5 * Nominal(system).t), {"k_2t": k, "k_pulse_bar": 1.5}


def tilted(system):
    n = Nominal(system)
    final = -0.04 / (1 - np.exp(-8 / 20))
    period, depth = 1e6 / n.line_hz, n.sync / n.white
    steps = [(at - period * back, size) for back in range(3) for at, size in ((0, -depth), (4.7, depth))]
    steps += [(12, 1), (n.bar_end, -1)]
    if n.lines == 625:  # the 2T and 20T pulses come before b1; each acts as a step up and down of its area
        steps += [(25.9, 1), (26.1, -1), (31, 0.5), (33, -0.5)]
    else:
        steps += [(33.875, 1), (34.125, -1), (36.42, 0.5), (37.98, -0.5)]

    def level(t):
        return sum(size * (1 + final * (1 - np.exp((at - t) / 20))) for at, size in steps if at < t)

    b1, b2, b3, b4 = map(level, (n.b1, (12 + n.bar_end) / 2, 13, n.bar_end - 1))
    truth = {"bar_tilt": 100 * (b4 - b3) / (b2 - b1), "line_time_distortion": 100 * (b3 - b2) / (b2 - b1)}
    return video(system, tilt=-4), truth


def rolled_off(system):
    packets = enumerate(PACKETS[Nominal(system).lines], 1)
    return video(system, roll_off=-2), {f"multiburst_{n}": -2 * (mhz / 4) ** 2 for n, mhz in packets}


def _altered(name, change):
    signal = next(each for each in TEST_LINES if each.name == name)
    return signal.model_copy(
        update={"elements": tuple(e.model_copy(update=change(e)) for e in signal.elements)}
    )


def compressed_chroma(system):
    """The largest section is 6 % low and 3° late."""
    number, start = (331, 22) if Nominal(system).lines == 625 else (280, 54)
    volts, damaged = (
        video(system),
        video(system, chroma_gain=-6, chroma_delay=3e9 / 360 / SUBCARRIERS[system]),
    )
    line, t = line_times(volts, system)
    volts = np.where((line == number) & (t > start) & (t < start + 7), damaged, volts)
    return volts, {"chroma_nonlinear_gain": 6, "chroma_nonlinear_phase": 3}


def wrong_virs(system):
    changes = {"subcarrier": {"degrees": 184, "level": 0.42}, "black-reference": {"level": 0.1}}
    volts = with_lines("ntsc", {19: _altered("virs", lambda each: changes.get(each.kind, {}))})
    return volts, {"virs_phase": 4, "virs_chroma_gain": 5, "black_level": 10}


def humming(system):
    """Mains that is 0.4 % fast, with a second harmonic."""
    volts, turn = np.tile(video(system), 2), np.linspace(0, 2 * np.pi, 1000)

    def shape(phase):
        return 0.015 * np.sin(phase) + 0.005 * np.sin(2 * phase + 1)

    hum = Nominal(system).white * shape(2 * np.pi * 1.004 * (50 if system == "pal" else 60) * seconds(volts))
    return volts + hum, {"hum": 100 * np.ptp(shape(turn))}


def interfering_tone(system):
    volts = video(system)
    return volts + Nominal(system).white / 40 * np.sin(2 * np.pi * 2.345e6 * seconds(volts)), {
        "snr_periodic": 26.02
    }


def low_tone(system):
    volts = video(system)
    return volts + Nominal(system).white / 20 * np.sin(2 * np.pi * 2111 * seconds(volts)), {
        "snr_low_frequency": 20
    }


def impulse(system):
    n, volts = Nominal(system), video(system).copy()
    at = sample_at(system, 1, 22 if n.lines == 625 else 12, 30)
    volts[at - 20 : at + 21] += 0.5 * n.white * shapes.sine_squared(np.arange(-20, 21) * 1e6 / RATE, 0.3)
    return volts, {"snr_impulsive": 6.02}


def jittering(system):
    volts = video(system)
    return delayed(volts, 60e-9 * np.cos(2 * np.pi * 1000 * seconds(volts))), {"line_jitter": 120}


def fast_clock(system):
    """The station's oscillator is 150 ppm fast."""
    truth = {"line_frequency": Nominal(system).line_hz, "subcarrier_frequency": SUBCARRIERS[system]}
    count = len(video(system))
    shorter = round(count / 1.00015)
    return np.fft.irfft(np.fft.rfft(video(system)), shorter), {
        k: v * count / shorter for k, v in truth.items()
    }


def wide_sync(system):
    n, volts = Nominal(system), video(system)
    line, t = line_times(volts, system)
    ordinary = ((line > 10) & (line < n.lines // 2 - 3)) | ((line > n.lines // 2 + 11) & (line < n.lines - 3))
    return volts - n.sync * ordinary * shapes.gate(t, 4.7, 4.85, 0.45), {"sync_width": 4.85}


def eye_with_echo(echo):
    """Height and width with an echo one bit late: the worst sum of the neighbours' raised-cosine pulses."""
    offsets = np.linspace(-0.5, 0.5, 2001)

    def pulse(x):
        return np.sinc(x) * np.cos(0.7 * np.pi * x) / (1 - (1.4 * x + 1e-9) ** 2)

    received = [pulse(offsets + k) + echo * pulse(offsets + k - 1) for k in range(-2, 4)]
    opening = 2 * received[2] - np.abs(received).sum(axis=0)
    return 100 * opening.max() / received[2][opening.argmax()], 100 * (opening > 0).mean()


def teletext_echo(system):
    volts = video("pal", lines={20: "teletext", 21: "teletext"}, echo=20, echo_delay=1e3 / 6.9375)
    return volts, dict(zip(("teletext_eye_height", "teletext_eye_width"), eye_with_echo(0.2), strict=True))


BOTH = ("pal", "ntsc")
CASES = [
    *((clean, system) for system in ("pal", "ntsc", "pal-m", "pal-n", "secam")),
    *(
        (case, system)
        for case in (
            low_gain,
            curved_amplifier,
            rising_chroma,
            lagging_chroma,
            low_late_chroma,
            far_echo,
            near_pre_echo,
            tilted,
            rolled_off,
            compressed_chroma,
            humming,
            interfering_tone,
            low_tone,
            impulse,
            jittering,
            fast_clock,
            wide_sync,
        )
        for system in BOTH
    ),
    (wrong_virs, "ntsc"),
    (teletext_echo, "pal"),
]
