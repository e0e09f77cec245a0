"""Stored and malformed snapshots, and the views of good ones."""

from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.mac import CLOCK, FRAME, cut, expect, filtered, hacktv, made, noise
from vitsmon.analytics.analyse import analyse, views
from vitsmon.schemas import codec
from vitsmon.schemas.errors import SnapshotError
from vitsmon.schemas.snapshot import Snapshot

FIXTURE = Path(__file__).parents[2] / "fixtures" / "v1" / "mac.vsnp"


@cache
def stored():
    """Two frames of HD-MAC at 0.9 of the nominal level, inverted, as 8-bit samples at 27 MS/s."""
    return codec.decode(FIXTURE.read_bytes())


def test_a_version_1_snapshot_is_still_measured():
    report = analyse(stored())
    assert (report.system, report.frames, report.test_lines[312]) == ("hd-mac", 2, "j67-1-hd")
    expect(report, 0, ber=0, ber_golay=0, datv_ber=0)
    expect(report, 6, video_level=900)
    expect(report, 0.1, amplitude_response_4mhz=0)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"version": 2}, "upgrade vitsmon"), ({"first_line": 0}, "first_line"), ({"clock": 2.0}, "'bursts'")],
)
def test_a_detail_that_does_not_fit_is_refused(change, words):
    with pytest.raises(SnapshotError, match=words):
        analyse(stored().stamped(detail=stored().header.detail | change))


def test_a_missing_array_is_named():
    arrays = {name: array for name, array in stored().arrays.items() if name != "levels"}
    with pytest.raises(SnapshotError, match="no array 'levels'"):
        analyse(Snapshot(stored().header, arrays))


DAMAGE = {
    "flatten": np.ravel,
    "shorten": lambda array: array[: len(array) // 2],
    "empty": lambda array: array[:0],
    "zero": np.zeros_like,
    "reverse": lambda array: array[::-1],
    "mirror": lambda array: array[..., ::-1],
    "nan": lambda array: np.full(array.shape, np.nan),
    "huge": lambda array: array * 1e7,
    "tiny": lambda array: array * 1e-25,
    "random": lambda array: np.random.default_rng(0).integers(0, 255, array.shape).astype(array.dtype),
}
ARRAYS = ("bursts", "burst_origins", "lines", "line_origins", "line_places", "levels", "field_data")


@pytest.mark.filterwarnings("error")
@settings(max_examples=30)
@given(st.dictionaries(st.sampled_from(ARRAYS), st.sampled_from(list(DAMAGE)), min_size=1, max_size=2))
def test_damaged_arrays_are_refused_or_measured_but_never_crash(damage):
    arrays = {**stored().arrays, **{name: DAMAGE[how](stored().arrays[name]) for name, how in damage.items()}}
    with suppress(SnapshotError):
        report = analyse(Snapshot(stored().header, arrays))
        assert not set(report.measurements) & set(report.unavailable)
        assert all(
            np.isfinite(trace.y).all()
            for view in views(Snapshot(stored().header, arrays))
            for trace in view.traces
        )


def test_views_show_the_faults():
    volts = filtered(made("hd-mac"), lambda f: 1.1 - 0.1 * np.exp(-2j * np.pi * f * 3 / CLOCK))
    times = np.arange(4 * FRAME) / CLOCK
    volts = (
        volts
        + noise(4 * FRAME, 1e-3, 10e6)
        + 0.003 * (np.sin(2 * np.pi * 3e6 * times) + np.sin(2 * np.pi * 100 * times))
    )
    shown = {view.id: view for view in views(cut(volts))}
    assert set(shown) == {
        *(
            "eye",
            "datv-eye",
            "response",
            "group-delay",
            "impulse",
            "step",
            "noise-spectrum",
            "low-frequency-spectrum",
        ),
        *(f"line-{number}" for number in (1, 311, 312, 313, 623, 624)),
    }

    def highest(name):
        trace = shown[name].traces[0]
        return trace.x[np.argmax(trace.y)], max(trace.y)

    assert highest("response") == pytest.approx((CLOCK / 6e6, 20 * np.log10(1.2)), abs=0.3)
    assert highest("noise-spectrum")[0] == pytest.approx(3, abs=0.05)
    assert highest("low-frequency-spectrum") == pytest.approx((100, 10 * np.log10(0.003**2 / 2)), abs=0.5)
    assert highest("impulse") == pytest.approx((0, 110), abs=0.3)
    assert highest("step")[1] == pytest.approx(110, abs=0.5)


def test_hacktv_shows_a_three_level_eye_and_its_one_line():
    eye, *others = views(cut(hacktv("d2mac")))
    counts = np.array(eye.density.counts)
    rows = np.flatnonzero(counts[:, counts.shape[1] // 2])
    levels = np.interp(rows + 0.5, (0, len(counts)), eye.density.y_range)
    assert set(np.round(levels, -1)) == {-100, 0, 100}
    assert [view.id for view in others] == ["low-frequency-spectrum", "line-624"]
