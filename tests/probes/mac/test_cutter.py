import subprocess
import sys

import numpy as np
import pytest

from tests.support.mac import (
    CLOCK,
    FRAME,
    LINE,
    by_line,
    cut,
    digitiser,
    expect,
    hacktv,
    made,
    measured,
    noise,
)
from vitsmon.analytics.analyse import analyse
from vitsmon.probes.mac import MacCutter
from vitsmon.schemas import codec
from vitsmon.schemas.capture import CaptureOptions
from vitsmon.schemas.errors import NoSignalError


@pytest.mark.parametrize("system", ["d2-mac", "d-mac", "hd-mac"])
@pytest.mark.parametrize(
    ("rate", "ppm", "format", "gain", "offset", "start"),
    [
        (CLOCK, 200, "u8", -1, 0.2, 0.37),
        (27e6, -200, "u16", 0.3, -0.4, 1.995),
        (27e6, 130, "f32", -1.2, 0, 2.5),
    ],
)
def test_one_frame_is_enough_wherever_it_starts(system, rate, ppm, format, gain, offset, start):
    frame = round(rate / 25)
    volts = offset + gain * made(system, rate)[round(start * frame) :][:frame]
    snapshot = cut(volts, rate * (1 + ppm * 1e-6), format)
    assert snapshot.header.detail["first_line"] == (int(start * 625) + 1) % 625 + 1
    assert snapshot.header.detail["clock"] == pytest.approx(rate / CLOCK, rel=1e-6)
    report = analyse(snapshot)
    assert (report.system, report.frames) == (system, 1)
    expect(report, 0, ber=0, ber_sync=0, ber_golay=0)
    expect(report, 8 if format == "u8" else 1, video_level=1e3 * abs(gain))


@pytest.mark.parametrize("system", ["d2-mac", "d-mac"])
def test_lock_holds_at_a_high_error_ratio(system):
    volts = made(system) + noise(4 * FRAME, 0.09, CLOCK / 2)  # a ratio of 2 × 10⁻²
    for start in np.random.default_rng(3).integers(0, 3 * FRAME, 8):
        snapshot = cut(volts[start : start + FRAME], CLOCK * 1.0002)
        assert snapshot.header.system == system
        assert len(snapshot.arrays["bursts"]) >= 610


def test_blocks_follow_on_without_gap_or_overlap():
    samples = np.tile(made(), 2)[12_345:]
    cutter = MacCutter(digitiser(), CaptureOptions(), max_bytes=None)
    position, found = 0, []
    for _ in range(3):
        result = cutter.cut(samples[position : position + cutter.block_size(2)], position, 2)
        position += result.consumed
        found.append((result.snapshot.header.detail["first_line"], len(result.snapshot.arrays["bursts"])))
        assert not any(np.shares_memory(samples, array) for array in result.snapshot.arrays.values())
    assert found == [(11, 1250)] * 3


def test_a_remembered_lock_gives_way_to_another_signal():
    cutter = MacCutter(digitiser(), CaptureOptions())
    for position, system in ((0, "d2-mac"), (4 * FRAME, "d-mac"), (9_999_999, "hd-mac")):
        assert cutter.cut(made(system), position, 2).snapshot.header.system == system


@pytest.mark.parametrize("lost", [7, 400, 100_000])
def test_samples_that_the_digitiser_lost_are_not_bit_errors(lost):
    report = measured(np.delete(made("d-mac"), slice(1_900_000, 1_900_000 + lost)))
    assert report.frames == 2
    expect(report, 0, ber=0, ber_sync=0)


def test_a_damaged_frame_sync_word_loses_no_lines():
    lines = by_line(made())
    lines[0, 624] = np.nan
    assert len(cut(lines).arrays["bursts"]) == 2499


@pytest.mark.parametrize(
    ("system", "rate", "format"), [("d2-mac", CLOCK, "s16"), ("hd-mac", 27e6, "u16"), ("d-mac", 81e6, "f32")]
)
def test_a_snapshot_keeps_to_its_size(system, rate, format):
    volts = np.tile(np.repeat(made(system, 27e6), 3) if rate > 27e6 else made(system, rate), 2)
    volts += np.resize(np.random.default_rng(0).standard_normal(100_003, np.float32) / 100, len(volts))
    snapshot = cut(volts, rate, format, frames=8, max_bytes=2_000_000)
    assert 1_800_000 < len(codec.encode(snapshot)) < 2_050_000
    report = analyse(snapshot)
    assert report.frames == 8 and {"ber", "eye_height", "group_delay_4mhz"} <= set(report.measurements)


def test_every_burst_is_kept_when_they_fit():
    assert len(cut(np.tile(made(), 2), format="u8", frames=8, max_bytes=2_000_000).arrays["bursts"]) == 4999


@pytest.mark.parametrize(
    ("make", "options", "words"),
    [
        (lambda: noise(2 * FRAME, 0.2, 5e6), {}, "no MAC frame sync"),
        (lambda: np.zeros(2 * FRAME), {}, "no MAC frame sync"),
        (lambda: np.sin(np.pi / 4 * np.arange(2 * FRAME)), {}, "no MAC frame sync"),
        (lambda: hacktv("pal", frames=2), {}, "no MAC frame sync"),
        (lambda: made()[: 300 * LINE], {}, "shorter than one frame"),
        (made, {"rate": 13.5e6}, "sample rate from 20.25"),
        (made, {"rate": CLOCK * 1.002}, "check the sample rate"),
        (made, {"system": "d-mac"}, "is d2-mac, not d-mac"),
    ],
)
def test_what_is_not_mac_is_refused_with_the_cause(make, options, words):
    with pytest.raises(NoSignalError, match=words):
        cut(make(), **options)


def test_the_cutter_loads_neither_analytics_nor_scipy():
    code = "import sys, vitsmon.probes.mac; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "vitsmon.analytics" not in loaded and "scipy" not in loaded


def test_a_snapshot_that_compresses_very_well_still_unpacks_within_the_limit():
    coarse = np.round(made("d-mac")[: 2 * FRAME] / 0.4) * np.float32(0.4)
    snapshot = cut(np.tile(np.repeat(coarse, 3), 6), 3 * CLOCK, frames=12, max_bytes=2_000_000)
    assert 5000 < len(codec.decode(codec.encode(snapshot)).arrays["bursts"]) < 7499
