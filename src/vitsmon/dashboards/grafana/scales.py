"""A measurement's unit and limits in Grafana's terms."""

from collections.abc import Mapping

from grafana_foundation_sdk.builders.dashboard import ThresholdsConfig
from grafana_foundation_sdk.models.dashboard import Threshold, ThresholdsMode, ValueMappingResult

from vitsmon.analytics.limits import status_of
from vitsmon.collector.influx.state import SEVERITY_CODES, STATUS_CODES
from vitsmon.schemas.catalogue import Measurement
from vitsmon.schemas.limits import Limit

COLOURS = {
    "ok": "green",
    "closed": "green",
    "unknown": "text",
    "caution": "orange",
    "silent": "purple",
    "alarm": "red",
    "no signal": "dark-red",
}

# Any other unit is a suffix, because Grafana would rescale its own (mV to V, Hz to MHz) and drop digits.
_UNITS = {"%": "percent", "dB": "dB", "°": "degree", "1": "sci", "flag": "none"}
_JUST_ABOVE_ZERO = 1e-12


def unit(entry: Measurement) -> str:
    return _UNITS.get(entry.unit, f"suffix: {entry.unit}")


def steps(*pairs: tuple[float | None, str]) -> ThresholdsConfig:
    thresholds = [Threshold(value, colour) for value, colour in pairs]
    return ThresholdsConfig().mode(ThresholdsMode.ABSOLUTE).steps(thresholds)


def thresholds(limit: Limit) -> ThresholdsConfig:
    """A step at each end of each band, in the colour of the collector's verdict just above it."""
    bands = [band for band in (limit.caution, limit.alarm) if band]
    # A step takes in its own value, so a perfect 0 would otherwise fail a limit of "at most 0".
    tops = {band.max or _JUST_ABOVE_ZERO for band in bands if band.max is not None}
    ends = sorted(tops | {band.min for band in bands if band.min is not None})
    inside = [(low + high) / 2 for low, high in zip(ends, [*ends[1:], float("inf")], strict=True)]
    pairs = zip([None, *ends], [-float("inf"), *inside], strict=True)
    return steps(*((end, COLOURS[status_of(value, limit)]) for end, value in pairs))


def _words(codes: Mapping[str, int]) -> dict[int, ValueMappingResult]:
    return {code: ValueMappingResult(word, COLOURS[word]) for word, code in codes.items()}


STATUS_WORDS = _words({str(word): code for word, code in STATUS_CODES.items()})
SEVERITY_WORDS = _words(SEVERITY_CODES)
YES_OR_BLANK = {0: ValueMappingResult(" "), 1: ValueMappingResult("yes")}
