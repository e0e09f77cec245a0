"""Waveform views of a digital snapshot: each component as received, over the signal as sent."""

import numpy as np

from vitsmon.analytics.digital.census import Census
from vitsmon.analytics.digital.check import check
from vitsmon.schemas.digital import COMPONENTS, WIDTH
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.view import Trace, View


def views(snapshot: Snapshot) -> list[View]:
    census = Census.of(snapshot)
    lit = len(census.lit.codes) > 0
    line = (census.lit if lit else census.black).typical_line()
    pattern = check(snapshot).pattern if lit else None
    found = []
    for name, part in COMPONENTS.items():
        places = np.arange(1.0, WIDTH + 1, 1 if name == "Y" else 2).tolist()
        traces = [Trace(label="Received", x=places, y=line[part].round(2).tolist())]
        if pattern:
            traces.append(Trace(label="Sent", x=places, y=pattern.line[part].tolist(), style="mask"))
        found.append(
            View(
                id=f"digital-{name.lower()}",
                title=f"{name}, {pattern.name}" if pattern else name,
                x_label="Sample",
                y_label="Code",
                traces=traces,
                y_range=(0, 255),
            )
        )
    return found
