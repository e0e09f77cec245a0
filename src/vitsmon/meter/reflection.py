"""Return loss from two captures."""

from vitsmon.analytics.line_up import return_loss
from vitsmon.analytics.sheet import Sheet
from vitsmon.meter.captures import Capture, open_any
from vitsmon.probes.detect import cutter_for
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import NoSignalError, VitsmonError
from vitsmon.schemas.report import Report

_FRAMES = 8


def measure_reflection(reflected: Capture, incident: Capture, options: CaptureOptions) -> Report:
    """From the first eight frames of each. Only the incident capture must lock as video."""
    sheet, powers, calibrated, header = Sheet("line-up"), [], set(), None
    for capture in (incident, reflected):
        with open_any(capture, options) as source:
            digitiser, cutter = source.digitiser, cutter_for(source, options)
            codes = source.read(cutter.block_size(_FRAMES))
            if codes.ndim != 1 or len(codes) < 4 * return_loss.SEGMENT_SECONDS * digitiser.rate:
                raise VitsmonError(f"{source.name}: return loss needs at least 40 ms of baseband samples")
            try:
                header = header or cutter.cut(codes, 0, _FRAMES).snapshot.header
            except NoSignalError as error:
                raise NoSignalError(f"{source.name}: {error}") from None
            limits = (source.digitiser.clip_low, source.digitiser.clip_high)
        if sum((codes == limit).mean() for limit in limits if limit is not None) > 0.001:
            raise VitsmonError(f"{source.name} is clipped by the digitiser")
        calibrated.add(digitiser.volts_per_code is not None)
        powers.append(
            return_loss.band_powers(codes.astype("f4") * (digitiser.volts_per_code or 1.0), digitiser.rate)
        )
    if len(calibrated) > 1:
        raise VitsmonError("only one of the two captures is calibrated, so they cannot be compared")
    return_loss.measure_return_loss(sheet, *powers)
    assert header is not None
    return Report(
        system=header.system,
        frames=header.frames,
        measurements=sheet.readings,
        unavailable=sheet.reasons,
        notes=sheet.notes,
    )
