"""Faults of level: gain, offset, range conversion, clipping, stuck bits and missing codes."""

import numpy as np

from vitsmon.analytics.digital.census import Counts
from vitsmon.analytics.digital.findings import Verdict, runs
from vitsmon.analytics.digital.path import Path
from vitsmon.analytics.digital.transfer import Transfer
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.schemas.digital import BLACK, COMPONENTS, WIDTH

_CONVERSIONS = (
    ("limited range (16–235) to full range (0–255)", 255 / 219, -BLACK, 255 / 224),
    ("full range (0–255) to limited range (16–235), though it was limited already",
     219 / 255, BLACK * 219 / 255, 224 / 255),
)  # fmt: skip
_CONVERSION_GAIN, _CONVERSION_OFFSET = 0.02, 2.5
_MIN_RAMP_CODES = 40
_FLAT = "this signal is flat in {}, so it shows no gain"


def judge_gains(verdict: Verdict, path: Path) -> None:
    luma, *chromas = path.transfers.values()
    for prefix, transfers in (("luma", [luma]), ("chroma", chromas)):
        shifted = max(transfers, key=lambda each: abs(each.offset))
        verdict.put(f"digital_{prefix}_offset", shifted.offset, shifted.offset_uncertainty)
        if swinging := [each for each in transfers if each.gain_uncertainty is not None]:
            worst = max(swinging, key=lambda each: abs(each.gain - 1))
            verdict.put(f"digital_{prefix}_gain", 100 * (worst.gain - 1), 100 * (worst.gain_uncertainty or 0))
        else:
            verdict.withhold(_FLAT.format(prefix), f"digital_{prefix}_gain")
    for words, gain, offset, chroma_gain in _CONVERSIONS:
        if _converted(path, {"Y": (gain, offset), "Cb": (chroma_gain, 0), "Cr": (chroma_gain, 0)}):
            verdict.find("range-conversion", f"Range conversion from {words}.")
    for name, transfer in path.transfers.items():
        if transfer.has_gain:
            verdict.find("gain", f"{name} gain is {100 * (transfer.gain - 1):+.1f} %.")
        if transfer.has_offset:
            where = "its one level" if transfer.gain_uncertainty is None else f"code {transfer.anchor}"
            verdict.find("offset", f"{name} has an offset of {transfer.offset:+.1f} codes at {where}.")


def _converted(path: Path, wanted: dict[str, tuple[float, float]]) -> bool:
    for name, part in COMPONENTS.items():
        transfer, sent = path.transfers[name], path.sent[part]
        ideal = Transfer(transfer.anchor, *wanted[name])
        if np.abs(ideal.apply(sent) - transfer.apply(sent)).max() > _CONVERSION_OFFSET:
            return False
        if transfer.gain_uncertainty is not None and abs(transfer.gain - ideal.gain) > 2 * _CONVERSION_GAIN:
            return False
    return any(transfer.has_gain or abs(transfer.offset) > 4 for transfer in path.transfers.values())


def judge_codes(verdict: Verdict, path: Path) -> None:
    """Clipping and stuck bits."""
    if all(transfer.gain_uncertainty is None for transfer in path.transfers.values()):
        verdict.withhold("this signal has too few codes", "digital_clipped_codes", "digital_stuck_bits")
        return
    clipped = 0
    stuck: dict[tuple[int, int], list[str]] = {}
    for name, part in COMPONENTS.items():
        transfer = path.transfers[name]
        sent = np.arange(round(path.sent[part].min()), round(path.sent[part].max()) + 1.0)
        reach = transfer.linear(sent).round()
        under = 0 if transfer.floor is None else int(np.sum(reach < transfer.floor))
        over = 0 if transfer.ceiling is None else int(np.sum(reach > transfer.ceiling))
        ends = [f"below {transfer.floor}"] * bool(under) + [f"above {transfer.ceiling}"] * bool(over)
        if ends:
            verdict.find(
                "clipping", f"{name} is clipped {' and '.join(ends)}: {under + over} codes are lost."
            )
        clipped = max(clipped, under + over)
        for bit in range(8):
            if transfer.stuck >> bit & 1:
                stuck.setdefault((bit, transfer.stuck_high >> bit & 1), []).append(name)
    for (bit, level), names in stuck.items():
        verdict.find(
            "stuck-bits", f"Bit {bit} (weight {1 << bit}) is stuck at {level} in {', '.join(names)}."
        )
    verdict.put("digital_clipped_codes", clipped, 0)
    verdict.put("digital_stuck_bits", len({bit for bit, _ in stuck}), 0)


def judge_ramps(verdict: Verdict, path: Path, line: Floats, counts: Counts) -> Bools:
    """Missing codes. Returns the places of the multiplex at which one of them was due."""
    due = np.zeros(2 * WIDTH, bool)
    totals = []
    for name, part in COMPONENTS.items():
        places = np.arange(2 * WIDTH)[part][path.valid[part]]
        sent = np.unique(path.sent[places].round())
        if len(sent) < _MIN_RAMP_CODES or np.ptp(sent) >= len(sent):
            continue
        span = np.arange(round(line[places].min()), round(line[places].max()) + 1)
        missing = np.setdiff1d(span, counts.codes[np.isin(counts.places, places)])
        totals.append(len(missing))
        due[places] = np.isin(path.predicted[places].round(), missing)
        if len(missing):
            verdict.find(
                "missing-codes", f"Missing codes in {name} ({len(missing)}): {runs(missing.tolist())}."
            )
    if totals:
        verdict.put("digital_missing_codes", sum(totals), 0)
    else:
        verdict.withhold("this needs a whole ramp: signals 4 to 9", "digital_missing_codes")
    return due
