"""Turns a block of I/Q into a snapshot, by letting the composite cutter look at it as video."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from vitsmon.probes.composite.cutter import CompositeCutter, WrongSystemError
from vitsmon.probes.composite.lock import Fields
from vitsmon.probes.cutter import Cut
from vitsmon.probes.off_air import fm
from vitsmon.probes.off_air.carrier import Blanking
from vitsmon.probes.off_air.channel import survey_channel
from vitsmon.probes.off_air.demodulated import Demodulated
from vitsmon.probes.off_air.plausible import check_options, check_samples
from vitsmon.probes.off_air.sound import follow_sound
from vitsmon.probes.off_air.vision import Spectrum
from vitsmon.schemas.arrays import Array, Ints
from vitsmon.schemas.capture import CaptureOptions, Digitiser
from vitsmon.schemas.errors import NoSignalError
from vitsmon.schemas.off_air import IQ_SUFFIX, PLACE_SUFFIX, VERSION, OffAirDetail, Reception
from vitsmon.schemas.snapshot import Header, Snapshot
from vitsmon.signals.off_air.receiver import NARROWEST_SLOPE, SIDEBANDS, Receiver, upsampling
from vitsmon.signals.systems import SYSTEMS

_SURVEY_EVERY = 2.0
"""Seconds. In between, the carrier is followed from block to block."""
_ATTEMPTS = 3
_LARGEST_IMAGE = 0.5
_CARRIER_TOLERANCE = 300.0


@dataclass(frozen=True)
class _Tuning:
    reception: Reception
    surveyed_at: int
    found: dict[str, Any] = field(default_factory=dict)
    """Fields of `OffAirDetail`."""

    def corrected(self, found: dict[str, Any], **reception: Any) -> "_Tuning":
        return replace(self, reception=self.reception.model_copy(update=reception), found=self.found | found)


class OffAirCutter:
    def __init__(self, digitiser: Digitiser, options: CaptureOptions) -> None:
        check_options(digitiser, options)
        self._digitiser, self._options = digitiser, options
        self._zero = (digitiser.zero_code or 0.0) * (1 + 1j)
        self._factor = upsampling(digitiser.rate)
        video = Digitiser(rate=digitiser.rate * self._factor, format="f32", clock_ppm=digitiser.clock_ppm)
        self._composite = CompositeCutter(video, options)
        self._tuning: _Tuning | None = None

    def block_size(self, frames: int) -> int:
        return self._composite.block_size(frames) // self._factor

    def cut(self, samples: Array, position: int, frames: int) -> Cut:
        samples = np.ascontiguousarray(samples)
        check_samples(samples, self._digitiser)
        last, self._tuning = self._tuning, None
        with np.errstate(invalid="ignore", divide="ignore"):
            if last and 0 <= position - last.surveyed_at < _SURVEY_EVERY * self._digitiser.rate:
                try:
                    return self._receive(samples, position, frames, last)
                except NoSignalError:
                    pass
            failures = []
            for modulation in self._modulations(samples):
                try:
                    return self._search(modulation, samples, position, frames, last)
                except WrongSystemError:
                    raise
                except NoSignalError as error:
                    failures.append(error)
        raise failures[0]

    def _modulations(self, samples: Array) -> tuple[str, ...]:
        if stated := self._options.modulation or (self._options.deviation and "fm"):
            return (stated,)
        # A black picture with no sound has nearly as steady an envelope as FM, and noisy FM has not.
        return ("fm", "am") if fm.has_steady_envelope(samples, self._zero) else ("am", "fm")

    def _search(
        self, modulation: str, samples: Array, position: int, frames: int, last: _Tuning | None
    ) -> Cut:
        rate, near = self._digitiser.rate, self._options.carrier or 0.0
        known = last.reception if last and last.reception.modulation == modulation else None
        if modulation == "fm":
            tuning = _Tuning(fm.survey_fm(samples, self._zero, rate), position)
            # De-emphasis takes out so much noise that it is the better guess, even where it is wrong.
            emphasis = known.emphasis if known else 625
            tuning = tuning.corrected({"deviation": self._options.deviation}, emphasis=emphasis)
            advice = "in the FM signal: check --rate and --format"
        else:
            spectrum = Spectrum(samples, self._zero, rate)
            carrier, dc = spectrum.find_carrier(near)
            channel = survey_channel(samples, self._zero + dc, rate, carrier, spectrum.is_mirrored(carrier))
            reception = Reception(
                modulation="am",
                upsampling=self._factor,
                carrier=carrier,
                mirrored=channel.mirrored,
                dc=known.dc if known else (dc.real, dc.imag),
                image=known.image if known else (0.0, 0.0),
                bandwidth=channel.bandwidth,
                stop=channel.stop,
            )
            if Receiver(self._digitiser, reception).slope < NARROWEST_SLOPE:
                raise NoSignalError(
                    "the vision carrier is at the edge of the radio's band: tune nearer to it"
                )
            found = {"nominal_spacing": channel.sound, "second_sound": channel.second_sound}
            tuning = _Tuning(reception, position, found)
            advice = (
                f"on the carrier at {round(carrier / 1e3):+d} kHz{spectrum.hint(near) or ': check --rate'}"
            )
        try:
            return self._receive(samples, position, frames, tuning)
        except WrongSystemError:
            raise
        except NoSignalError as error:
            raise NoSignalError(f"{error} {advice}") from None

    def _receive(self, samples: Array, position: int, frames: int, tuning: _Tuning) -> Cut:
        """Some of the tuning can be known only once there is a lock; if that was wrong, cut again."""
        for _ in range(_ATTEMPTS):
            receiver = Receiver(self._digitiser, tuning.reception)
            video = Demodulated(samples, receiver)
            cut, fields, places = self._composite.cut_lines(video, position * self._factor, frames)
            refine = self._refine_fm if tuning.reception.modulation == "fm" else self._refine_am
            tuning, settled = refine(samples, receiver, fields, tuning)
            if settled:
                break
        self._tuning = tuning
        consumed = len(samples) if cut.consumed >= len(video) else cut.consumed // self._factor
        return Cut(self._snapshot(samples[:consumed], video, cut.snapshot, places, tuning), consumed)

    def _refine_am(
        self, samples: Array, receiver: Receiver, fields: Fields, tuning: _Tuning
    ) -> tuple[_Tuning, bool]:
        blanking = Blanking(samples, receiver, fields)
        if tuning.found["nominal_spacing"] is None:
            blanking.require_amplitude_modulation()
        carrier, carrier_error = blanking.frequency()
        flaws, before = blanking.flaws_left(), tuning.reception
        more_dc, more_image = flaws.significant() if flaws else (0j, 0j)
        # Even a change too small to cut again for improves the snapshot.
        dc = complex(*before.dc) + (flaws.dc if flaws else 0)
        image = complex(*before.image) + more_image
        if abs(image) > _LARGEST_IMAGE:
            raise NoSignalError("the vision carrier has a mirror image as if I or Q were missing")
        settled = not more_dc and not more_image and abs(carrier - before.carrier) < _CARRIER_TOLERANCE
        found = {"carrier_error": carrier_error, "dc_known": flaws is not None}
        parts = {"dc": (dc.real, dc.imag), "image": (image.real, image.imag)}
        return tuning.corrected(found, carrier=carrier, **parts), settled

    def _refine_fm(
        self, samples: Array, _: Receiver, fields: Fields, tuning: _Tuning
    ) -> tuple[_Tuning, bool]:
        flat = Receiver(self._digitiser, tuning.corrected({}, emphasis=None).reception)
        emphasis = fm.find_emphasis(Demodulated(samples, flat), fields)
        return tuning.corrected({}, emphasis=emphasis), emphasis == tuning.reception.emphasis

    def _snapshot(
        self,
        samples: Array,
        video: Demodulated,
        composite: Snapshot,
        places: dict[str, Ints],
        tuning: _Tuning,
    ) -> Snapshot:
        arrays = {name: array for name, array in composite.arrays.items() if name not in places}
        widths = {name: composite.arrays[name].shape[1] for name in places}
        for name, firsts in places.items():
            arrays[name + IQ_SUFFIX] = video.evidence(firsts, widths[name])
            arrays[name + PLACE_SUFFIX] = firsts.astype(np.int64)
        nominal, receiver = tuning.found.get("nominal_spacing"), Receiver(self._digitiser, tuning.reception)
        detail = OffAirDetail(
            version=VERSION,
            reception=tuning.reception,
            margin=video.margin,
            widths=widths,
            video=composite.header.detail,
            sound=nominal and follow_sound(samples, receiver, nominal),
            **tuning.found,
        )
        header = Header(
            kind="off-air",
            system=self._options.system or _system(composite, receiver),
            frames=composite.header.frames,
            digitiser=self._digitiser,
            detail=detail.model_dump(mode="json"),
        )
        return Snapshot(header, arrays)


def _system(composite: Snapshot, receiver: Receiver) -> str:
    """Whatever looks like a burst beyond the radio's band is an alias, so the usual system is assumed."""
    system = SYSTEMS[str(composite.header.system)]
    if system.subcarrier_hz + SIDEBANDS <= receiver.radio_passed:
        return system.name
    if system.raster.lines == 525:
        return "ntsc"
    is_system_l = receiver.reception.modulation == "am" and not composite.header.detail["inverted"]
    return "secam" if is_system_l else "pal"
