import pytest
from hypothesis import given
from hypothesis import strategies as st

from vitsmon.schemas.capture import CaptureOptions, parse_hertz
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import load_toml, read_toml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "a.toml").write_bytes(f'# µs{newline}rate = "27M"{newline}format = "S16"'.encode(encoding))
    assert load_toml(tmp_path / "a.toml", CaptureOptions) == CaptureOptions(rate=27e6, format="s16")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"full_scale = 1,5", "not a comma"),
        (b"# 5 \xb5s\n", "line 1 is not UTF-8"),
        ("format = “u8”".encode(), "straight quotes"),
        (b"fullscale = 2", "did you mean 'full_scale'"),
        (b"rate = nan", "rate"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"#" * (5 << 20), "larger than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_names_the_cause(tmp_path, content, words):
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(VitsmonError, match=words):
        load_toml(tmp_path / "a.toml", CaptureOptions)


@given(st.binary(max_size=60) | st.text('ab=[]{}"\\,.1 \n\r', max_size=40).map(str.encode))
def test_any_bytes_give_a_table_or_a_message(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.toml"
    path.write_bytes(content)
    try:
        assert isinstance(read_toml(path), dict)
    except VitsmonError as error:
        assert str(path) in str(error)


@given(st.integers(1, 10**9), st.sampled_from(["{}", "{:_}", "{:.9e}", "{}Hz", " {} sps "]))
def test_a_rate_reads_back_however_it_is_spelt(rate, spelling):
    assert parse_hertz(spelling.format(rate)) == pytest.approx(rate)
    assert parse_hertz(f"{rate / 1e6:.6f}M") == pytest.approx(rate)
