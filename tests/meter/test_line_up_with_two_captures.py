import json

import numpy as np
import pytest

import vitsmon
from tests.support.composite import RATE, noisy, values, video
from tests.support.processes import vitsmon as run
from vitsmon.analytics.analyse import analyse
from vitsmon.meter.captures import measure_capture
from vitsmon.meter.reflection import measure_reflection
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.reference import Reference
from vitsmon.signals.digitise import to_codes
from vitsmon.signals.faults import Faults, distort, filtered, noise

OPTIONS = {"rate": RATE, "format": "s16", "full_scale": 2.4}
OWN_ERRORS = {"diff_gain": 3, "chroma_delay": 20, "echo": 2, "echo_delay": -800, "gain": -1}


def codes(volts):
    return to_codes(volts, "s16", 2.4)


@pytest.fixture(scope="module")
def captures():
    """The generator alone, and through a link that adds −5 % gain at white, 30 ns, an echo and noise."""
    through = video("pal", **OWN_ERRORS | {"diff_gain": 100 * (1.03 * 0.95 - 1), "chroma_delay": 50})
    through = distort(through, RATE, 0.7, Faults(echo=3, echo_delay=1000))
    return codes(noisy(video("pal", **OWN_ERRORS), "pal", 60)), codes(
        noisy(noisy(through, "pal", 60, 1), "pal", 60, 2)
    )


def test_a_reference_takes_out_the_generators_own_errors(captures):
    before, after = captures
    read = values(vitsmon.measure(after, reference=before, **OPTIONS))
    expected = {"diff_gain_neg": 5, "diff_gain_pos": 0, "k_2t": 3, "k_pulse_bar": 0.75}
    assert {name: read[name] for name in expected} == pytest.approx(expected, abs=0.3)
    assert read["bar_amplitude"] == pytest.approx(721, abs=1)
    assert read["snr_unweighted"] == pytest.approx(60 + 20 * np.log10(1.02 * 10 ** (-1 / 20) * 1.03), abs=0.8)


def test_a_saved_reference_travels_in_a_snapshot(captures, tmp_path):
    for name, capture in zip(("before", "after"), captures, strict=True):
        capture.tofile(tmp_path / name)
    options = ["--rate", RATE, "--format", "s16", "--full-scale", 2.4, "--json"]
    assert (
        run("measure", tmp_path / "before", *options, "--save-reference", tmp_path / "own.json").returncode
        == 0
    )
    printed = json.loads(
        run("measure", tmp_path / "after", *options, "--reference", tmp_path / "own.json").stdout
    )
    assert printed["measurements"]["diff_gain_neg"]["value"] == pytest.approx(5, abs=0.3)
    reference = Reference.model_validate_json((tmp_path / "own.json").read_text())
    snapshot = measure_capture(captures[1], CaptureOptions(**OPTIONS)).snapshot.stamped(reference=reference)
    assert values(analyse(codec.decode(codec.encode(snapshot))))["diff_gain_neg"] == pytest.approx(5, abs=0.3)


def test_return_loss_of_a_resistive_and_a_capacitive_mismatch():
    incident, options = video("pal"), CaptureOptions(**OPTIONS)
    hiss = noise(len(incident), RATE, 0.0005, 5e6, 0)
    flat = values(
        measure_reflection(
            codes(np.roll(incident, 54321) * (80 - 75) / (80 + 75) + hiss), codes(incident), options
        )
    )
    assert flat == pytest.approx({"return_loss": 29.83, "return_loss_low_frequency": 29.83}, abs=0.5)

    def reflection(f):  # 75 Ω with 50 pF across it
        return -1j * np.pi * f * 75 * 50e-12 / (1 + 1j * np.pi * f * 75 * 50e-12)

    rising = values(
        measure_reflection(codes(filtered(incident, RATE, reflection) + hiss), codes(incident), options)
    )
    assert rising["return_loss"] == pytest.approx(-20 * np.log10(abs(reflection(4.87e6))), abs=0.5)
    assert (
        "lost in the noise"
        in measure_reflection(codes(hiss), codes(incident), options).unavailable["return_loss"]
    )
