"""The demo's network, and what happens to it when."""

from dataclasses import dataclass

from vitsmon.signals.faults import Faults


@dataclass(frozen=True)
class Station:
    name: str
    upstream: str | None
    link: Faults
    """What the link into the station does to the signal when all is well."""
    system: str = "pal"


STATIONS = (
    Station("studio", None, Faults(snr=66, diff_phase=0.6, chroma_delay=8)),
    Station("city-tower", "studio", Faults(snr=64, gain=-0.04, nonlinearity=0.5)),
    Station("north-relay", "city-tower", Faults(snr=60, gain=0.06, echo=0.4, echo_delay=900)),
    Station("hill-top", "north-relay", Faults(snr=57, gain=-0.08, nonlinearity=-0.6)),
    Station("harbour", "hill-top", Faults(snr=58, gain=0.03, nonlinearity=-0.4)),
    Station("south-relay", "city-tower", Faults(snr=59, gain=0.02, nonlinearity=0.4)),
    Station("lakeside", "south-relay", Faults(snr=57, gain=0.04)),
    Station("satellite", None, Faults(snr=50, gain=-0.1), "d2-mac"),
)

FAULTY, DRIFTING, SILENT = "north-relay", "south-relay", "lakeside"

# Seconds into each round.
DRIFT_BEGINS, DRIFT_LEVELS_OFF, DRIFT_MENDED = 15, 115, 480
FAULT_BEGINS, FAULT_MENDED = 30, 360
SILENCE_BEGINS, SILENCE_ENDS = 45, 300
ROUND = 600

COMPRESSION = -14.0
"""% by which the faulty amplifier's slope falls towards white."""

DRIFT_DB = -0.58
"""Most of the way to the caution limit."""

NARRATION = (
    (DRIFT_BEGINS, f"The link into {DRIFTING} begins to lose gain, slowly."),
    (FAULT_BEGINS, f"An amplifier on the link into {FAULTY} begins to compress."),
    (SILENCE_BEGINS, f"The probe at {SILENT} is switched off."),
    (SILENCE_ENDS, f"The probe at {SILENT} is switched on again."),
    (FAULT_MENDED, f"The amplifier before {FAULTY} is replaced."),
    (DRIFT_MENDED, f"The link into {DRIFTING} is lined up again. All is well until the story repeats."),
)


@dataclass
class Story:
    """Its clock is driven by the drifting station's samples, so on a busy machine it slows with them."""

    seconds: float = 0.0

    def is_compressing(self) -> bool:
        return FAULT_BEGINS <= self.seconds % ROUND < FAULT_MENDED

    def is_silent(self, station: str) -> bool:
        return station == SILENT and SILENCE_BEGINS <= self.seconds % ROUND < SILENCE_ENDS

    def drift_db(self) -> float:
        now = self.seconds % ROUND
        if not DRIFT_BEGINS <= now < DRIFT_MENDED:
            return 0.0
        return DRIFT_DB * min((now - DRIFT_BEGINS) / (DRIFT_LEVELS_OFF - DRIFT_BEGINS), 1.0)


def narration(after: float, until: float) -> list[str]:
    """What happens between two readings of the story's clock."""
    return [text for at, text in NARRATION if (after - at) // ROUND < (until - at) // ROUND]
