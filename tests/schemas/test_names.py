import pytest

from vitsmon.schemas.names import check_station_name


def test_both_spellings_of_an_accent_are_one_station():
    assert check_station_name("Ma\u0301laga") == "M\u00e1laga"


@pytest.mark.parametrize("name", ["", " studio", "a\nb", "..", "relay\\", "x" * 101])
def test_a_name_that_cannot_travel_is_refused(name):
    with pytest.raises(ValueError, match="station name"):
        check_station_name(name)
