"""Errors counted over every sample: against the test signal, and against the fitted path."""

import numpy as np

from vitsmon.analytics.digital.census import Census, Counts
from vitsmon.analytics.digital.findings import Verdict, runs
from vitsmon.analytics.digital.path import Path
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.schemas.digital import RESERVED_CODES, WIDTH
from vitsmon.signals.digital import Pattern
from vitsmon.signals.digital.patterns import BLACK_LINE

_ROUNDING_CODES = 1.25  # what a path that computes new levels may differ by from the fitted line
_INTERPOLATION = 0.15  # of an edge's slope, which a path's own filter may differ by from ours
_SPARSE = 0.01
_LEVEL_ERROR_CODES = 3.0


def judge_exactness(verdict: Verdict, pattern: Pattern, census: Census) -> None:
    detail = census.detail
    in_black = BLACK_LINE if pattern.black_seconds else pattern.line
    errors = np.concatenate(
        [
            census.lit.codes - pattern.line[census.lit.places],
            census.black.codes - in_black[census.black.places],
        ]
    )
    times = np.concatenate([census.lit.times, census.black.times])
    absent = 2 * (WIDTH - detail.width) * detail.height * detail.frames
    wrong, total = int(times[errors != 0].sum()) + absent, int(times.sum()) + absent
    peak = int(np.abs(errors).max())
    verdict.put("digital_wrong_samples", 100 * wrong / total, 0)
    verdict.put("digital_peak_error", peak, 0)
    verdict.notes.append(
        f"Not bit-exact: {wrong:,} of {total:,} samples differ, by up to {peak} codes."
        if wrong
        else f"Bit-exact: all {total:,} samples are as sent."
    )
    if detail.black_frames and not pattern.black_seconds:
        verdict.find("black-frames", f"{detail.black_frames} of {detail.frames} frames are black.")
    if len(odd := np.flatnonzero(census.odd_lines) + 1):
        verdict.find("odd-lines", f"Lines {runs(odd.tolist())} do not always carry the signal.")


def judge_reserved(verdict: Verdict, census: Census) -> None:
    codes = np.concatenate([census.lit.codes, census.black.codes])
    times = np.concatenate([census.lit.times, census.black.times])
    found = {code: count for code in RESERVED_CODES if (count := int(times[codes == code].sum()))}
    verdict.put("digital_reserved_codes", 100 * sum(found.values()) / times.sum(), 0)
    if found:
        listed = " and ".join(f"{count:,} samples at {code}" for code, count in found.items())
        verdict.find("reserved-codes", f"Reserved codes: {listed}. These are kept for timing references.")


def judge_residual(verdict: Verdict, path: Path, line: Floats, counts: Counts, explained: Bools) -> None:
    """What the fitted path leaves. `explained` marks places whose error another finding covers."""
    counts = counts.where(path.valid[counts.places])
    predicted = path.predicted
    errors = counts.codes - predicted.round()[counts.places]
    residual = float(np.sqrt(np.average(errors**2, weights=counts.times)))
    verdict.put("digital_residual", residual, 0)

    slopes = np.abs(np.gradient(predicted.reshape(-1, 4), axis=0)).ravel()
    moved = any(placing.shift % 1 or placing.stretch != 1 for placing in (path.luma, path.chroma))
    computed = moved or "gain" in verdict.findings or "range-conversion" in verdict.findings
    allowed = (_ROUNDING_CODES if computed else 0.75) + (_INTERPOLATION * slopes if moved else 0 * slopes)
    stray = (np.abs(counts.codes - predicted[counts.places]) > allowed[counts.places]) & ~explained[
        counts.places
    ]
    if not stray.any():
        return
    size = f"{residual:.2g} codes RMS and up to {np.abs(errors[stray]).max():.0f}"
    off = np.abs(line - predicted) * (path.valid & ~explained)
    level = path.valid & (slopes == 0)
    if level.any() and np.quantile(off[level], 0.6) > _LEVEL_ERROR_CODES:
        verdict.find("levels", f"Flat areas are wrong by {size}, as from another colour matrix or a gamma.")
    elif np.any(off > allowed):
        verdict.find("lossy", f"Lossy: errors of {size} remain, as a lossy codec or a filter leaves.")
    elif (count := int(counts.times[stray].sum())) > _SPARSE * counts.times.sum():
        if "odd-lines" not in verdict.findings:
            verdict.find("lossy", f"Lossy: errors of {size} vary from line to line: a lossy codec, or noise.")
    elif "odd-lines" not in verdict.findings:
        verdict.find("stray-errors", f"{count:,} scattered samples are wrong, as from bit errors on a link.")
