import numpy as np
import pytest

import vitsmon
from tests.support.composite import RATE, measure, noisy, values, video, with_lines
from vitsmon.schemas.testline import Layout
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.fullfield import full_field_signals
from vitsmon.signals.testlines import TEST_LINES, element

ITU = {17: "itu-17", 18: "itu-18", 330: "itu-330", 331: "itu-331"}
AMERICAN = {
    17: "ntc7-composite",
    19: "virs",
    280: "ntc7-combination",
    18: "fcc-multiburst",
    281: "fcc-composite",
}


def named(report):
    return {line: name for line, name in report.test_lines.items() if name != "quiet"}


def signal(name, variant=0):
    return [each for each in TEST_LINES if each.name == name][variant]


def changed(layout, change):
    elements = (change(each) for each in layout.elements)
    return Layout(name=layout.name, elements=tuple(each for each in elements if each))


@pytest.mark.parametrize(("system", "lines"), [("pal", ITU), ("ntsc", AMERICAN)])
@pytest.mark.parametrize(
    "faults",
    [
        {"chroma_gain": -35, "nonlinearity": -25},
        {"roll_off": -8, "echo": 15},
        {"tilt": -10, "chroma_delay": 250},
    ],
    ids=str,
)
def test_recognition_survives_heavy_distortion_in_one_noisy_frame(system, lines, faults):
    volts = noisy(video(system, lines=lines, **faults), system, 30)
    assert named(measure(volts[: len(volts) // 4])) == lines


def test_crushed_whites_are_reported_not_missed():
    read = values(measure(np.minimum(video("pal", options={"colour": False}), 0.57)))
    assert read["luma_nonlinearity"] == pytest.approx(100 * (1 - 10 / 140), abs=1)


def test_a_line_that_changes_in_a_long_capture_is_recognised_afresh():
    swapped = video("pal", lines={17: "itu-330", 330: "itu-17"})
    codes = np.concatenate([np.tile(to_codes(volts, "s16", 2), 2) for volts in (video("pal"), swapped)])
    series = vitsmon.measure_every(codes, 0.16, rate=RATE)
    assert [report.test_lines[17] for _, report in series] == ["itu-17", "itu-17", "itu-330", "itu-330"]


def test_signals_are_found_on_any_line():
    lines = {6: "itu-330", 13: "itu-18", 319: "itu-17", 335: "itu-331"}
    assert named(measure(video("pal", lines=lines, options={"test_lines": False}))) == lines


@pytest.mark.parametrize("shift", [-1.0, 1.0])
def test_moved_elements_and_short_packets_give_no_false_distortion(shift):
    def move(each):
        end = each.end + shift - 1.2 * (each.kind == "packet")
        return each.moved(each.start + shift, min(end, 62.3))

    read = values(
        measure(with_lines("pal", {line: changed(signal(name), move) for line, name in ITU.items()}))
    )
    for name in ("diff_gain_pp", "diff_phase_pp", "luma_nonlinearity", "bar_tilt", "chroma_nonlinear_gain"):
        assert read[name] == pytest.approx(0, abs=0.1), name
    assert [read[f"multiburst_{n}"] for n in range(1, 7)] == pytest.approx([0] * 6, abs=0.03)


def test_a_missing_packet_is_named_and_the_rest_are_read():
    report = measure(
        noisy(with_lines("pal", {18: changed(signal("itu-18"), lambda e: e.mhz != 4.8 and e)}), "pal", 40)
    )
    assert "4.8 MHz packet is missing" in report.unavailable["multiburst_5"]
    assert values(report)["multiburst_6"] == pytest.approx(0, abs=0.2)


def test_other_packet_frequencies_and_a_short_subcarrier():
    detuned = changed(
        signal("itu-18", 1), lambda e: e.model_copy(update={"mhz": 5.65}) if e.mhz == 5.8 else e
    )
    short = changed(signal("itu-330"), lambda e: e.moved(30, 56) if e.kind == "subcarrier" else e)
    report = measure(with_lines("pal", {18: detuned, 330: short}))
    assert [values(report)[f"multiburst_{n}"] for n in (2, 3, 6)] == pytest.approx([0] * 3, abs=0.03)
    assert report.profiles["diff_gain"] == pytest.approx([0] * 5, abs=0.05)


def test_the_chroma_bar_gives_intermodulation_but_no_chroma_nonlinearity():
    report = measure(with_lines("pal", {331: signal("itu-331", 1)}))
    assert "chroma bar" in report.unavailable["chroma_nonlinear_gain"]
    assert values(report)["chroma_luma_intermod"] == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize(
    ("system", "count", "numbers"), [("pal", 625, range(7, 17)), ("ntsc", 525, range(10, 17))]
)
def test_data_picture_and_other_signals_are_not_test_lines(system, count, numbers):
    random = np.random.default_rng(5)
    others = {each.name: each for each in full_field_signals(count)}
    layouts = [others[name] for name in ("colour-bars", "modulated-staircase-5", "ramp", "multipulse-100")]
    layouts += [others[name] for name in ("pulse-and-bar", "staircase-10", "sin-x-over-x")]
    layouts += [Layout(name="grey", elements=(element("level", 12, 62, 0.5),))]
    for width in (1, 2, 2, 4, 6, 6):
        cells = [
            element("level", t, t + width, random.choice([0, 0.7, 1])) for t in range(12, 62 - width, width)
        ]
        layouts.append(Layout(name="data", elements=tuple(cells[:48])))
    free = [*numbers, *(number + count // 2 + 1 for number in numbers)]
    report = measure(noisy(with_lines(system, dict(zip(free, layouts, strict=False))), system, 45))
    assert not set(named(report)) & set(free)


def test_a_test_line_in_the_picture_is_not_listed_as_an_insertion_line():
    report = measure(video("pal", "itu-17", options={"test_lines": False}))
    assert named(report) == {}
    assert values(report)["pulse_bar_ratio"] == pytest.approx(100, abs=0.3)


VARIANT = """
[pins]
17 = "ignore"
21 = "quiet"

[[signals]]
name = "national"
lines = 625
elements = [
  { kind = "pulse", start = 13.8, end = 14.2 },
  { kind = "blanking", start = 17, end = 19, level = 0 },
  { kind = "bar", start = 22, end = 34 },
  { kind = "chroma-pulse", start = 48, end = 52 },
]
"""


def test_a_national_variant_is_described_in_a_file(tmp_path):
    from vitsmon.signals.lineplan import load_line_plan

    path = tmp_path / "lines.toml"
    path.write_text(VARIANT, encoding="utf-16")
    volts = with_lines("pal", {14: load_line_plan(path).signals[0]})
    assert 14 not in measure(volts).test_lines
    report = measure(volts, lines=path)
    assert (report.test_lines[14], report.test_lines[21], 17 in report.test_lines) == (
        "national",
        "quiet",
        False,
    )
    assert values(report)["chroma_luma_delay"] == pytest.approx(0, abs=1)


def test_a_pin_finds_a_damaged_line_but_does_not_invent_one(tmp_path):
    path = tmp_path / "lines.toml"
    path.write_text('[pins]\n17 = "ITU-17"\n12 = "itu-18"')
    volts = with_lines("pal", {17: changed(signal("itu-17"), lambda e: e.kind != "pulse" and e)})
    assert 17 not in measure(volts).test_lines
    report = measure(noisy(volts, "pal", 60), lines=path)
    assert report.test_lines[17] == "itu-17" and 12 not in report.test_lines
    assert values(report)["pulse_bar_ratio"] == pytest.approx(100, abs=0.5)  # from line 330


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[pins]\n19 = "itu17"', "did you mean 'itu-17'"),
        ('[pins]\n100 = "quiet"', "not in the vertical interval"),
        ('[pin]\n19 = "quiet"', "did you mean 'pins'"),
        ("version = 2", "version"),
        (VARIANT.replace("end = 34", "end = 22,5"), "TOML"),
        (VARIANT.replace("end = 34", "end = 20"), "must end at least"),
    ],
)
def test_a_bad_lines_file_names_the_cause(tmp_path, text, message):
    (tmp_path / "lines.toml").write_text(text)
    with pytest.raises(vitsmon.VitsmonError, match=message):
        measure(np.zeros(1000), lines=tmp_path / "lines.toml")
