import numpy as np
import pytest

from tests.support.mac import BAR, CLOCK, FRAME, RAMP, REFERENCE, by_line, hacktv, made
from vitsmon.schemas.errors import VitsmonError
from vitsmon.signals.mac import generate
from vitsmon.signals.mac.resample import Rows


def numbered(system):
    """Indexed by frame, row and J.67 sample number."""
    return np.pad(by_line(made(system)), ((0, 0), (0, 0), (1, 0)))


@pytest.mark.parametrize(
    ("system", "mode", "step", "sync"), [("d2-mac", "d2mac", 2, -1), ("d-mac", "dmac", 1, 2)]
)
def test_sync_words_are_those_of_hacktv(system, mode, step, sync):
    ours = made(system)
    theirs = np.roll(hacktv(mode), 1 + FRAME)  # it starts at sample 2 of an odd frame
    lines = 1296 * np.arange(626, 1875)[:, None]
    for places in (
        lines + step * np.arange(6),
        lines[-626] + step * np.arange(102),
        lines[-1] + step * np.arange(102),
    ):
        assert np.allclose(np.abs(ours[places + sync - 1]), np.abs(theirs[places + sync - 1]), atol=1e-3)


def test_mandatory_signals_follow_annex_a():
    lines = numbered("d2-mac")
    assert lines[0, BAR, [612, 614, 773, 775, 776, 940, 1100, 1264]] == pytest.approx(
        [0, -0.25, -0.5, 0.13, 0.5, 0.5, -0.5, 0]
    )
    assert lines[1, BAR, [616, 776, 937, 1100]] == pytest.approx([0.5, 0.5, 0.386, -0.5])
    assert lines[0, RAMP, [244, 248, 268, 768, 1267, 1274, 1278]] == pytest.approx(
        [0, -0.5, -0.5, 0, 0.499, 0.5, 0]
    )
    assert lines[1, RAMP, 240:1280] == pytest.approx(-lines[0, RAMP, 240:1280])
    assert lines[0, REFERENCE, [370, 374, 532, 536, 694, 698, 767]] == pytest.approx(
        [0, 0.5, 0.5, -0.5, -0.5, 0, 0]
    )
    sweep = lines[:, REFERENCE, 739 + 53 : 739 + 460]
    chirp = 0.25 * np.exp(1j * np.pi * (np.arange(53, 460) - 256) ** 2 / 512)
    assert np.allclose(sweep, [chirp.real, chirp.imag, -chirp.real, -chirp.imag], atol=1e-6)


def test_optional_signals_follow_annex_a():
    four, five, six = numbered("d-mac")[0, [310, 0, 312]]
    assert four[[248, 327, 410, 489, 607, 689, 1278]] == pytest.approx(
        [0.25, -0.25, -0.25, 0.25, -0.25, -0.25, 0]
    )
    assert five[[640, 710, 790, 860, 940, 1010, 1090, 1160, 1240]] == pytest.approx(np.linspace(-0.5, 0.5, 9))
    for mhz in range(1, 9):
        start = 607 + 83 * (mhz - 1)
        for packet, low, high in (
            (four[start : start + 81], -0.25, 0.25),
            (six[start : start + 81], -0.25, 0.25),
        ):
            assert 3 + np.abs(np.fft.rfft(packet))[3:].argmax() == 4 * mhz  # bins are 250 kHz apart
            assert low - 1e-6 <= packet.min() < packet.max() <= high + 1e-6


def test_hd_line_312_follows_annex_b():
    even, odd = numbered("hd-mac")[:2, BAR]
    bits = np.concatenate([even[234:490], odd[234:490]]) > 0
    assert bits[:9].all() and bits[511] == bits[0]
    assert np.array_equal(bits[9:], bits[4:-5] ^ bits[:-9])
    assert even[[499, 524, 525, 551, 576, 614, 775, 776, 938, 939, 1100]].tolist() == [
        0,
        -0.25,
        0.25,
        0.25,
        -0.25,
        0,
        -0.5,
        0.5,
        -0.5,
        0.5,
        -0.5,
    ]
    assert odd[[525, 576, 776, 1100]].tolist() == [0.25, -0.25, 0.5, -0.5]


def test_another_rate_passes_through_the_same_samples():
    assert np.allclose(made("d-mac", 27e6)[::4], made("d-mac")[::3], atol=1e-5)


def test_signal_repeats_every_four_frames():
    volts = generate("d2-mac", CLOCK, 5)
    assert len(volts) == 5 * FRAME and np.array_equal(volts[:FRAME], volts[-FRAME:])


@pytest.mark.parametrize(
    ("system", "rate", "words"), [("pal", 27e6, "not one of"), ("d-mac", 13.5e6, "at least 20.25")]
)
def test_bad_requests_are_refused(system, rate, words):
    with pytest.raises(VitsmonError, match=words):
        generate(system, rate, 1)


@pytest.mark.parametrize("clock", [1.0002, 1.41, 2.96])
@pytest.mark.parametrize("count", [2, 400])
def test_rows_read_a_tone_between_the_samples(clock, count):
    origins = np.random.default_rng(0).uniform(12, 13, count) * clock
    places = (np.arange(round(232 * clock)) - origins[:, None]) / clock
    rows = Rows.of(100 + np.sin(2 * np.pi * 0.3 * places), origins, clock)
    assert (
        np.abs(rows.at(10.3, 0.7, 250) - 100 - np.sin(2 * np.pi * 0.3 * (10.3 + 0.7 * np.arange(250)))).max()
        < 2e-3
    )
