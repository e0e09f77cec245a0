"""The errors and costs in docs/mac.md. Needs hacktv; `python -m benchmarks.mac` takes a few minutes."""

import time
from functools import partial

import numpy as np
from scipy.special import ndtri

from tests.support import mac
from tests.support.mac import CLOCK, FRAME, LINE
from vitsmon.analytics.analyse import analyse
from vitsmon.probes.mac import MacCutter
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import NoSignalError
from vitsmon.signals.digitise import to_codes

TRIALS = 40
SNR = 45
A2, A3 = 0.03, -0.05


def row(what, measured, target=""):
    print(f"| {what} | {measured} | {target} | |", flush=True)


def milliseconds(action):
    """The least CPU time of several runs."""
    times = []
    for _ in range(5):
        started = time.process_time()
        action()
        times.append(time.process_time() - started)
    return f"{1e3 * min(times):.0f} ms"


def refuse(cutter, samples):
    try:
        cutter.cut(samples, 0, 8)
    except NoSignalError:
        return
    raise AssertionError("locked to noise")


def costs():
    for system, rate, format in (
        ("d2-mac", CLOCK, "u8"),
        ("d2-mac", 40e6, "u16"),
        ("d-mac", CLOCK, "u8"),
        ("hd-mac", 27e6, "s16"),
    ):
        volts = np.tile(mac.made(system, rate), 3)
        samples = to_codes(volts + mac.noise(len(volts), 0.003, 8.4e6, rate), format, 1.6)
        cutter = MacCutter(mac.digitiser(rate, format, 1.6), CaptureOptions())
        cut = partial(cutter.cut, samples[: cutter.block_size(8)], 0, 8)
        snapshot = cut().snapshot
        size = f"{len(codec.encode(snapshot)) / 1e6:.2f} MB, {analyse(snapshot).counts['ber'][1]:,} bits"
        times = f"cut {milliseconds(cut)}, analysed {milliseconds(partial(analyse, snapshot))}"
        row(f"MAC snapshot, {system}, {rate / 1e6:g} MS/s {format}", f"{size}; {times}", "2 MB")
    cutter = MacCutter(mac.digitiser(27e6, "u8"), CaptureOptions())
    samples = np.random.default_rng(0).integers(0, 256, cutter.block_size(8), np.uint8)
    row("MAC cutter refuses noise, 27 MS/s", milliseconds(partial(refuse, cutter, samples)))


def error_ratios():
    for mode, step in (("d2mac", 2), ("dmac", 1)):
        sent = np.tile(mac.hacktv(mode), 4)
        for ratio in (1e-2, 1e-3, 1e-4):
            shares = []
            for seed in range(5):
                received = sent + mac.noise(
                    len(sent), -0.2 / ndtri(ratio / 1.5), 0.49 * CLOCK / step, seed=seed
                )
                bits = [np.abs(each.reshape(-1, LINE)[:, 1:205:step]) > 0.2 for each in (sent, received)]
                shares.append(
                    mac.measured(received).measurements["ber"].value / np.mean(bits[0] != bits[1]) - 1
                )
            spread = f"{100 * min(shares):+.1f} % to {100 * max(shares):+.1f} %"
            row(f"`ber` against errors counted, hacktv {mode}, {ratio:g}", spread, "within 15 %")


def vision_errors():
    """Each family of readings, against the truth of its fault, at an S/N of 45 dB."""
    clean = mac.made()
    bent = clean + A2 * clean**2 + A3 * clean**3
    dispersed = mac.filtered(
        clean, lambda f: 10 ** (-0.1 * (f / 8e6) ** 2) * np.exp(-2j * np.pi * f**3 * 1e-8 / 64e12)
    )
    slope = np.polyval([3 * A3, 2 * A2, 1], np.linspace(-0.5, 0.5, 1001))
    noise = 10 ** (-SNR / 20)
    cases = (
        (clean, {
            "video_level": {"video_level": 1000},
            "snr_unweighted": {"snr_unweighted": SNR + 10 * np.log10(8.4 / 8.2)},
            "snr_low_frequency": {"snr_low_frequency": SNR + 10 * np.log10(8.4e6 * 1040 / (CLOCK / 2))},
            "pulse_bar_ratio": {"pulse_bar_ratio": 100},
            "dynamic_nonlinearity": {"dynamic_nonlinearity": 0},
            "equivalent_degradation": {"equivalent_degradation": 0},
            "decoding_margin": {"decoding_margin": 20 * np.log10(-0.2 / ndtri(1e-4 / 1.5) / noise)},
        }),
        (bent, {
            "static_nonlinearity": {"static_nonlinearity": 100 * np.ptp(slope) / slope.max()},
            "static_nonlinearity_quadratic": {"static_nonlinearity_quadratic": 100 * A2},
            "static_nonlinearity_cubic": {"static_nonlinearity_cubic": 100 * A3},
        }),
        (dispersed, {
            "amplitude_response_*": {f"amplitude_response_{n}mhz": -2 * (n / 8) ** 2 for n in range(1, 9)},
            "group_delay_*": {f"group_delay_{n}mhz": 30 * (n**2 - 1) / 64 for n in range(2, 9)},
        }),
    )  # fmt: skip
    for volts, families in cases:
        quiet, *noisy = (
            mac.measured(
                np.tile(volts, 2) + (seed > 0) * mac.noise(8 * FRAME, noise, 8.4e6, seed=seed)
            ).measurements
            for seed in range(TRIALS + 1)
        )
        for family, truths in families.items():
            errors, bounds = np.transpose(
                [(each[n].value - truths[n], each[n].uncertainty) for each in noisy for n in truths]
            )
            unit = noisy[0][next(iter(truths))].unit
            found = f"RMS error {np.sqrt(np.mean(errors**2)):.2g} {unit}; stated ±{bounds.mean():.2g}; "
            found += f"covered {100 * np.mean(np.abs(errors) <= bounds):.0f} %"
            if not family.startswith(("snr", "decoding")):
                found += f"; without noise {max(abs(quiet[n].value - truths[n]) for n in truths):.3f}"
            row(f"MAC `{family}`, 8 frames", found, "95 % covered")


if __name__ == "__main__":
    costs()
    error_ratios()
    vision_errors()
