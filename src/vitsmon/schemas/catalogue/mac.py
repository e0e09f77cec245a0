"""Measurements of D2-MAC, D-MAC and HD-MAC."""

from dataclasses import replace

from vitsmon.schemas.catalogue import composite
from vitsmon.schemas.catalogue.entry import Measurement as M  # noqa: N817


def _j67(clause: str) -> str:
    return f"J.67 §{clause}"


def _shared(name: str, definition: str, clause: str) -> M:
    entry = next(each for each in composite.MEASUREMENTS if each.name == name)
    return replace(entry, definition=definition, clause=_j67(clause))


# fmt: off
_STREAM = (
    M("code_violation_ratio", "Code violation ratio", "1", "Duobinary code violations per bit",
      _j67("1.4.3.1"), "errors", "higher"),
    M("ber", "Bit error ratio", "1",
      "From the code violations. With none it is 0, and the uncertainty is the upper bound",
      _j67("1.4.3.1"), "errors", "higher"),
    M("eye_height", "Eye height", "%",
      "The smaller eye's opening at the best instant, against the spacing of the mean levels",
      _j67("1.4.3.3"), "ratio", "lower", 100.0, 1),
    M("eye_width", "Eye width", "%", "Part of a bit period in which both eyes are open",
      _j67("1.4.3.3"), "ratio", "lower", None, 1),
    M("decoding_margin", "Decoding margin", "dB",
      "How far the noise on the data may rise before the bit error ratio is 10⁻⁴; negative beyond that",
      _j67("1.4.3.2"), "noise", "lower", None, 1),
    M("equivalent_degradation", "Equivalent degradation", "dB",
      "S/N that the data needs for a bit error ratio of 10⁻⁴, less what undistorted data needs",
      _j67("2.3.2.2"), "excess", "higher"),
)

MEASUREMENTS: tuple[M, ...] = (
    *_STREAM[:2],
    M("ber_sync", "Bit error ratio, sync words", "1", "Wrong bits in the line and frame sync words",
      _j67("1.4.3.1"), "errors", "higher"),
    M("ber_golay", "Bit error ratio, packet headers", "1", "Bits that the headers' Golay code corrects",
      _j67("1.4.3.1"), "errors", "higher"),
    *_STREAM[2:],
    M("best_sampling_phase", "Best sampling phase", "UI",
      "Instant of the widest opening against the recovered clock; positive when later",
      _j67("1.4.3.3"), "local", "either"),
    M("best_threshold_upper", "Best upper threshold", "%",
      "Middle of the upper eye above the centre level, against the mean spacing of the levels",
      _j67("1.4.3.3"), "local", "either", 50.0, 1),
    M("best_threshold_lower", "Best lower threshold", "%", "Middle of the lower eye, likewise",
      _j67("1.4.3.3"), "local", "either", -50.0, 1),
    M("data_jitter", "Data jitter", "UI",
      "Peak-to-peak departure of the data bursts from a steady clock, up to half the line rate",
      _j67("2.3.2.4"), "excess", "higher", 0.0, 3),
    M("video_level", "Video level", "mV", "White minus black on line 624",
      _j67("2.3.1.1"), "ratio", "either", 1000.0, 1),
    _shared("snr_unweighted",
            "Video level over RMS noise on the line 623 ramp, 200 kHz to 8.4 MHz (HD-MAC: 10.125 MHz)",
            "1.4.2.2"),
    _shared("snr_weighted",
            "The same after the unified weighting scaled 3:2, τ = 163 ns (HD-MAC: the Annex C filters)",
            "1.2.1.2.3.1"),
    _shared("snr_low_frequency", "Video level over RMS noise from 25 Hz to 7.8 kHz", "1.4.2.1"),
    M("clamp_noise", "S/N, clamp", "dB",
      "Video level over the RMS error that clamping each line on its clamp period leaves in the picture",
      _j67("2.3.1.4"), "noise", "lower", None, 1),
    _shared("pulse_bar_ratio", "Mean of the two pulses on line 312 against its bar", "2.3.1.6.1"),
    M("dynamic_nonlinearity", "Dynamic non-linearity", "%",
      "Line 312: the pulse towards white minus the pulse towards black, against the bar",
      _j67("1.4.2.3"), "difference", "either"),
    M("static_nonlinearity", "Static non-linearity", "%",
      "NL1: (largest − smallest slope) / largest, of a cubic fitted to both polarities of the ramp",
      _j67("2.3.1.6.2"), "excess", "higher"),
    M("static_nonlinearity_quadratic", "Static non-linearity, quadratic", "%",
      "NL2: a₂/a₁ of that cubic, with x from −0.5 to 0.5", _j67("2.3.1.6.2"), "difference", "either"),
    M("static_nonlinearity_cubic", "Static non-linearity, cubic", "%", "NL3: a₃/a₁, likewise",
      _j67("2.3.1.6.2"), "difference", "either"),
    *(M(f"amplitude_response_{mhz}mhz", f"Amplitude response, {mhz} MHz", "dB",
        "From the complex sweep on line 624, against the video level",
        _j67("1.4.2.5"), "difference", "either") for mhz in range(1, 9)),
    *(M(f"group_delay_{mhz}mhz", f"Group delay, {mhz} MHz", "ns", "From the same sweep, against 1 MHz",
        _j67("1.4.2.5"), "difference", "either", 0.0, 1) for mhz in range(2, 9)),
    M("impulse_distortion", "Impulse distortion", "%",
      "HD-MAC: D, the summed errors of the impulse response's samples, all with the weight 1",
      _j67("2.3.1.7"), "excess", "higher"),
    M("step_overshoot", "Step overshoot", "%",
      "HD-MAC: largest excursion beyond either level within 1 µs of the full step on line 312",
      _j67("2.3.1.8"), "excess", "higher"),
    *(replace(each, name=f"datv_{each.name}", title=f"{each.title}, DATV", clause=_j67("2.3.2"),
              definition=f"HD-MAC: `{each.name}` of the 20.25 Mbit/s data in the field interval")
      for each in _STREAM),
)
# fmt: on
