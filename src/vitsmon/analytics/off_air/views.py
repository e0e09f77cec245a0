"""The instrument views of an off-air snapshot."""

import numpy as np

from vitsmon.analytics.composite.drawing import curve_view, trace
from vitsmon.analytics.composite.views import bench_views
from vitsmon.analytics.off_air.band import TOO_NARROW
from vitsmon.analytics.off_air.readings import measure_received
from vitsmon.analytics.off_air.received import Received
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.view import View
from vitsmon.signals.off_air.filters import RADIO_FLAT, taper

_NEEDS = {
    "pulse": "k_2t",
    "response": "k_2t",
    "group-delay": "k_2t",
    "vectorscope": "diff_phase_pp",
    "eye": "teletext_eye_height",
}
"""Views that would show the radio's own band limit as a fault, and the reading that says when."""
_RANGE = 100.0


def views(snapshot: Snapshot) -> list[View]:
    received = Received(snapshot)
    bench = measure_received(received)
    found = [_spectrum(received)]
    if curve := bench.sheet.profiles.get("carrier_phase"):
        points = trace("ICPM", np.arange(len(curve)), np.array(curve), "line-points")
        found.append(
            curve_view("icpm", "Incidental carrier phase", "tread (0 is blanking)", "°", points, 1.0)
        )
    narrow = {name for name, reason in bench.sheet.reasons.items() if TOO_NARROW in reason}
    return found + [view for view in bench_views(bench) if _NEEDS.get(view.id) not in narrow]


def _spectrum(received: Received) -> View:
    rows, receiver = received.rows.tuned, received.receiver
    power = (np.abs(np.fft.fft(rows * taper(rows.shape[1])).astype(complex)) ** 2).mean(axis=0)
    mhz = receiver.frequencies(len(power)) / 1e6
    order = np.argsort(mhz)
    decibels = 10 * np.log10(power / (power.max() + 1e-30) + 1e-12)
    traces = [trace("Received", mhz[order], decibels[order])]
    for side in (-1, 1):
        edge = (side * RADIO_FLAT * receiver.rate - receiver.offset) / 1e6
        traces.append(
            trace("Radio's flat band", np.array([edge, edge + 1e-3]), np.array([-_RANGE, 0]), "mask")
        )
    centre = "the tuned frequency" if received.reception.modulation == "fm" else "the vision carrier"
    return View(
        id="rf-spectrum",
        title="RF spectrum of the lines kept",
        x_label=f"MHz from {centre}",
        y_label="dB",
        traces=traces,
        y_range=(-_RANGE, 5.0),
    )
