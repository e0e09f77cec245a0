"""Faults of position: swapped chroma, shift, luma-chroma timing and cropped line ends."""

import numpy as np

from vitsmon.analytics.digital.census import Census
from vitsmon.analytics.digital.findings import Verdict
from vitsmon.analytics.digital.geometry import blank_ends
from vitsmon.analytics.digital.path import Crop, Path
from vitsmon.schemas.digital import CB, CR, SAMPLE_NS, WIDTH

_LEAST_SHIFT = 0.1  # luma samples
_LEAST_SWAP_CODES = 2


def judge_swap(verdict: Verdict, path: Path) -> None:
    line = path.match.pattern.line.astype(int)
    if np.abs(line[CB] - line[CR]).max() < _LEAST_SWAP_CODES and not path.match.swapped:
        verdict.withhold("Cb and Cr are alike in this signal", "digital_chroma_swap")
        return
    verdict.put("digital_chroma_swap", path.match.swapped, 0)
    if path.match.swapped:
        verdict.find("chroma-swap", "Cb and Cr are swapped.")


def judge_timing(verdict: Verdict, path: Path, census: Census) -> None:
    luma, chroma = path.luma, path.chroma
    if luma.uncertainty is not None and chroma.uncertainty is not None:
        delay = 2 * chroma.shift - luma.shift
        uncertainty = float(np.hypot(2 * chroma.uncertainty, luma.uncertainty))
        verdict.put("digital_chroma_delay", delay * SAMPLE_NS, uncertainty * SAMPLE_NS)
        if abs(delay) > max(uncertainty, _LEAST_SHIFT):
            verdict.find(
                "chroma-delay",
                f"Luma-chroma timing: chroma is {abs(delay) * SAMPLE_NS:.0f} ns ({abs(delay):.3g} luma "
                f"samples) {'late' if delay > 0 else 'early'}.",
            )
    else:
        verdict.withhold("this needs edges in both luma and chroma", "digital_chroma_delay")
    if luma.uncertainty is not None:
        shift, uncertainty = luma.shift, luma.uncertainty
    elif chroma.uncertainty is not None:
        shift, uncertainty = 2 * chroma.shift, 2 * chroma.uncertainty
    else:
        verdict.withhold("the line has no edges to time", "digital_shift")
        return
    if census.detail.width < WIDTH or luma.stretch != 1:
        verdict.withhold(
            "a narrow or rescaled picture does not say where it lay in the line", "digital_shift"
        )
        return
    verdict.put("digital_shift", shift, uncertainty)
    if abs(shift) > max(uncertainty, _LEAST_SHIFT):
        verdict.find(
            "shift",
            f"Horizontal shift: the picture is {abs(shift):.3g} samples ({abs(shift) * SAMPLE_NS:.0f} ns) "
            f"to the {'right' if shift > 0 else 'left'}.",
        )


def judge_ends(verdict: Verdict, path: Path, census: Census) -> None:
    crops, stretch, width = path.crops, path.luma.stretch, census.detail.width
    if stretch != 1:
        verdict.find("rescaled", f"The line was rescaled to {100 * stretch:.1f} % of its width.")
    if stretch != 1 or width < WIDTH:
        # Count in samples of the sent line: those before the first one shown, and after the last.
        shown = np.flatnonzero(census.present)
        first, last = max(shown[0], crops[0].least), min(shown[-1], WIDTH - 1 - crops[1].least)
        origins = path.luma.origins(WIDTH)
        start, end = (max(round(lost), 0) for lost in (origins[first], WIDTH - 1 - origins[last]))
        crops = Crop(start, start), Crop(end, end)
    lost = crops[0].least + crops[1].least
    verdict.put("digital_cropped_samples", lost, 0)
    if lost:
        ends = [
            f"{crop.least}{f' to {crop.most}' if crop.most > crop.least else ''} samples at the {end}"
            for crop, end in zip(crops, ("start", "end"), strict=True)
            if crop.least
        ]
        verdict.find("crop", f"The line is cropped by {' and '.join(ends)}.")
    start, end = blank_ends(path.match.pattern.line.astype(float))
    if min(start, end) > 1 and width == WIDTH and verdict.readings["digital_wrong_samples"].value == 0:
        verdict.notes.append(
            f"This signal is black for its first {start} and last {end} samples, so blanking there "
            "cannot be seen; signals 3 and 9 to 14 show it."
        )
