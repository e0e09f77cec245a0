import pytest

from tests.support.processes import vitsmon
from vitsmon.collector.enrolment import enrol, revoke
from vitsmon.collector.keys import Keys, key_id
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.station import load_station

FIRST, SECOND = "tcp://one.example.org:5570", "tcp://two.example.org:5570"


def test_enrol_and_revoke_with_no_collector_running(tmp_path):
    name, data, out = '../<b>"=x', tmp_path / "data", tmp_path / "station.toml"
    done = vitsmon(
        "enrol", name, "--data", data, "--endpoint", FIRST, "--endpoint", SECOND, "--out", out, umask=0
    )
    assert done.returncode == 0
    station, keys = load_station(out), Keys(data)
    assert [(each.endpoint, each.public_key) for each in station.collectors] == [
        (endpoint, keys.own().public_key) for endpoint in (FIRST, SECOND)
    ]
    assert keys.grant(key_id(station.public_key)).stations == (name,)
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert len(files) == 3 and {path.stat().st_mode & 0o777 for path in files} == {0o600}
    assert [path for path in files if station.secret_key in path.read_text()] == [out]
    assert vitsmon("revoke", name, "--data", data).returncode == 0
    assert keys.grant(key_id(station.public_key)) is None


def test_joining_a_second_collector_keeps_the_key_and_the_settings(tmp_path):
    out = tmp_path / "station.toml"
    first = enrol("a", tmp_path / "one", [FIRST], out)
    out.write_text(out.read_text() + 'spool = "spool"\nfull-scale = 2\n')
    for _ in range(2):
        enrol("a", tmp_path / "two", [SECOND], out, join=True)
    joined = load_station(out)
    assert (joined.secret_key, joined.full_scale, joined.spool) == (first.secret_key, 2, tmp_path / "spool")
    assert [each.public_key for each in joined.collectors] == [
        Keys(tmp_path / n).own().public_key for n in ("one", "two")
    ]
    assert Keys(tmp_path / "two").grant(key_id(first.public_key))


def test_a_second_collector_does_not_overwrite_the_key_that_the_first_knows(tmp_path):
    out = tmp_path / "station.toml"
    first = enrol("a", tmp_path / "one", [FIRST], out)
    with pytest.raises(VitsmonError, match="--join"):
        enrol("a", tmp_path / "two", [SECOND], out)
    assert load_station(out) == first
    revoke("a", tmp_path / "one")
    assert enrol("a", tmp_path / "one", [FIRST], out).public_key != first.public_key


def test_a_routers_sources_can_be_changed_without_a_new_key(tmp_path):
    out = tmp_path / "station.toml"
    first = enrol("router", tmp_path, [FIRST], out, ["cam-1"])
    assert enrol("router", tmp_path, [FIRST], out, ["cam-1", "cam-2"], join=True) == first
    assert Keys(tmp_path).stations() == ["cam-1", "cam-2"]
    assert revoke("router", tmp_path) == ["cam-1", "cam-2"]


@pytest.mark.parametrize(
    ("name", "endpoint", "out", "sources", "cause"),
    [
        ("a", FIRST, "new.toml", [], "already enrolled"),
        ("b", FIRST, "a.toml", [], "holds the key of 'a'"),
        ("b", FIRST, "new.toml", ["a"], "already covered"),
        ("b", FIRST, "missing/new.toml", [], "cannot write"),
        ("b", FIRST, "keys", [], "not a plain file"),
        ("b", "one.example.org", "new.toml", [], "not an address like"),
        ("b", "tcp://0.0.0.0:5570", "new.toml", [], "where a collector listens"),
        ("b\n", FIRST, "new.toml", [], "control characters"),
        ("(collector)", FIRST, "new.toml", [], "own alarms"),
    ],
)
def test_a_slip_is_named_and_changes_nothing(tmp_path, name, endpoint, out, sources, cause):
    first = enrol("a", tmp_path, [FIRST], tmp_path / "a.toml")
    with pytest.raises(VitsmonError, match=cause):
        enrol(name, tmp_path, [endpoint], tmp_path / out, sources)
    assert Keys(tmp_path).stations() == ["a"] and load_station(tmp_path / "a.toml") == first


def test_revoking_a_misspelt_name_suggests_the_right_one(tmp_path):
    enrol("studio", tmp_path, [FIRST], tmp_path / "a.toml")
    with pytest.raises(VitsmonError, match="did you mean 'studio'"):
        revoke("studoi", tmp_path)


def test_a_secret_key_that_others_can_read_is_refused(tmp_path):
    Keys(tmp_path).own()
    (tmp_path / "keys" / "collector.toml").chmod(0o644)
    with pytest.raises(VitsmonError, match="chmod 600"):
        Keys(tmp_path).own()
