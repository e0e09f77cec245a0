"""Says in words what was received. The words hold no figure that varies, so that blocks' notes merge."""

from vitsmon.analytics.composite.bench import Bench
from vitsmon.analytics.off_air.band import has_colour_band
from vitsmon.analytics.off_air.received import Received

_NAMES = {5.5e6: "B/G", 6.0e6: "I", 6.5e6: "D/K"}


def describe(bench: Bench, received: Received) -> list[str]:
    reception, detail = received.reception, received.detail
    notes = [_fm(received) if reception.modulation == "fm" else _am(bench, received)]
    if reception.mirrored:
        notes.append("The spectrum is mirrored, as when I and Q are swapped; the readings allow for that.")
    if not detail.dc_known:
        notes.append(
            "The carrier is so near the tuned frequency that a DC offset in the radio would add to it and "
            "falsify the carrier levels; tune some kHz away."
        )
    if received.receiver.image_is_on_the_sound:
        notes.append(
            "The radio is tuned half way between vision and sound, where any I/Q imbalance falsifies the "
            "readings; tune 100 kHz away."
        )
    if not has_colour_band(bench, received):
        notes.append("The colour subcarrier is outside the radio's band, so the colour system is assumed.")
    if received.overloaded:
        notes.append("The radio is overloaded: turn its gain down.")
    if received.overdeviated:
        notes.append(
            "The signal swings out of the radio's band, which counts as clipping: raise the sample rate."
        )
    return notes


def _fm(received: Received) -> str:
    lines = received.reception.emphasis
    return f"FM with the {lines}-line pre-emphasis of CCIR 405." if lines else "FM without pre-emphasis."


def _am(bench: Bench, received: Received) -> str:
    spacing, second = received.detail.nominal_spacing, received.detail.second_sound
    negative = bench.video.detail.inverted
    modulation = f"{'negative' if negative else 'positive'} modulation"
    if not negative:
        name = "System L" if spacing in (None, 6.5e6) else "No standard system"
    elif spacing is None:
        name = "System M" if bench.video.raster.lines == 525 else "System unknown"
    else:
        name = f"System {_NAMES.get(spacing, 'M' if bench.video.raster.lines == 525 else 'N')}"
    sound = f"sound at +{spacing / 1e6:.1f} MHz" if spacing else "no sound carrier seen"
    return f"{name}: {modulation}, {sound}{f', and {second}' if second else ''}."
