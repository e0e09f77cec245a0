import codecs
import json
from contextlib import suppress
from pathlib import Path

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.limits import Band, Template, load_template, shipped_templates

FIXTURES = Path(__file__).parents[1] / "fixtures/v1"
CHECKED = {"fcc-broadcast", "fcc-cable", "j63-source", "j63-source-525", "bt470-b-g", "bt470-i"}


@pytest.fixture
def written(tmp_path):
    def load(text, name="mine.toml"):
        (tmp_path / name).write_text(text)
        return load_template(name, tmp_path)

    return load


@pytest.mark.parametrize("name", shipped_templates())
def test_a_shipped_template_says_where_it_comes_from(name):
    template = load_template(name)
    assert template.name == name and template.title and template.source and template.limits
    assert template.checked == (name in CHECKED)
    assert Template.model_validate_json(template.model_dump_json()) == template


@pytest.mark.parametrize(
    ("template", "name", "low", "high"),
    [
        ("fcc-broadcast", "subcarrier_frequency", 3_579_535, 3_579_555),
        ("fcc-broadcast", "black_level", 5, 10),
        ("fcc-cable", "chroma_luma_delay", -170, 170),
        ("bt470-i", "rf_white_level", 18, 22),
        ("j63-source", "bar_amplitude", 693, 707),
        ("tia-250-c-short-haul", "snr_weighted", 67, None),
        ("ntc-7", "pulse_bar_ratio", 94, 106),
        ("default", "ber", None, 1e-3),
    ],
)
def test_shorthand_gives_the_band_that_the_source_states(template, name, low, high):
    assert load_template(template).limits[name].alarm == Band(min=low, max=high)


def test_the_default_alarms_at_j61_and_cautions_at_two_thirds():
    default = load_template("Default").limits
    for name, limit in load_template("j61-625").limits.items():
        if name != "snr_weighted":
            ideal = 100 if name == "pulse_bar_ratio" else 0
            assert default[name].alarm == limit.alarm
            assert default[name].caution.max - ideal == pytest.approx(
                (limit.alarm.max - ideal) * 2 / 3, 0.002
            )


def test_extending_replaces_only_the_bands_that_are_named(written):
    limits = written("""extends = "default"
        [limits]
        diff_gain_pp = { caution = 5 }
        diff_phase_pp = { alarm = 5 }
        k_2t = { alarm = 1 }
        hum = { enabled = false }
        insertion_gain = { against = "baseline", alarm = 0.3 }""").limits
    assert (limits["diff_gain_pp"].caution.max, limits["diff_gain_pp"].alarm.max) == (5, 12)
    assert (limits["diff_phase_pp"].caution.max, limits["diff_phase_pp"].alarm.max) == (4, 5)
    assert limits["k_2t"].caution is None, "an inherited caution beyond the new alarm means nothing"
    assert limits["insertion_gain"].caution is None, "an absolute band is not one against the baseline"
    assert "hum" not in limits and limits["snr_weighted"].alarm.min == 45


def test_a_template_is_checked_only_if_every_limit_is(written):
    assert written('extends = "fcc-cable"').checked
    changed = written('extends = "fcc-cable"\nlimits.hum.alarm = 9')
    assert not changed.checked and changed.limits["diff_gain_pp"].checked
    assert "mine.toml" in changed.source and "76.605" in changed.source
    assert not written('extends = "ntc-7"\nsource = "x"\nchecked = true\nlimits.hum.alarm = 9').checked
    assert changed.digest() != written('extends = "fcc-cable"\nlimits.hum.alarm = 8').digest()


def test_extends_starts_from_the_folder_of_the_file(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "base.toml").write_text("limits.hum.alarm = 1")
    (tmp_path / "site/a.toml").write_text('extends = "../base.toml"')
    assert load_template("site/a.toml", tmp_path).limits["hum"].alarm.max == 1


def test_a_bare_number_against_the_baseline_is_the_change_for_the_worse(written):
    template = written("""[limits]
        snr_weighted = { against = "baseline", alarm = 6 }
        bar_amplitude = { against = "baseline", alarm = 20 }""")
    baseline = {"snr_weighted": 60.0, "bar_amplitude": 690.0}
    assert template.limit("snr_weighted", baseline).alarm == Band(min=54)
    assert template.limit("bar_amplitude", baseline).alarm == Band(min=670, max=710)
    assert template.limit("snr_weighted") is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "limits.dif_gain_pp.alarm = 1",
            "limits.dif_gain_pp: unknown measurement; did you mean 'diff_gain_pp'",
        ),
        ("limits.hum.alram = 1", "limits.hum.alram: unknown key; did you mean 'alarm'"),
        ("[limit.hum]\nalarm = 1", "did you mean 'limits'"),
        ('extends = "defualt"', "did you mean 'default'"),
        ('extends = "mine.toml"', "in a circle"),
        ('extends = "gone.toml"', "cannot read"),
        ("limits.hum = { caution = 5, alarm = 3 }", "caution (at most 5 %) must be tighter than alarm"),
        ('extends = "default"\nlimits.hum.caution = 5', "must be tighter"),
        ("limits.hum.alarm = { min = 2, max = 1 }", "min (2) is above max (1)"),
        ('limits.hum.alarm = "3 %"', "without quotes or unit"),
        ("limits.hum.alarm = true", "write a number"),
        ("limits.hum.alarm = nan", "limits.hum.alarm: write a finite number"),
        ("limits.hum.alarm = 2,5", "with a point"),
        ("limits.hum = 3", "limits.hum: write a table such as { caution = 2, alarm = 3 }"),
        ("limits.insertion_gain.alarm = -1", "cannot be negative"),
        ("limits.bar_amplitude.alarm = 7", "`nominal`"),
        ("[limits.hum]", "give caution, alarm or both"),
        ("checked = true\nlimits.hum.alarm = 1", "must name its source"),
        ("version = 2\nnew_key = 1", "later release"),
        ("", "no limits"),
    ],
)
def test_a_mistake_is_named_with_its_file(written, text, expected):
    with pytest.raises(VitsmonError) as failure:
        written(text)
    assert expected in str(failure.value) and "mine.toml" in str(failure.value)


def test_a_long_line_of_extends_is_refused(tmp_path):
    for index in range(30):
        (tmp_path / f"{index}.toml").write_text(f'extends = "{index + 1}.toml"')
    with pytest.raises(VitsmonError, match="more than 16"):
        load_template(tmp_path / "0.toml")


def test_a_file_from_notepad_reads_the_same(tmp_path):
    text = shipped_templates()["default"].read_text("utf-8").replace("\n", "\r\n")
    (tmp_path / "default.toml").write_bytes(codecs.BOM_UTF16_LE + text.encode("utf-16-le"))
    assert load_template(tmp_path / "default.toml") == load_template("default")


_VALUES = st.recursive(
    st.floats() | st.integers() | st.booleans() | st.sampled_from(["baseline", "x"]),
    lambda inner: st.dictionaries(st.sampled_from(["min", "max"]), inner),
    max_leaves=3,
)
_LIMIT = st.dictionaries(st.sampled_from(["caution", "alarm", "nominal", "against", "enabled"]), _VALUES)


@given(st.dictionaries(st.sampled_from(["hum", "snr_weighted", "insertion_gain", "bar_amplitude"]), _LIMIT))
def test_any_file_is_refused_or_gives_bands_in_order(tmp_path_factory, limits):
    path = tmp_path_factory.getbasetemp() / "any.toml"
    path.write_text(tomli_w.dumps({"extends": "default", "limits": limits}))
    with suppress(VitsmonError):
        for limit in load_template(path).limits.values():
            bands = [band for band in (limit.caution, limit.alarm) if band]
            assert bands and all(
                band.min is None or band.max is None or band.min <= band.max for band in bands
            )


def test_version_1_still_opens():
    written = load_template(FIXTURES / "limits.toml")
    stored = json.loads((FIXTURES / "limits-in-force.json").read_text("utf-8"))
    for template in (written, Template.model_validate(stored)):
        assert template.limit("snr_weighted", {"snr_weighted": 60.0}).alarm == Band(min=54)
        assert template.limits["chroma_luma_delay"].alarm == Band(min=-170, max=170)
    with pytest.raises(ValidationError, match="later release"):
        Template.model_validate({**stored, "version": 2})
