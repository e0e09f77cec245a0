"""Out-of-service measurements, on full-field signals. White is the bar, or without one 7/3 (10/4) of sync."""

from dataclasses import replace

from vitsmon.schemas.catalogue import composite, mac
from vitsmon.schemas.catalogue.entry import Measurement as M  # noqa: N817

BAR_COLOURS = ("white", "yellow", "cyan", "green", "magenta", "red", "blue", "black")
AT_PICTURE_LEVEL = ("luma_nonlinearity", "diff_gain_pp", "diff_phase_pp")
PULSES = range(1, 10)

_OTHERS = {entry.name: entry for entry in (*mac.MEASUREMENTS, *composite.MEASUREMENTS)}
_LONG_TIME = "BT.1439 Part 2 §3.4.1.1"
_RESPONSE = "BT.1439 Part 2 §3.4.3"
_ACCEPTANCE = "BT.1439 Annex 4 §3"
_MATCH = "BT.1439 Part 2 §2.2"

# fmt: off
MEASUREMENTS: tuple[M, ...] = (
    M("picture_level", "Picture level", "%", "Mean of the middle of the picture lines, of white",
      "BT.1439 Part 1 §1", "local", "either", None, 1),
    M("dc_component", "DC component", "mV", "Blanking level against 0 V; needs a DC-coupled digitiser",
      "BT.1439 Part 2 §2.3", "difference", "either", 0.0, 1),
    M("field_time_distortion", "Field-time distortion", "%",
      "Largest departure of the field bar from its centre, leaving out 250 µs at each end",
      "BT.1439 Part 2 §3.4.1.2", "excess", "higher"),
    M("long_time_distortion", "Long-time distortion", "%",
      "Largest departure of blanking from its final level after a step in picture level, of white",
      _LONG_TIME, "excess", "higher"),
    M("long_time_overshoot", "Long-time overshoot", "%", "Largest swing of blanking past that final level",
      _LONG_TIME, "excess", "higher"),
    M("long_time_settling", "Long-time settling", "s", "Time until blanking stays within 1 % of white of it",
      _LONG_TIME, "excess", "higher"),
    M("long_time_slope", "Long-time slope", "%/s", "Slope of blanking over the first five fields",
      _LONG_TIME, "excess", "higher", 0.0, 1),
    *(M(f"{name}_{level}_apl", f"{_OTHERS[name].title}, {level} picture level", _OTHERS[name].unit,
        f"`{name}` on the frames whose picture level is {bound}", "BT.1439 Part 2 §3.3.1", "excess", "higher")
      for level, bound in (("low", "under 25 %"), ("high", "over 75 %")) for name in AT_PICTURE_LEVEL),
    *(M(f"bars_{colour}_luma", f"{colour.title()} bar luminance", "%", "Minus its nominal value, of white",
        "BT.471", "difference", "either") for colour in BAR_COLOURS),
    *(M(f"bars_{colour}_chroma", f"{colour.title()} bar chroma", "%", "Against its nominal amplitude",
        "BT.471", "ratio", "either") for colour in BAR_COLOURS[1:-1]),
    *(M(f"bars_{colour}_phase", f"{colour.title()} bar phase", "°",
        "Minus its nominal phase against the burst; PAL lines are averaged as a decoder would",
        "BT.471", "difference", "either") for colour in BAR_COLOURS[1:-1]),
    *(M(f"multipulse_gain_{n}", f"Multipulse {n} gain", "dB", "Its modulated part against its luminance",
        _RESPONSE, "difference", "either") for n in PULSES),
    *(M(f"multipulse_delay_{n}", f"Multipulse {n} delay", "ns", "Group delay at its frequency, likewise",
        _RESPONSE, "difference", "either", 0.0, 1) for n in PULSES),
    *(replace(_OTHERS[f"amplitude_response_{mhz}mhz"], definition="From sin x/x, against 0.3 MHz",
              clause=_RESPONSE) for mhz in range(1, 6)),
    *(replace(_OTHERS[f"group_delay_{mhz}mhz"], definition="From sin x/x, against 1 MHz", clause=_RESPONSE)
      for mhz in range(2, 6)),
    M("eye_pattern_height", "Eye pattern height", "%", "As the teletext eye, on the 5.72 Mbit/s pattern",
      "J.67 §1.4.3.3", "ratio", "lower", 100.0, 1),
    M("eye_pattern_width", "Eye pattern width", "%", "Likewise", "J.67 §1.4.3.3", "ratio", "lower", 100.0, 1),
    M("k_t", "K-T", "%", "25 × abs(y B/P − 1) for the T pulse behind an ideal low-pass filter at 1/2T",
      "BT.1439 Annex 4 §2.3", "excess", "higher"),
    M("k1", "K1", "%", "Echoes of the 2T response, from the T pulse", _ACCEPTANCE, "excess", "higher"),
    M("k2", "K2", "%", "Its pulse/bar ratio", _ACCEPTANCE, "excess", "higher"),
    M("k3", "K3", "%", "Pulse/bar ratio of the filtered impulse response", _ACCEPTANCE, "excess", "higher"),
    M("k4", "K4", "%", "Summed size of the 16 nearest echoes", _ACCEPTANCE, "excess", "higher"),
    M("return_loss", "Return loss", "dB", "Incident over reflected, in the worst 250 kHz band up to 5 MHz",
      _MATCH, "local", "lower", None, 1),
    M("return_loss_low_frequency", "Return loss, low frequency", "dB", "The same from 10 to 250 kHz",
      _MATCH, "local", "lower", None, 1),
)
# fmt: on
