"""The radiated systems of ITU-R BT.470 Table 3. Frequencies are in Hz from the vision carrier."""

from dataclasses import dataclass

VESTIGE = 0.75e6
"""Every system sends both sidebands in full up to here."""


@dataclass(frozen=True)
class Standard:
    name: str
    sound: float
    bandwidth: float
    sync: float
    """Of the peak carrier, as `white` is."""
    white: float
    sound_ratio: float
    """A usual one, in dB."""


STANDARDS = {
    standard.name: standard
    for standard in (
        Standard("m/n", 4.5e6, 4.2e6, 1.0, 0.125, -10.0),
        Standard("b/g", 5.5e6, 5.0e6, 1.0, 0.125, -13.0),
        Standard("i", 6.0e6, 5.5e6, 1.0, 0.20, -10.0),
        Standard("d/k", 6.5e6, 6.0e6, 1.0, 0.125, -10.0),
        Standard("l", 6.5e6, 6.0e6, 0.0, 1.0, -10.0),
    )
}
BANDWIDTHS = {standard.sound: standard.bandwidth for standard in STANDARDS.values()}
"""Of the video, by the place of the sound carrier."""

USUAL_STANDARD = {"pal": "b/g", "secam": "d/k", "ntsc": "m/n", "pal-m": "m/n", "pal-n": "m/n"}
