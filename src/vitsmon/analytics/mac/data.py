"""The readings of a duobinary stream: errors, eye, margin and jitter."""

import math

import numpy as np

from vitsmon.analytics.eye import Eye, measure_eye
from vitsmon.analytics.mac import errors
from vitsmon.analytics.mac.margin import measure_margin
from vitsmon.analytics.mac.parts import Parts, RawRows
from vitsmon.analytics.mac.receiver import NEIGHBOURS, Stream, receive
from vitsmon.analytics.mac.series import above_noise, detrended
from vitsmon.analytics.mac.spread import student
from vitsmon.analytics.sheet import Sheet, UnavailableError
from vitsmon.schemas.arrays import Floats, Ints
from vitsmon.signals.mac import duobinary, frame

EYE_PHASES = np.linspace(-0.5, 0.5, 41)
STREAM_NAMES = (
    "code_violation_ratio",
    "ber",
    "eye_height",
    "eye_width",
    "decoding_margin",
    "equivalent_degradation",
)
BEST_NAMES = ("best_sampling_phase", "best_threshold_upper", "best_threshold_lower")
BURST_NAMES = (*STREAM_NAMES, *BEST_NAMES, "ber_sync", "ber_golay", "data_jitter")

_OPENING_BITS = 2  # these fall in the line before, so a splice between lines would read as an error
_EYES = 8
_EYE_BITS = 6400
_LEAST_LINES = 16
_MOST_CLIPPED = 1e-3
_JITTER_BER = 0.03


def burst_stream(parts: Parts) -> Stream:
    if len(parts.bursts) < _LEAST_LINES:
        raise UnavailableError("the snapshot has too little data")
    burst, clamp = parts.burst, parts.levels[: len(parts.bursts), 0]
    return receive(parts.bursts.waveforms(), burst.first, burst.step, burst.bits, clamp)


def field_stream(parts: Parts, spacing: float) -> Stream:
    """HD-MAC's DATV. Lines of the field interval that are empty or carry teletext are passed over."""
    if not parts.hd:
        raise UnavailableError("only HD-MAC has it")
    absent = UnavailableError("the field interval carries no 20.25 Mbit/s data")
    if not parts.field_data:
        raise absent
    first, last = frame.FIELD_DATA
    rows = parts.field_data.waveforms()
    if parts.field_data.clock >= 1 + frame.NYQUIST_ROLL_OFF:
        rows = rows.half_nyquist()
    values = rows.at(first, 1, last - first) / np.float32(spacing)
    centres = values.mean(axis=1)
    values -= centres[:, None]
    # Neighbouring samples correlate at 0.5 in data of this rate, and at 0.85 in data of half of it.
    power, shared = np.mean(values**2, axis=1), np.mean(values[:, 1:] * values[:, :-1], axis=1)
    carrying = (power > 0.2) & (shared < 0.7 * power)
    if np.count_nonzero(carrying) < 4:
        raise absent
    return receive(rows[carrying], first, 1, last - first, spacing * centres[carrying].astype(np.float64))


def put_bursts(sheet: Sheet, parts: Parts, stream: Stream) -> None:
    burst, counts = parts.burst, parts.counts[: len(parts.bursts)]
    for name, count in (("ber_sync", errors.sync_errors), ("ber_golay", errors.header_errors)):
        with sheet.attempt(name):
            errors.put_ratio(sheet, name, *count(stream.symbols, counts, burst))
    if blank := np.count_nonzero(np.count_nonzero(stream.symbols, axis=1) < burst.bits // 10):
        sheet.notes.append(f"{blank} data bursts are blank. That breaks no code rule, so see `ber_sync`.")
    eyes = put_stream(sheet, "", stream, parts.bursts)
    with sheet.attempt(*BEST_NAMES):
        _put_best(sheet, eyes)
    if sheet.readings["ber"].value > _JITTER_BER:
        sheet.withhold("there are too many bit errors to time the data", "data_jitter")
    else:
        phases, error = above_noise(detrended(stream.phases))
        sheet.put("data_jitter", float(np.ptp(phases)), 0.002 + 0.05 * float(np.ptp(phases)) + 6 * error)


def put_stream(sheet: Sheet, prefix: str, stream: Stream, raw: RawRows) -> list[Eye]:
    violations, bits = duobinary.count_violations(stream.symbols[:, _OPENING_BITS:])
    errors.put_ratio(sheet, prefix + "code_violation_ratio", violations, bits)
    errors.put_ratio(sheet, prefix + "ber", errors.errors_from_violations(violations, bits), bits)
    ber = sheet.readings[prefix + "ber"]

    last = stream.first + stream.step * stream.values.shape[1]
    if raw[:: 1 + len(raw) // 256].clipped(stream.first, last).mean() > _MOST_CLIPPED:
        names = [prefix + name for name in STREAM_NAMES[2:]]
        sheet.withhold("the digitiser clips the data", *names, *(() if prefix else BEST_NAMES))
        return []
    with sheet.attempt(prefix + "decoding_margin", prefix + "equivalent_degradation"):
        found = measure_margin(stream, max(ber.value - ber.uncertainty, 0))
        sheet.put(prefix + "decoding_margin", found.margin, found.margin_uncertainty)
        sheet.put(prefix + "equivalent_degradation", found.degradation, found.degradation_uncertainty)
    eyes = []
    with sheet.attempt(prefix + "eye_height", prefix + "eye_width"):
        eyes = [measure_eye(traces, symbols, EYE_PHASES, 3) for traces, symbols in eye_traces(stream)]
        sheet.put(prefix + "eye_height", *_middle([eye.height for eye in eyes], 0.5))
        sheet.put(prefix + "eye_width", *_middle([eye.width for eye in eyes], 0.5))
    return eyes


def eye_traces(stream: Stream) -> list[tuple[Floats, Ints]]:
    """Sets of equal size from successive parts of the stream, so that the worst case has a fixed meaning."""
    lines, bits = stream.symbols.shape
    each = min(math.ceil(_EYE_BITS / (bits - 2 * NEIGHBOURS)), lines // 2)
    sets = min(_EYES, lines // each)
    chosen = np.linspace(0, lines - 1, sets * each).round().astype(np.intp)
    inner = slice(NEIGHBOURS, -NEIGHBOURS)
    traces = stream.traces(chosen, EYE_PHASES)[:, inner].reshape(sets, -1, len(EYE_PHASES))
    return list(zip(traces, stream.symbols[chosen, inner].reshape(sets, -1) + 1, strict=True))


def _put_best(sheet: Sheet, eyes: list[Eye]) -> None:
    if not eyes or np.median([eye.height for eye in eyes]) < 3:
        raise UnavailableError("the eye is closed")
    sheet.put("best_sampling_phase", *_middle([eye.phase for eye in eyes], float(np.diff(EYE_PHASES)[0]) / 2))
    for name, side in (("best_threshold_lower", 0), ("best_threshold_upper", 1)):
        shares = [
            200 * (eye.thresholds[side] - eye.levels[1]) / (eye.levels[2] - eye.levels[0]) for eye in eyes
        ]
        sheet.put(name, *_middle(shares, 0.2))


def _middle(values: list[float], floor: float) -> tuple[float, float]:
    """The median, which a dropout does not move, and its 95 % half-width."""
    median = float(np.median(values))
    deviation = 1.48 * float(np.median(np.abs(np.array(values) - median)))
    return median, floor + student(len(values) - 1) * 1.4 * deviation / math.sqrt(len(values))
