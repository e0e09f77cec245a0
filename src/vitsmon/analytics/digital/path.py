"""A model of the path, fitted to the typical received line."""

from dataclasses import dataclass, replace

import numpy as np

from vitsmon.analytics.digital.geometry import Placing, blank_ends, place
from vitsmon.analytics.digital.recognise import Match, split
from vitsmon.analytics.digital.transfer import Transfer, fit_transfer, force_bits
from vitsmon.schemas.arrays import Bools, Floats
from vitsmon.schemas.digital import BLACK, COMPONENTS, NEUTRAL, WIDTH, Y

_BLANKED_CODES = 8  # how far a sample must be from blanking for its loss to be certain
_MIN_PICTURE = 4
_LEAST_GAIN = 0.2


@dataclass(frozen=True)
class Crop:
    """One end of the line. Where the signal is itself black, the count is only known within bounds."""

    least: int = 0
    most: int = 0


@dataclass(frozen=True)
class Path:
    match: Match
    luma: Placing
    chroma: Placing
    transfers: dict[str, Transfer]
    crops: tuple[Crop, Crop]
    sent: Floats
    """The test signal's multiplex, swapped and moved as it arrives."""
    valid: Bools
    """The places of the multiplex that still show the signal."""

    @property
    def predicted(self) -> Floats:
        return _through(self.transfers, self.sent)

    @property
    def erased(self) -> bool:
        """Nothing is left of the signal's shape: the line only happens to have its main level."""
        gains = [each.gain for each in self.transfers.values() if each.gain_uncertainty is not None]
        return max(gains, default=1.0) < _LEAST_GAIN


def picture(line: Floats, present: Bools) -> Bools:
    """The luma samples between the blank ends of the line."""
    start, end = blank_ends(line)
    between = present & (np.arange(WIDTH) >= start) & (np.arange(WIDTH) < WIDTH - end)
    return between if between.sum() >= _MIN_PICTURE else present


def fit_path(match: Match, line: Floats, present: Bools) -> Path:
    # Blank ends may be cropped, so they are left out until the rest of the line has said what to expect.
    luma, chroma, sent, inside = _lay(match, line, picture(line, present))
    inside &= np.repeat(present, 2)
    expected = _through(_transfers(sent, line, inside & np.repeat(picture(line, present), 2)), sent)
    lost = inside & (np.abs(expected - line) > _BLANKED_CODES)
    lost[Y] &= expected[Y] > line[Y]  # blanking cannot be told from clipping of what lies below black
    lost &= np.abs(sent - np.tile((NEUTRAL, BLACK), WIDTH)) > _BLANKED_CODES
    at_sample = lost[Y] | lost[::2]
    start, end = blank_ends(line)
    crops = _crop(at_sample, start), _crop(at_sample[::-1], end)
    kept = present & (np.arange(WIDTH) >= crops[0].most) & (np.arange(WIDTH) < WIDTH - crops[1].most)
    if kept.sum() < _MIN_PICTURE:
        kept, crops = present, (Crop(), Crop())
    shown = kept & luma.inside(WIDTH) & np.repeat(chroma.inside(WIDTH // 2), 2)
    luma, chroma, sent, inside = _lay(
        match, line, shown if shown.sum() >= _MIN_PICTURE else kept, luma.stretch
    )
    valid = inside & np.repeat(kept[::2] & kept[1::2], 4)
    return Path(match, luma, chroma, _transfers(sent, line, valid), crops, sent, valid)


def _lay(
    match: Match, line: Floats, valid: Bools, stretch: float | None = None
) -> tuple[Placing, Placing, Floats, Bools]:
    """The placings of luma and chroma, the signal so moved, and the places that it covers."""
    sent_luma, sent_chroma = split(match.pattern.line, match.swapped)
    got_luma, got_chroma = split(line)
    luma = place(force_bits(sent_luma, *match.stuck), got_luma, valid, stretch)
    stretch = stretch if luma.uncertainty is None else luma.stretch
    chroma = place(force_bits(sent_chroma, *match.stuck), got_chroma, valid[::2] | valid[1::2], stretch)
    # A component with no edges is taken to move with the other.
    if luma.uncertainty is None:
        luma = Placing(round(2 * chroma.shift), None, chroma.stretch)
    if chroma.uncertainty is None:
        chroma = Placing(luma.shift / 2, None, luma.stretch)
    sent, inside = np.empty(2 * WIDTH), np.empty(2 * WIDTH, bool)
    sent[Y], sent[::2] = luma.move(sent_luma[0]), chroma.move(sent_chroma).T.ravel()
    inside[Y], inside[::2] = luma.inside(WIDTH), np.repeat(chroma.inside(WIDTH // 2), 2)
    return luma, chroma, sent, inside


def _transfers(sent: Floats, line: Floats, valid: Bools) -> dict[str, Transfer]:
    transfers = {
        name: fit_transfer(
            sent[part],
            line[part],
            valid[part] if valid[part].any() else ~valid[part],
            BLACK if name == "Y" else NEUTRAL,
        )
        for name, part in COMPONENTS.items()
    }
    # A bit that a component never toggles can only move its level; another component shows it as stuck.
    worst = max(transfers.values(), key=lambda transfer: transfer.stuck)
    for name, part in COMPONENTS.items():
        own = transfers[name]
        forced = replace(own, gain=1.0, offset=0.0, stuck=worst.stuck, stuck_high=worst.stuck_high)
        if own.has_offset and np.array_equal(forced.apply(sent[part])[valid[part]], line[part][valid[part]]):
            transfers[name] = forced
    return transfers


def _through(transfers: dict[str, Transfer], sent: Floats) -> Floats:
    line = np.empty(2 * WIDTH)
    for name, part in COMPONENTS.items():
        line[part] = transfers[name].apply(sent[part])
    return line


def _crop(lost: Bools, blank: int) -> Crop:
    seen = np.flatnonzero(lost[:blank])
    return Crop(int(seen[-1]) + 1, blank) if len(seen) else Crop()
