"""What format 1 stored must keep opening, and a snapshot that lies must not get through."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vitsmon.analytics.analyse import analyse, views
from vitsmon.schemas import codec
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.reference import load_reference
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.signals.lineplan import load_line_plan

FIXTURES = Path(__file__).parents[2] / "fixtures/v1"
# Two PAL frames from `vitsmon generate --diff-phase 5 --chroma-delay 40 --snr 48 --format u8`.
STORED = codec.decode((FIXTURES / "composite.vsnp").read_bytes())


def test_a_format_1_snapshot_gives_the_faults_it_was_made_with():
    report = analyse(STORED)
    assert (report.system, report.test_lines[17]) == ("pal", "itu-17")
    for name, true in {
        "bar_amplitude": 700,
        "diff_phase_pp": 5,
        "chroma_luma_delay": 40,
        "bars_red_luma": 0,
    }.items():
        assert abs(report.measurements[name].value - true) < report.measurements[name].uncertainty
    assert {"line-17", "pulse", "diff-phase", "multiburst", "vectorscope", "noise-spectrum"} <= {
        v.id for v in views(STORED)
    }


def test_a_format_1_reference_and_lines_file_open():
    report = analyse(STORED.stamped(reference=load_reference(FIXTURES / "reference.json")))
    assert report.measurements["chroma_luma_delay"].value == pytest.approx(0, abs=0.01)
    plan = load_line_plan(FIXTURES / "lines.toml")
    assert (plan.pins[19], plan.signals[0].name) == ("national-17", "national-17")


@given(
    st.sampled_from(sorted(STORED.arrays)), st.sampled_from(["drop", "cut", "flatten", "zero", "huge", "nan"])
)
def test_damaged_arrays_are_refused_or_give_finite_readings(name, damage):
    arrays, array = dict(STORED.arrays), STORED.arrays[name]
    if damage == "drop":
        del arrays[name]
    else:
        changed = {"cut": array[:-1], "flatten": array.reshape(1, 1, -1), "zero": 0 * array}
        arrays[name] = changed.get(damage, np.full(array.shape, 1e30 if damage == "huge" else np.nan))
    try:
        report = analyse(Snapshot(STORED.header, arrays))
    except SnapshotError as error:
        assert "bad composite snapshot" in str(error)
    else:
        assert all(np.isfinite(reading.value) for reading in report.measurements.values())
