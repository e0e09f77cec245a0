"""The stored form of an off-air snapshot, and its views."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.off_air import RATE, assert_reads, cut, transmitted
from vitsmon.analytics.analyse import analyse, views
from vitsmon.schemas.codec import decode
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.snapshot import Snapshot

FIXTURE = Path(__file__).parents[2] / "fixtures" / "v1" / "off-air.vsnp"


@cache
def stored():
    """One frame of system B/G at 8 MS/s, with the carrier at -2.75 MHz and 3° of ICPM."""
    return decode(FIXTURE.read_bytes())


def test_a_version_1_snapshot_still_opens():
    assert_reads(
        analyse(stored()),
        rf_white_level=(12.5, 0.2),
        icpm=(3, 0.3),
        rf_carrier_offset=(-2.75e6, 1),
        rf_sound_ratio=(-13, 0.1),
        multiburst_4=(0, 0.1),
    )


def test_a_later_version_is_refused():
    with pytest.raises(SnapshotError, match=r"version 2 .* upgrade"):
        analyse(stored().stamped(detail=stored().header.detail | {"version": 2}))


@pytest.mark.parametrize("name", ["samples_iq", "samples_at", "lines"])
@pytest.mark.parametrize("harm", [lambda array: array[:-1], lambda array: array[None], lambda _: None])
def test_arrays_that_do_not_fit_are_refused(name, harm):
    arrays = {**stored().arrays, name: harm(stored().arrays[name])}
    with pytest.raises(SnapshotError):
        analyse(Snapshot(stored().header, {key: each for key, each in arrays.items() if each is not None}))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@settings(max_examples=100)
@given(st.data())
def test_any_detail_gives_a_report_or_a_clear_refusal(data):
    detail = stored().header.detail
    values = st.one_of(
        st.sampled_from(["am", "fm", None, True, 0, 1, 525, 1e6, 3e6, 1e7, -3.6e6, 3.3e6, [1e12, 0], {}]),
        st.floats(-1e7, 1e7),
    )
    part = data.draw(st.sampled_from([None, "reception", "sound"]))
    inner = detail[part] if part else detail
    inner = inner | {data.draw(st.sampled_from(sorted(inner))): data.draw(values)}
    try:
        report = analyse(stored().stamped(detail=detail | {part: inner} if part else inner))
    except SnapshotError as error:
        assert "snapshot" in str(error)
    else:
        assert "icpm" in {*report.measurements, *report.unavailable}


def test_the_views_show_the_carriers_where_they_are():
    found = {view.id: view for view in views(stored())}
    assert {"rf-spectrum", "icpm", "line-17", "pulse", "vectorscope"} <= set(found)
    mhz, decibels = (
        np.array(axis) for axis in (found["rf-spectrum"].traces[0].x, found["rf-spectrum"].traces[0].y)
    )
    assert mhz[decibels.argmax()] == pytest.approx(0, abs=0.01)
    assert mhz[np.where(mhz > 1, decibels, -999).argmax()] == pytest.approx(5.5, abs=0.01)
    assert found["icpm"].traces[0].y == pytest.approx(np.linspace(0, 3, 6), abs=0.3)


def test_a_narrow_radio_shows_no_view_of_its_own_roll_off():
    snapshot = cut(transmitted(radio_rate=RATE / 2), RATE / 2)
    assert not {"pulse", "response", "vectorscope"} & {view.id for view in views(snapshot)}
