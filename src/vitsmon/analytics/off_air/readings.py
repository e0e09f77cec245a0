"""Runs the composite measurements on the demodulated video, and the RF ones beside them."""

import numpy as np

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.composite.estimates import Estimate
from vitsmon.analytics.composite.readings import measure_all
from vitsmon.analytics.off_air import band, carrier
from vitsmon.analytics.off_air.notes import describe
from vitsmon.analytics.off_air.received import Received
from vitsmon.analytics.sheet import UnavailableError
from vitsmon.schemas.catalogue import BY_NAME, GROUPS
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Snapshot

_SOUND = ("rf_sound_ratio", "rf_sound_spacing")
_FROM_EVERY_LINE = ("hum", "snr_low_frequency", "line_jitter", "sync_width")
_FULL_SCALE = {"cu8": 128.0, "cs8": 128.0, "cs16": 32768.0, "cf32": 1.0}
_WIDEST_SOUND = 6.6e6


def analyse(snapshot: Snapshot) -> Report:
    bench = measure_received(Received(snapshot))
    return bench.sheet.report(bench.video.system.name, bench.video.frames, bench.video.test_lines)


def measure_received(received: Received) -> Bench:
    bench = measure_all(received.composite)
    sheet, is_fm = bench.sheet, received.reception.modulation == "fm"
    band.withhold_beyond_the_band(bench, received)
    if received.detail.deviation is None:
        reason = (
            "FM has volts only with a known deviation: give --deviation"
            if is_fm
            else "the volts that went into the transmitter cannot be told off air"
        )
        names = (entry.name for group in sheet.groups for entry in GROUPS[group])
        sheet.withhold(reason, "insertion_gain", *(name for name in names if BY_NAME[name].unit == "mV"))
    if (received.rows.clipped[:, : round(9 * bench.video.per_us)].any(axis=1)).mean() > 0.25:
        sheet.withhold("the sync pulses are clipped by the radio", *_FROM_EVERY_LINE)
    sheet.groups.append("off-air")
    (_measure_fm if is_fm else _measure_am)(bench, received)
    sheet.notes[:0] = describe(bench, received)
    return bench


def _measure_am(bench: Bench, received: Received) -> None:
    sheet, detail = bench.sheet, received.detail
    sheet.withhold("the signal is AM", "rf_deviation")
    if detail.nominal_spacing is None:
        narrow = received.receiver.radio_passed < _WIDEST_SOUND
        sheet.withhold(
            f"there is no sound carrier{' within the band of the radio' if narrow else ''}", *_SOUND
        )
    elif detail.sound is None:
        sheet.withhold("the sound carrier is too weak or too unsteady to follow", *_SOUND)
    carrier.measure_frequencies(bench, received)
    with sheet.attempt(*carrier.LEVELS, "rf_level", "rf_sound_ratio"):
        peak = carrier.measure_levels(bench, received)
        _put_level(bench, received, peak)
        carrier.measure_sound_ratio(bench, received, peak)
    with sheet.attempt("icpm"):
        carrier.measure_icpm(bench, received)


def _measure_fm(bench: Bench, received: Received) -> None:
    sheet = bench.sheet
    sheet.withhold("the signal is FM", *carrier.LEVELS, "rf_carrier_offset", "icpm", *_SOUND)
    with sheet.attempt("rf_level"):
        if received.overloaded and received.rows.clipped.mean() > 0.01:
            raise UnavailableError(carrier.OVERLOAD)
        sizes = np.abs(received.rows.tuned).mean(axis=1)
        _put_level(bench, received, Estimate(float(sizes.mean()), float(sizes.std()) / len(sizes) ** 0.5))
    with sheet.attempt("rf_deviation"):
        white, raster = bench.white(), bench.video.raster
        error = sheet.readings.get("sync_amplitude_error")
        if error is None:
            raise UnavailableError(sheet.reasons["sync_amplitude_error"])
        share = raster.sync / raster.white
        swing = white.scaled(1e-6 * (1 + share * (1 + error.value / 100)))
        relative = share * error.uncertainty / 100 + received.digitiser.clock_ppm * 1e-6 + 0.001
        swing.put(sheet, "rf_deviation", relative * swing.value)


def _put_level(bench: Bench, received: Received, peak: Estimate) -> None:
    if not peak.value > 0:
        raise UnavailableError("the carrier is lost in the noise")
    peak.scaled(1 / _FULL_SCALE.get(received.digitiser.format, 1.0)).decibels().put(
        bench.sheet, "rf_level", 0.05
    )
