"""An off-air snapshot, checked and demodulated into a composite one."""

from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError

from vitsmon.schemas.arrays import Array, Bools, Complexes, Floats
from vitsmon.schemas.capture import Digitiser
from vitsmon.schemas.composite import LEAD_IN
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.off_air import IQ_SUFFIX, PLACE_SUFFIX, RATES, VERSION, OffAirDetail
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.signals.off_air.filters import RADIO_PASSED, rotation
from vitsmon.signals.off_air.receiver import MARGIN, NARROWEST_SLOPE, Receiver, upsampling

_PORCH = (6.0, 8.2)
_OVERLOAD_REACH = 0.5
"""µs over which the filters spread the harm that one clipped sample does."""
_MOST_ROWS = 2048


@dataclass(frozen=True)
class Rows:
    """One array of lines. `tuned` and `carrier` are at the radio's rate, and keep their margins."""

    video: Floats
    clipped: Bools
    tuned: Complexes
    carrier: Complexes
    """AM: its phase is 0 on the back porch. FM has none."""
    shifts: Array
    """Video samples by which each row starts after the end of its margin."""
    porch_turns: Floats
    """Radians that the carrier has turned by the next back porch."""


class Received:
    def __init__(self, snapshot: Snapshot) -> None:
        self.detail, self.digitiser = _checked(snapshot)
        self.reception = self.detail.reception
        self.receiver = Receiver(self.digitiser, self.reception)
        if self.receiver.slope < NARROWEST_SLOPE or self.reception.bandwidth >= self.reception.stop:
            raise SnapshotError("bad off-air snapshot: its channel does not fit its radio")
        self.overloaded = self.overdeviated = False
        """The radio's converter clips; an FM signal swings out of its band. Each makes samples `clipped`."""
        arrays, every = dict(snapshot.arrays), {}
        for name, width in self.detail.widths.items():
            codes, places = arrays.pop(name + IQ_SUFFIX, None), arrays.pop(name + PLACE_SUFFIX, None)
            if codes is None or places is None or not self._fit(codes, places, width):
                raise SnapshotError(f"bad off-air snapshot: the I/Q of {name!r} is missing or misshapen")
            every[name] = rows = self._demodulate(codes, places, width)
            arrays[name] = rows.video
            if rows.clipped.any():
                arrays["clipped" if name == "samples" else f"{name}_clipped"] = rows.clipped
        self.rows = every["samples"]
        deviation = self.detail.deviation
        video = Digitiser(
            rate=self.digitiser.rate * self.reception.upsampling,
            format="f32",
            volts_per_code=1 / deviation if deviation else None,
            clock_ppm=self.digitiser.clock_ppm,
        )
        self.composite = Snapshot(snapshot.header, arrays).stamped(
            kind="composite", digitiser=video, detail=self.detail.video
        )

    def _fit(self, codes: Array, places: Array, width: int) -> bool:
        length = width // self.reception.upsampling + 2 + 2 * self.detail.margin
        return (
            places.ndim == 1
            and places.dtype.kind == "i"
            and 0 < len(places) <= _MOST_ROWS
            and codes.shape == (len(places), length, 2)
            and abs(width / self.reception.upsampling / self.digitiser.rate / 64e-6 - 1) < 0.03
            and bool(np.abs(codes).max() < 1e10)
        )

    def _demodulate(self, codes: Array, places: Array, width: int) -> Rows:
        receiver, margin, factor = self.receiver, self.detail.margin, self.reception.upsampling
        per_us = receiver.rate / 1e6
        tuned = receiver.tuned(codes)
        spoilt = self._overloaded(codes)
        self.overloaded |= bool(spoilt.any())
        carrier, turns = tuned[:, :0], np.zeros(len(tuned))
        if self.reception.modulation == "am":
            # As a gated phase-locked loop does: blanking is the reference, whatever the picture does to it.
            carrier, period = receiver.carrier(tuned, margin), width // factor
            first, last = (margin + round((LEAD_IN + time) * per_us) for time in _PORCH)
            own, following = (carrier[:, first + at : last + at].mean(axis=1) for at in (0, period))
            weak = np.minimum(np.abs(own), np.abs(following)) < np.median(np.abs(own)) / 2
            own[weak] = following[weak] = carrier[weak].mean(axis=1)  # system L's field sync has no porch
            turns = np.angle(following * own.conj())
            lines = (np.arange(tuned.shape[1]) - (first + last - 1) / 2) / period
            back = rotation((np.angle(own)[:, None] + turns[:, None] * lines) / (-2 * np.pi))
            tuned, carrier = tuned * back, carrier * back
        else:
            beyond = np.abs(np.angle(tuned[:, 1:] * tuned[:, :-1].conj())) > 2 * np.pi * RADIO_PASSED
            self.overdeviated |= bool(beyond.any())
            spoilt[:, 1:] |= beyond
        shifts = places % factor
        columns = (factor * margin + shifts)[:, None] + np.arange(width)
        video = np.take_along_axis(receiver.video(tuned, margin), columns, axis=1)
        clipped = np.take_along_axis(
            _spread(spoilt, round(_OVERLOAD_REACH * per_us)), columns // factor, axis=1
        )
        return Rows(video, clipped, tuned, carrier, shifts, turns)

    def _overloaded(self, codes: Array) -> Bools:
        low, high = self.digitiser.clip_low, self.digitiser.clip_high
        at_rail = (codes <= (-np.inf if low is None else low)) | (codes >= (np.inf if high is None else high))
        return np.asarray(at_rail[..., 0] | at_rail[..., 1])


def _spread(marks: Bools, reach: int) -> Bools:
    if not marks.any():
        return marks
    counts = np.cumsum(np.pad(marks, ((0, 0), (reach + 1, reach))), axis=1)
    return np.asarray(counts[:, 2 * reach + 1 :] > counts[:, : marks.shape[1]])


def _checked(snapshot: Snapshot) -> tuple[OffAirDetail, Digitiser]:
    header = snapshot.header
    version = header.detail.get("version")
    if isinstance(version, int) and version > VERSION:
        raise SnapshotError(f"off-air snapshot version {version} is unknown to this release; upgrade vitsmon")
    try:
        detail = OffAirDetail.model_validate(header.detail)
    except ValidationError as error:
        raise SnapshotError(f"bad off-air snapshot: {error.errors()[0]['msg']}") from None
    digitiser = header.digitiser
    if not (
        digitiser
        and RATES[0] <= digitiser.rate <= RATES[1]
        and abs(digitiser.zero_code or 0) < 1e10
        and detail.reception.upsampling == upsampling(digitiser.rate)
        and abs(detail.margin - MARGIN * digitiser.rate) < 2
        and "samples" in detail.widths
    ):
        raise SnapshotError("bad off-air snapshot: its parts do not fit its radio")
    return detail, digitiser
