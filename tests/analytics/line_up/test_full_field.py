import numpy as np
import pytest

import vitsmon
from tests.support import needs
from tests.support.composite import RATE, hacktv_codes, line_times, measure, noisy, values, video, with_lines
from tests.support.known_faults import eye_with_echo
from vitsmon.schemas.catalogue.line_up import BAR_COLOURS
from vitsmon.schemas.testline import Layout
from vitsmon.signals.bars import Bars
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import filtered
from vitsmon.signals.generator import generate
from vitsmon.signals.pictures import Picture, pictures
from vitsmon.signals.programmes import make_programme
from vitsmon.signals.systems import SYSTEMS

ALONE = {"test_lines": False}
BAR_READINGS = [
    f"bars_{colour}_{part}" for colour in BAR_COLOURS[1:-1] for part in ("luma", "chroma", "phase")
]


def full_field(system, picture, **faults):
    return video(system, picture, options=ALONE, **faults)


def dispersed(volts, db, ns):
    """Gain and group delay that grow with the square of frequency, to these sizes at 4 MHz."""
    return filtered(
        volts,
        RATE,
        lambda f: 10 ** (db / 20 * (f / 4e6) ** 2) * np.exp(-2j * np.pi * f * ns * 1e-9 * (f / 4e6) ** 2 / 3),
    )


def test_bar_values_are_those_that_smpte_170m_tabulates():
    table = {"yellow": (69.0, 62.1, 167.1), "cyan": (56.1, 87.7, 283.5), "red": (28.2, 87.7, 103.5)}
    for colour, expected in table.items():
        luma, chroma = Bars(1.0, 0.75, 0.075).value(colour)
        assert (100 * luma, 200 * abs(chroma), np.angle(chroma, deg=True) % 360) == pytest.approx(
            expected, abs=0.1
        )


@pytest.mark.parametrize(
    ("system", "picture", "kind"),
    [
        ("pal", "bars-100", "100/0/100/0"),
        ("ntsc", "eia-bars", "77/7.5/77/7.5"),
        ("ntsc", "smpte-bars", "77/7.5/77"),
    ],
)
def test_each_kind_of_bars_is_told_and_read(system, picture, kind):
    report = measure(full_field(system, picture, chroma_gain=-20))
    assert any(kind in note for note in report.notes)
    assert [values(report)[name] for name in BAR_READINGS] == pytest.approx([0, -20, 0] * 6, abs=0.15)


@pytest.mark.parametrize("system", ["pal", "ntsc"])
def test_one_wrong_bar(system):
    def change(each):
        wrong = (
            {"level": each.level + 0.02}
            if each.kind == "level"
            else {"level": 1.05 * each.level, "degrees": each.degrees + 4}
        )
        return each.model_copy(update=wrong) if each.start < 33 < each.end else each

    line = pictures(SYSTEMS[system])["bars"].line(0, 0)
    picture = Picture(((1.0, (Layout(name="bars", elements=tuple(map(change, line.elements))),)),))
    read = values(measure(with_lines(system, {}, picture)))
    expected = {"bars_green_luma": 2, "bars_green_chroma": 5, "bars_green_phase": 4}
    assert {name: read[name] for name in BAR_READINGS} == pytest.approx(
        dict.fromkeys(BAR_READINGS, 0) | expected, abs=0.15
    )


@pytest.mark.parametrize("mode", ["pal", "ntsc"])
def test_hacktv_bars_are_nominal(mode):
    codes = hacktv_codes(mode)
    read = values(vitsmon.measure(codes, rate=27e6, format="s16"))
    assert [read[name] for name in BAR_READINGS] == pytest.approx([0] * 18, abs=0.3)


def test_a_hardware_generators_bars_are_nominal():
    read = values(vitsmon.measure(needs.shared("captures/ntsc-generator.composite")))
    assert [read[name] for name in BAR_READINGS if "phase" not in name] == pytest.approx([0] * 12, abs=0.3)
    assert [read[name] for name in BAR_READINGS if "phase" in name] == pytest.approx([0] * 6, abs=1)


@pytest.mark.parametrize(
    ("picture", "centres"),
    [
        ("modulated-staircase-5", np.linspace(0, 1, 6)),
        ("modulated-staircase-10", np.linspace(0, 1, 11)),
        ("modulated-ramp", np.linspace(0.05, 0.95, 10)),
    ],
)
def test_staircases_and_ramps(picture, centres):
    a = -0.04
    read = values(measure(full_field("pal", picture, nonlinearity=200 * a, diff_phase=3)))
    risers = np.diff(centres + a * centres**2)
    assert read["luma_nonlinearity"] == pytest.approx(100 * np.ptp(risers) / risers.max(), abs=0.25)
    assert (read["diff_gain_neg"], read["diff_phase_pos"]) == pytest.approx(
        (8 * centres[-1], 3 * centres[-1]), abs=0.15
    )


@pytest.mark.parametrize("picture", ["staircase-5", "staircase-10", "ramp"])
def test_plain_staircases_and_ramps_are_told_apart_in_noise(picture):
    assert f"The picture carries {picture}." in measure(noisy(full_field("ntsc", picture), "ntsc", 40)).notes


def test_the_modulated_pedestal():
    volts = video("ntsc", "modulated-pedestal", options=ALONE)
    a3 = -0.2  # v + a3 (v − pedestal)³ multiplies a sine of amplitude A by 1 + ¾ a3 A²
    gains = 1 + 0.75 * a3 * (np.array([10, 20, 40]) / 140) ** 2
    read = values(measure(volts + a3 * (volts - 50 / 140) ** 3))
    assert read["chroma_nonlinear_gain"] == pytest.approx(100 * (1 - gains[2] / gains[1]), abs=0.1)


@pytest.mark.parametrize(
    ("system", "picture", "frequencies"),
    [
        ("pal", "multipulse-100", (1, 2, 4, 4.8, 5.8)),
        ("ntsc", "multipulse-70", (1.25, 2, 3, 3.58, 4.1)),
        ("ntsc", "colour-multipulse", np.linspace(2.38, 4.78, 9)),
    ],
)
def test_the_multipulse_gives_gain_and_group_delay(system, picture, frequencies):
    read = values(measure(dispersed(full_field(system, picture), -1, 50)))
    for n, mhz in enumerate(frequencies, 1):
        assert read[f"multipulse_gain_{n}"] == pytest.approx(-((mhz / 4) ** 2), abs=0.05)
        assert read[f"multipulse_delay_{n}"] == pytest.approx(50 * (mhz / 4) ** 2, abs=2)


@pytest.mark.parametrize(("system", "top"), [("pal", 5), ("ntsc", 4)])
def test_sin_x_over_x_gives_gain_and_group_delay(system, top):
    report = measure(dispersed(full_field(system, "sin-x-over-x"), -2, 80))
    for mhz in range(2, top + 1):
        assert values(report)[f"amplitude_response_{mhz}mhz"] == pytest.approx(
            -2 * (mhz**2 - 0.09) / 16, abs=0.04
        )
        assert values(report)[f"group_delay_{mhz}mhz"] == pytest.approx(80 * (mhz**2 - 1) / 16, abs=1.5)
    assert ("amplitude_response_5mhz" in report.unavailable) == (top < 5)


def test_the_eye_pattern_closes_by_an_echo_one_bit_late():
    read = values(measure(full_field("ntsc", "eye-pattern", echo=30, echo_delay=174.6)))
    assert (read["eye_pattern_height"], read["eye_pattern_width"]) == pytest.approx(eye_with_echo(0.3), abs=3)
    assert "eye_pattern_height" not in values(measure(full_field("ntsc", "eye-reference")))


@pytest.mark.parametrize(("echo", "at"), [(0.0, 6), (0.04, 6), (-0.05, -8)])
def test_k_ratings_of_the_t_pulse(echo, at):
    """One echo at a whole number of T is one term of the series, so each rating follows by hand."""
    volts = video("pal", "t-pulse-and-bar", rate=40e6, options=ALONE, echo=100 * echo, echo_delay=100 * at)
    read, size = values(measure(volts, rate=40e6)), 100 * abs(echo)
    expected = {"k_t": size / 4, "k1": size * abs(at) / 8, "k2": size / 4, "k3": size / 6, "k4": size / 20}
    assert {name: read[name] for name in expected} == pytest.approx(expected, abs=0.15)
    assert "k_2t" not in read


@pytest.mark.parametrize("picture", ["field-square-wave", "window"])
def test_field_time_distortion(picture):
    volts = full_field("pal", picture)
    line, _ = line_times(volts, "pal")
    first = np.where(line < 313, 96, 409)  # the bar is 143 lines long
    sagging = np.where(volts > 0.2, volts * (1 - 0.06 * (line - first - 71) / 143), volts)
    read = values(measure(noisy(sagging, "pal", 55)))
    assert read["field_time_distortion"] == pytest.approx(6 * 67.5 / 143, abs=0.15)


def test_long_time_distortion(tmp_path):
    rate, size, decay, hertz = 13_500_000, 0.2, 0.25, 1.5
    low = generate("pal", rate, 4, programme=make_programme("pal", "pedestal-10", test_lines=False))
    high = generate("pal", rate, 4, programme=make_programme("pal", "pedestal-100", test_lines=False))

    def swing(t):
        return size * np.exp(-t / decay) * np.cos(2 * np.pi * hertz * t)

    with (tmp_path / "bounce.raw").open("wb") as file:
        to_codes(low, "s16", 2.4).tofile(file)
        for block in range(19):
            t = (block * len(high) + np.arange(len(high))) / rate
            to_codes(high + 0.7 * swing(t.astype("f4")), "s16", 2.4).tofile(file)
    report = vitsmon.measure(tmp_path / "bounce.raw", rate=rate, format="s16")
    t = np.linspace(0, 3, 30_000)
    truth = {
        "distortion": 100 * size,
        "overshoot": -100 * swing(t).min(),
        "settling": t[abs(swing(t)) > 0.01][-1],
    }
    for name, true in truth.items():
        reading = report.measurements[f"long_time_{name}"]
        assert abs(reading.value - true) <= reading.uncertainty < 0.15 * true, name
    fields = 0.0107 + 0.02 * np.arange(5)
    assert values(report)["long_time_slope"] == pytest.approx(
        -100 * np.polyfit(fields, swing(fields), 1)[0], rel=0.02
    )


def test_nonlinearity_at_low_and_high_picture_level():
    parts = [
        video("pal", "modulated-staircase-5", options=ALONE | {"picture_level": level}, **faults)
        for level, faults in (
            ("low", {"diff_gain": 2, "diff_phase": 1}),
            ("high", {"diff_gain": 7, "diff_phase": 4}),
        )
    ]
    read = values(measure(np.concatenate(parts)))
    names = [
        f"{name}_{level}_apl"
        for level in ("low", "high")
        for name in ("diff_gain_pp", "diff_phase_pp", "luma_nonlinearity")
    ]
    assert [read[name] for name in names] == pytest.approx([2, 1, 0, 7, 4, 0], abs=0.1)


def test_luminance_nonlinearity_of_the_insertion_line_under_a_white_picture():
    report = measure(video("pal", "pedestal-100", nonlinearity=-10))
    assert values(report)["luma_nonlinearity_high_apl"] == pytest.approx(100 * (1 - 0.91 / 0.99), abs=0.1)
    assert "not low" in report.unavailable["luma_nonlinearity_low_apl"]


def test_picture_level_and_dc_component():
    volts = full_field("pal", "pedestal-25")
    for sign in (1, -1):
        read = values(measure(sign * volts + 0.123, "u16"))
        assert (read["picture_level"], read["dc_component"]) == pytest.approx((25, 123), abs=0.2)


@pytest.mark.parametrize("system", ["pal", "ntsc"])
def test_every_pattern_has_lines_within_the_legal_range(system):
    from vitsmon.signals.shapes import render

    t = np.arange(0, 64, 0.02)
    for name, picture in pictures(SYSTEMS[system]).items():
        for _, lines in picture.bands:
            for line in lines:
                luma, chroma = render(line.elements, t)
                assert (luma - abs(chroma)).min() > -0.34 and (luma + abs(chroma)).max() < 1.34, name
