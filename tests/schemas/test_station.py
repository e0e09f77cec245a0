from pathlib import Path

import pytest
import zmq
from hypothesis import given
from hypothesis import strategies as st

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.station import StationConfig, load_station, write_station

PUBLIC, SECRET = (key.decode() for key in zmq.curve_keypair())
ROUTER = '[router]\nvideohub = "127.0.0.1"\ndestination = 1\n'


def station(**more):
    collectors = [{"endpoint": "tcp://127.0.0.1:5570", "public_key": PUBLIC}]
    return StationConfig(
        **{"name": "north", "public_key": PUBLIC, "secret_key": SECRET, "collectors": collectors} | more
    )


def with_lines(tmp_path, lines):
    path = tmp_path / "station.toml"
    write_station(path, station())
    path.write_text(f"{path.read_text()}{lines}\n")
    return load_station(path)


@given(st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=30))
def test_any_name_survives_the_file_which_is_private(tmp_path_factory, text):
    path, name = tmp_path_factory.mktemp("station") / "station.toml", f"a{text}z"
    router = {"videohub": "[::1]:9991", "destination": 4, "sources": [{"name": name, "input": 2}]}
    config = station(name=name, rate=27e6, router=router)
    write_station(path, config)
    assert load_station(path) == config
    assert path.stat().st_mode & 0o777 == 0o600
    assert SECRET not in repr(config)


def test_options_may_be_appended_and_paths_start_at_the_file(tmp_path):
    config = with_lines(tmp_path, 'capture = "a.u8"\nrate = "28.636M"\nfull-scale = 2\nspool = "waiting"')
    assert (config.capture, config.spool) == (str(tmp_path / "a.u8"), tmp_path / "waiting")
    assert (config.capture_options.rate, config.capture_options.full_scale) == (28.636e6, 2)


def test_a_router_source_may_have_its_own_reference(tmp_path):
    config = with_lines(tmp_path, ROUTER + 'sources = [{name = "a", input = 1, reference = "a.json"}]')
    assert config.router.sources[0].reference == tmp_path / "a.json"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("intervall = 1", "did you mean 'interval'"),
        ("interval = 0", "interval"),
        (ROUTER + 'sources = [{name = "a", input = 0}]', "input"),
        (ROUTER + 'sources = [{name = "a", input = 1}, {name = "a", input = 2}]', "listed twice"),
        (ROUTER + 'sources = [{name = "a", input = 1, inhibit = true}]', "every source"),
        (
            '[router]\nswitch_command = ["x"]\ndestination = 1\nsources = [{name = "a", input = 1}]',
            "go together",
        ),
    ],
)
def test_mistakes_are_named(tmp_path, lines, words):
    with pytest.raises(VitsmonError, match=words):
        with_lines(tmp_path, lines)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 2", "upgrade vitsmon"),
        (SECRET, "#" * 40, "secret_key: not a key"),
        ("tcp://127.0.0.1:5570", "127.0.0.1:5570", "not an address like"),
        ("5570", "99999", "not an address like"),
    ],
    ids=["version", "key", "scheme", "port"],
)
def test_a_damaged_file_is_explained(tmp_path, old, new, words):
    path = tmp_path / "station.toml"
    write_station(path, station())
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(VitsmonError, match=words):
        load_station(path)


def test_a_station_file_of_format_1_opens():
    config = load_station(Path(__file__).parents[1] / "fixtures/v1/station.toml")
    assert (config.name, config.capture, config.rate) == ("central", "/dev/cxadc0", 28_636_363)
    assert [source.inhibit for source in config.router.sources] == [False, True]
