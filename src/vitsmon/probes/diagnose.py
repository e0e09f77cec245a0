"""Says why samples hold no video: silence, noise, a wrong rate or a wrong format."""

import numpy as np

from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import Digitiser
from vitsmon.signals.peaks import vertex
from vitsmon.signals.systems import RASTERS

_TYPES = {"u8": "u1", "s8": "i1", "u16": "<u2", "s16": "<i2", "f32": "<f4"}
_OTHER_SIGN = {"u8": "s8", "s8": "u8", "u16": "s16", "s16": "u16"}
_COMMON_RATES = (
    13.5e6,
    14_318_182,
    16e6,
    17_734_475,
    20e6,
    20.25e6,
    27e6,
    28_636_363,
    35_795_454,
    40e6,
    50e6,
    54e6,
)
_EXCERPT = 1 << 18
_GROUP = 8
_PERIODS = (300, 12_000)


def wrong_sign(samples: Array, digitiser: Digitiser) -> str | None:
    """Signed codes read as unsigned, or the reverse, still have sync pulses and would give wrong numbers."""
    if digitiser.format not in _OTHER_SIGN or samples.dtype.kind == "f" or samples.ndim != 1:
        return None
    codes = np.ascontiguousarray(samples[len(samples) // 2 :][: _EXCERPT // 4])
    other = _OTHER_SIGN[digitiser.format]
    as_given, as_other = (_leaps(each) for each in (codes, codes.view(_TYPES[other])))
    if as_given > 20 and as_other < as_given / 20 and _is_smooth(codes.view(_TYPES[other])):
        return f"the samples wrap around, so their format is probably {other}, not {digitiser.format}"
    return None


def diagnose(samples: Array, digitiser: Digitiser) -> str:
    seconds = len(samples) / digitiser.rate
    excerpt = np.ascontiguousarray(samples[max(len(samples) - _EXCERPT, 0) // 2 // 4 * 4 :][:_EXCERPT])
    if not len(samples):
        return "there are no samples"
    if (excerpt == excerpt[0]).all():
        return "no signal: every sample has the same value"
    period = _line_period(excerpt)
    if period and _fits(period, digitiser.rate) and _is_smooth(excerpt):
        if seconds < 0.025:
            return f"only {1e3 * seconds:.3g} ms of samples, too short to hold a field sync: is it truncated?"
        return (
            f"the samples repeat at line rate, but no field sync fits; is --rate {_rates_by_raster(period)}?"
        )
    raw = excerpt.view(np.uint8)[: excerpt.nbytes // 4 * 4]
    for name, dtype in _TYPES.items():
        other = raw.view(dtype)
        fitting = (
            name != digitiser.format and _is_smooth(other) and _fits(_line_period(other), digitiser.rate)
        )
        if fitting and not wrong_sign(other, digitiser.model_copy(update={"format": name})):
            return f"no video as {digitiser.format}, but there is as {name}: check --format"
    if period and _is_smooth(excerpt):
        likely = _likely_rate(period)
        return f"no video at {digitiser.rate:.0f} samples/s; the line length suggests --rate {likely}"
    if seconds < 0.002:
        return f"only {len(samples)} samples, too few to hold video: is it truncated?"
    if period or not np.isfinite(excerpt).all():
        return f"the samples do not look like {digitiser.format}: check --format and --rate"
    return "no signal: no line sync was found, only noise (or a wrong --format)"


def _leaps(codes: Array) -> int:
    return int((np.abs(np.diff(codes.astype(np.int32))) > 0.75 * 256**codes.itemsize).sum())


def _is_smooth(values: Array) -> bool:
    """High and low bytes, read as samples in turn, are more like the next but one than the next."""
    with np.errstate(all="ignore"):
        wave = values.astype(float)
        return bool(
            len(wave) > 2 and np.abs(np.diff(wave)).mean() < 1.3 * np.abs(wave[2:] - wave[:-2]).mean()
        )


def _line_period(values: Array) -> float | None:
    """In samples, from the autocorrelation of the signal's edges."""
    with np.errstate(all="ignore"):
        wave = values[: len(values) // _GROUP * _GROUP].astype(float).reshape(-1, _GROUP).mean(axis=1)
    longest = min(_PERIODS[1] // _GROUP, len(wave) // 3)
    if longest <= _PERIODS[0] // _GROUP + 2 or not np.abs(wave).max() < 1e12:
        return None
    edges = np.diff(np.convolve(wave, np.hanning(9), "valid"))
    match = np.fft.irfft(np.abs(np.fft.rfft(edges, 1 << (2 * len(edges)).bit_length())) ** 2)[:longest]
    lags = np.arange(_PERIODS[0] // _GROUP, longest - 1)
    best = match[lags].max()
    if not best > 0.25 * match[0]:
        return None
    peaks = lags[
        (match[lags] > 0.8 * best) & (match[lags] >= match[lags - 1]) & (match[lags] > match[lags + 1])
    ]
    if not len(peaks):
        return None
    first = int(peaks[0]) - 1
    return _GROUP * (first + vertex(match[first : first + 3])[0])


def _fits(period: float | None, rate: float) -> bool:
    return period is not None and any(
        abs(period * each.line_hz / rate - 1) < 0.001 for each in RASTERS.values()
    )


def _likely_rate(period: float) -> str:
    common = [f"{rate:.0f}" for rate in _COMMON_RATES if _fits(period, rate)]
    return " or ".join(common) or _rates_by_raster(period)


def _rates_by_raster(period: float) -> str:
    return " or ".join(
        f"{period * each.line_hz / 1e6:.2f}M ({each.lines} lines)" for each in RASTERS.values()
    )
