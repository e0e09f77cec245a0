import numpy as np
import pytest

from vitsmon.schemas.digital import CB, CR, Y
from vitsmon.schemas.errors import VitsmonError
from vitsmon.signals.digital import PATTERNS, encode_frames, find_pattern


def test_no_signal_uses_a_reserved_code():
    assert [pattern.number for pattern in PATTERNS] == [*range(1, 18), None, None]
    assert all(pattern.line.min() >= 1 and pattern.line.max() <= 254 for pattern in PATTERNS)


@pytest.mark.parametrize(
    ("signal", "part", "first", "last"),
    [(4, Y, 1, 254), (5, CB, 1, 128), (6, CB, 128, 254), (7, CR, 1, 128), (8, CR, 128, 254)],
)
def test_a_ramp_holds_every_code_that_it_is_meant_to_test(signal, part, first, last):
    assert np.unique(find_pattern(signal).line[part]).tolist() == list(range(first, last + 1))


@pytest.mark.parametrize(
    ("signal", "place", "codes"),
    [
        (5, 101, (16, 210, 146)),  # yellow, blue, cyan and red of BT.601 Table 1, cut to whole codes
        (6, 571, (240, 41, 110)),
        (7, 101, (166, 170, 16)),
        (8, 571, (90, 82, 240)),
        (11, 1, (240, 41, 110)),
        (12, 1, (90, 81, 240)),
        (13, 1, (16, 210, 146)),
        (14, 1, (166, 170, 16)),
        (9, 1, (1, 2, 3)),
        (15, 1, (129, 128, 129)),
        (16, 1, (192, 218, 191, 215)),
        (17, 1, (248, 245, 248)),
    ],
)
def test_colours_in_multiplex_order(signal, place, codes):
    assert tuple(find_pattern(signal).line[2 * (place - 1) :][: len(codes)]) == codes


def test_signal_2_alternates_every_five_seconds():
    peaks = [max(frame[:1440][1::2]) for frame in encode_frames(find_pattern(2), 251)]
    assert peaks == [235] * 125 + [16] * 125 + [235]


def test_names_and_numbers():
    assert find_pattern("Gray") is find_pattern("01") is find_pattern(1)
    with pytest.raises(VitsmonError, match="did you mean 'bars-75'"):
        find_pattern("bars75")
    with pytest.raises(VitsmonError, match="1 to 17"):
        find_pattern(18)
