import pytest

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.influx import InfluxConfig
from vitsmon.schemas.userfiles import validated


def config(**table):
    return validated(table, InfluxConfig, "file")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"url": "localhost:8086"}, "like http://"),
        ({"url": "http://me:secret@example.org"}, "not in the address"),
        ({"url": "http://example.org:99999"}, "Port"),
        ({"username": "me"}, "go together"),
        ({"username": "me", "password": "a", "token": "b"}, "either a token"),
        ({"token": 12}, "in quotes"),
        ({"token": {"file": "token.txt"}}, "absolute"),
        ({"token": {"env": "A", "file": "/a"}}, "either env or file"),
        ({"databse": "a"}, "did you mean 'database'"),
    ],
)
def test_mistakes_are_named(table, words):
    with pytest.raises(VitsmonError, match=words):
        config(**table)


def test_the_route_follows_the_login():
    assert [config().write_api, config(token="a").write_api, config(token="a", api="v1").write_api] == [
        "v1",
        "v2",
        "v1",
    ]


def test_a_secret_is_never_shown():
    settings = config(token="hunter2")
    assert settings.token.reveal() == "hunter2"
    assert "hunter2" not in repr(settings) + settings.model_dump_json()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_secret_in_a_file(tmp_path, encoding):
    (tmp_path / "token").write_bytes("hunter2\r\n".encode(encoding))
    assert config(token={"file": str(tmp_path / "token")}).token.reveal() == "hunter2"


def test_a_secret_in_the_environment_is_looked_up_when_used(monkeypatch):
    secret = config(token={"env": "VITSMON_TEST_TOKEN"}).token
    with pytest.raises(VitsmonError, match="VITSMON_TEST_TOKEN"):
        secret.reveal()
    monkeypatch.setenv("VITSMON_TEST_TOKEN", "hunter2")
    assert secret.reveal() == "hunter2"
