import contextlib
from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vitsmon.dashboards.times import iso_time, parse_time
from vitsmon.schemas.errors import VitsmonError

NEW_YEAR = (56 * 365 + 14) * 86_400  # 2026: 56 years from 1970, with 14 leap days
NOW = NEW_YEAR + 86_400


@pytest.mark.parametrize(
    "text",
    [
        *("2026-01-01", "20260101", " 2026-01-01t00:00z ", "2026-01-01 00:00:00 UTC", "2026-01-01 00:00"),
        *("2026-01-01T02:00:00+02:00", "2026-01-01T02:00:00 02:00", "2025-12-31T19:00-0500"),
        *(str(NEW_YEAR), f"{NEW_YEAR}.0", "24h", "-1D", "now-1440m"),
    ],
)
def test_spellings_of_one_time(text):
    assert parse_time(text, NOW) == NEW_YEAR


@pytest.mark.parametrize("text", ["01/02/2026", "2026", "2026-02-30", "nan", "1e9", "", f"{NEW_YEAR}000"])
def test_what_is_ambiguous_is_refused(text):
    with pytest.raises(VitsmonError, match=r"not a time|milliseconds"):
        parse_time(text, NOW)


@given(st.integers(0, 4_000_000_000), st.integers(-12 * 60, 14 * 60))
def test_any_offset_names_the_same_instant(time, minutes):
    assert (
        parse_time(datetime.fromtimestamp(time, timezone(timedelta(minutes=minutes))).isoformat(), NOW)
        == time
    )
    assert parse_time(iso_time(time), NOW) == time


@given(st.text() | st.from_regex(r"[0-9TZ:+. dh-]{1,26}", fullmatch=True) | st.datetimes().map(str))
def test_any_text_is_a_time_that_can_be_written_or_a_clear_error(text):
    with contextlib.suppress(VitsmonError):
        assert iso_time(parse_time(text, NOW)).endswith("Z")
