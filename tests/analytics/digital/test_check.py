from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from tests.support.digital import checked, frames_of, snapshot_of, value
from vitsmon.analytics.analyse import analyse, views
from vitsmon.schemas import codec
from vitsmon.schemas.catalogue import GROUPS
from vitsmon.schemas.digital import CB, CR, Y
from vitsmon.schemas.errors import NoSignalError, SnapshotError
from vitsmon.signals.digital import PATTERNS

NAMES = [pattern.name for pattern in PATTERNS]


@pytest.mark.parametrize("signal", NAMES)
def test_a_clean_signal_is_recognised_and_reads_zero(signal):
    result = checked(frames_of(signal))
    assert (result.pattern.name, result.bit_exact, result.findings) == (signal, True, ())
    assert all(reading.value == 0 for reading in result.report.measurements.values())
    listed = [*result.report.measurements, *result.report.unavailable]
    assert sorted(listed) == sorted(entry.name for entry in GROUPS["digital"])


@pytest.mark.parametrize("signal", NAMES)
def test_noise_hides_no_signal_and_is_called_nothing_else(signal):
    frames = frames_of(signal)
    result = checked(frames + np.random.default_rng(1).normal(0, 2, frames.shape))
    assert result.pattern.name == signal
    assert set(result.findings) - {"reserved-codes"} == {"lossy"}
    assert value(result, "residual") == pytest.approx(np.hypot(2, 12**-0.5), rel=0.05)


def test_one_wrong_sample_is_found():
    frames = frames_of("bars-75")
    frames[1, 3, 701] ^= 16
    result = checked(frames)
    assert result.findings == ("stray-errors",)
    assert value(result, "wrong_samples") == pytest.approx(100 / frames.size)
    assert value(result, "peak_error") == 16


@pytest.mark.parametrize("signal", [5, 8, 9, "bars-75"])
@pytest.mark.parametrize(("gain", "offset"), [(0.9, 0), (1, 3), (0.97, -2), (0.7, 10)])
def test_luma_gain_and_offset(signal, gain, offset):
    frames = frames_of(signal).astype(float)
    frames[..., Y] = 16 + offset + gain * (frames[..., Y] - 16)
    result = checked(frames)
    for name, expected in (("gain", 100 * (gain - 1)), ("offset", offset)):
        reading = result.report.measurements[f"digital_luma_{name}"]
        assert reading.value == pytest.approx(expected, abs=reading.uncertainty + 1e-9)
        assert reading.uncertainty < 1.5  # rounding to whole codes is all that limits it
    assert value(result, "chroma_gain") == value(result, "shift") == 0
    assert ("gain" in result.findings, "offset" in result.findings) == (gain != 1, offset != 0)
    assert not {"lossy", "stuck-bits", "crop", "range-conversion"} & set(result.findings)


def test_gain_of_one_chroma_component():
    frames = frames_of("bars-75").astype(float)
    frames[..., CR] = 128 + 1.1 * (frames[..., CR] - 128)
    result = checked(frames)
    assert result.findings == ("gain",)
    assert value(result, "chroma_gain") == pytest.approx(10, abs=0.5)


@pytest.mark.parametrize("signal", [4, 9, "bars-100"])
@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("bit", range(8))
def test_a_stuck_bit_is_named(signal, bit, level):
    result = checked(frames_of(signal) & ~(1 << bit) | level << bit)
    assert value(result, "stuck_bits") == 1
    assert any(f"Bit {bit} " in note and f"stuck at {level}" in note for note in result.report.notes)
    assert set(result.findings) <= {"stuck-bits", "missing-codes", "reserved-codes"}


def test_two_bits_stuck_in_luma_alone():
    frames = frames_of(4)
    frames[..., Y] &= ~0b11
    assert value(checked(frames), "stuck_bits") == 2


def test_missing_codes_are_listed():
    frames = frames_of(4)
    frames[np.isin(frames, (100, 101, 200))] -= 2
    result = checked(frames)
    assert result.findings == ("missing-codes",)
    assert "Missing codes in Y (3): 100–101, 200." in result.report.notes


@pytest.mark.parametrize(("low", "high"), [(16, 235), (1, 200), (16, 254), (2, 253)])
def test_clipping(low, high):
    frames = frames_of(4)
    frames[..., Y] = frames[..., Y].clip(low, high)
    result = checked(frames)
    assert result.findings == ("clipping",)
    assert value(result, "clipped_codes") == (low - 1) + (254 - high)


@pytest.mark.parametrize("signal", [3, 4, 7, 9, 10, 12, "bars-75"])
@pytest.mark.parametrize("shift", [-40, -2, 4])
def test_a_shift_that_brings_in_black(signal, shift):
    pairs = frames_of(signal).reshape(2, -1, 360, 4)
    moved = np.roll(pairs, shift // 2, axis=2)
    moved[:, :, slice(shift // 2) if shift > 0 else slice(shift // 2, None)] = (128, 16, 128, 16)
    result = checked(moved.reshape(2, -1, 1440))
    assert result.findings == ("shift",)
    assert value(result, "shift") == shift


@pytest.mark.parametrize("samples", [-3, -0.25, 0.5, 1])
def test_chroma_delay(samples):
    frames = frames_of("bars-75").astype(float)
    for part in (CB, CR):
        frames[..., part] = ndimage.shift(frames[0, 0, part], samples, mode="nearest")
    result = checked(frames)
    assert result.findings == ("chroma-delay",)
    assert value(result, "chroma_delay") == pytest.approx(samples / 6.75e-3, abs=4)


@pytest.mark.parametrize("signal", [9, 10, 13, 15])
def test_cropped_ends(signal):
    frames = frames_of(signal)
    frames[..., : 2 * 8], frames[..., -2 * 12 :] = (128, 16) * 8, (128, 16) * 12
    result = checked(frames)
    assert result.findings == ("crop",)
    assert "The line is cropped by 8 samples at the start and 12 samples at the end." in result.report.notes


def test_a_crop_into_black_is_given_within_bounds():
    frames = frames_of(3)
    frames[..., : 2 * 8] = (128, 16) * 8
    assert "The line is cropped by 6 to 11 samples at the start." in checked(frames).report.notes


def test_faults_together():
    frames = frames_of("bars-75").astype(float)
    frames[..., CB], frames[..., CR] = frames[..., CR].copy(), frames[..., CB].copy()
    frames[..., Y] = 16 + 0.9 * (frames[..., Y] - 16)
    result = checked(np.roll(frames, 2 * 6, axis=2))
    assert set(result.findings) == {"chroma-swap", "gain", "shift"}


def test_reserved_codes():
    frames = frames_of(1)
    frames[0, :3, 100], frames[1, 5, 201] = 0, 255
    result = checked(frames)
    assert value(result, "reserved_codes") == pytest.approx(400 / frames.size)


def test_yuyv_order_is_named():
    frames = frames_of(9).reshape(2, -1, 720, 2)[..., ::-1].reshape(2, -1, 1440)
    assert checked(frames).findings == ("multiplex",)


def test_black_frames_belong_to_signal_2_only():
    for signal, findings in ((2, ()), ("bars-75", ("black-frames",))):
        frames = frames_of(signal, frames=4)
        frames[2:] = (128, 16) * 720
        result = checked(frames)
        assert (result.findings, result.bit_exact) == (findings, not findings)


def test_blanked_lines_are_named():
    frames = frames_of("bars-100")
    frames[:, :3] = (128, 16) * 720
    assert "Lines 1–3 do not always carry the signal." in checked(frames).report.notes


@pytest.mark.parametrize("line", [np.random.default_rng(2).integers(16, 235, 1440), (128, 235) * 720])
def test_another_picture_gives_no_readings_of_the_path(line):
    report = checked(np.tile(line, (1, 8, 1))).report
    assert report.no_signal
    assert list(report.measurements) == ["digital_reserved_codes"]


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(1, 719), *[st.integers(0, 255)] * 2), max_size=4), st.sampled_from(NAMES)
)
def test_any_damage_gives_a_report_and_a_finding(zones, signal):
    frames = frames_of(signal, 1, 8)
    for start, luma, chroma in zones:
        frames[..., 2 * start :] = (chroma, luma) * (720 - start)
    try:
        result = checked(frames)
    except NoSignalError:
        assert frames[..., Y].max() < 35
    else:
        assert result.bit_exact or result.findings or result.report.no_signal


@pytest.mark.parametrize("array", ["cells", "counts", "odd_lines"])
@pytest.mark.parametrize("damage", [lambda a: a[1:], lambda a: a[None]])
def test_a_snapshot_whose_parts_disagree_is_refused(array, damage):
    snapshot = snapshot_of(frames_of(4))
    with pytest.raises(SnapshotError):
        analyse(replace(snapshot, arrays={**snapshot.arrays, array: damage(snapshot.arrays[array])}))


def test_views_show_received_over_sent():
    luma = views(snapshot_of(frames_of(1) + 2))[0]
    assert [max(trace.y) for trace in luma.traces] == [129, 127]


def test_a_version_1_snapshot_opens():
    """Signal 9, with Cb and Cr swapped and luma clipped to 16–235."""
    data = (Path(__file__).parents[2] / "fixtures/v1/digital.vsnp").read_bytes()
    readings = analyse(codec.decode(data)).measurements
    assert readings["digital_chroma_swap"].value == 1
    assert readings["digital_clipped_codes"].value == 15 + 19
