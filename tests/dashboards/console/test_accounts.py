"""`vitsmon access`, its file, and the sessions that rest on it."""

import codecs
import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.processes import vitsmon
from vitsmon.dashboards.console import accounts, prepare
from vitsmon.dashboards.console.gate import Caller, Gate, TooManyAttemptsError
from vitsmon.schemas.errors import VitsmonError

RELEASED = Path(__file__).parents[2] / "fixtures" / "v1" / "access.json"
PASSWORD = "correct horsé"


@pytest.fixture
def folder(tmp_path):
    """With the released sample, whose one user is ana, an operator."""
    shutil.copy(RELEASED, tmp_path)
    return tmp_path


def test_the_command_adds_lists_and_removes(tmp_path):
    data = ("--data", tmp_path / "new")
    assert (
        vitsmon("access", "user", "ana", "--role", "operator", *data, input=PASSWORD + "\n").returncode == 0
    )
    token = vitsmon("access", "token", "wall", *data).stdout.strip()
    gate = Gate(tmp_path / "new", loopback=True)
    assert gate.identify(token, None) == Caller("wall", "viewer", signed_in=True)
    assert gate.identify(None, gate.sign_in("ana", PASSWORD, "client")).role == "operator"

    file = tmp_path / "new" / "access.json"
    assert file.stat().st_mode & 0o777 == 0o600
    assert token not in file.read_text()
    assert "horse" not in file.read_text().replace("é", "e")

    assert vitsmon("access", "remove", "wall", *data).returncode == 0
    assert gate.identify(token, None) is None
    assert [line.split()[-1] for line in vitsmon("access", "list", *data).stdout.splitlines()] == ["ana"]


def test_the_released_file_opens_and_a_later_one_is_refused(folder):
    assert Gate(folder, loopback=False).sign_in("ana", "correct horse\u0301", "client")
    (folder / "access.json").write_text(json.dumps({"version": 2, "accounts": "another shape"}))
    with pytest.raises(VitsmonError, match=r"format 2.*upgrade"):
        accounts.load_accounts(folder)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_password_file_is_read_as_notepad_saves_it(tmp_path, encoding):
    (tmp_path / "secret").write_bytes(codecs.encode(PASSWORD + "\r\n", encoding))
    assert accounts.read_password(tmp_path / "secret") == PASSWORD


@pytest.mark.parametrize(
    ("name", "password", "words"),
    [
        ("bo", "short", "8 to 1024"),
        ("bo", "two lines\nof it", "one line"),
        ("local", PASSWORD, "did not sign in"),
        ("a\nb", PASSWORD, "printable"),
    ],
)
def test_bad_credentials_are_refused(tmp_path, name, password, words):
    with pytest.raises(VitsmonError, match=words):
        accounts.set_user(tmp_path, name, "viewer", password)
    assert not accounts.load_accounts(tmp_path).accounts


def test_a_session_outlives_a_restart_but_not_its_month_or_its_password(folder):
    now = [0]
    session = Gate(folder, True, lambda: now[0]).sign_in("ana", PASSWORD, "client")
    gate = Gate(folder, True, lambda: now[0])
    now[0] = 29 * 86_400
    assert gate.identify(None, session).name == "ana"
    name, expires, signature = session.split(".")
    assert gate.identify(None, f"{name}.{int(expires) + 1}.{signature}") is None
    now[0] = 31 * 86_400
    assert gate.identify(None, session) is None
    now[0] = 0
    accounts.set_user(folder, "ana", "operator", "another password")
    assert gate.identify(None, session) is None


@given(st.text() | st.from_regex(r"616e61\.[0-9]{1,12}\..{0,70}", fullmatch=True))
def test_no_made_up_token_or_cookie_gets_in(text):
    gate = Gate(RELEASED.parent, loopback=True)
    assert gate.identify(text, None) is None
    assert gate.identify(None, text) is None


def test_guessing_is_slowed_for_that_client_alone(folder):
    now = [0]
    gate = Gate(folder, True, lambda: now[0])
    assert [gate.sign_in("ana", "a wrong one", "guesser") for _ in range(10)] == [None] * 10
    with pytest.raises(TooManyAttemptsError):
        gate.sign_in("ana", PASSWORD, "guesser")
    assert gate.sign_in("ana", PASSWORD, "ana's desk")
    now[0] = 61
    assert gate.sign_in("ana", PASSWORD, "guesser")


@pytest.mark.parametrize("mishap", [Path.unlink, lambda path: path.write_text("{")])
def test_losing_the_file_lets_nobody_in(folder, mishap):
    gate = Gate(folder, loopback=True)
    mishap(folder / "access.json")
    assert gate.identify(None, None) is None


def test_only_loopback_is_ever_open(tmp_path):
    assert Gate(tmp_path, loopback=True).identify(None, None) == Caller("local", "operator", signed_in=False)
    assert Gate(tmp_path, loopback=False).identify(None, None) is None


def test_the_collector_refuses_to_start_off_loopback_without_credentials(tmp_path):
    result = vitsmon("collector", "--data", tmp_path, "--listen", "tcp://127.0.0.1:*", "--http", "0.0.0.0:0")
    assert result.returncode == 2
    assert "needs credentials" in result.stderr


def test_a_bad_or_busy_address_is_named(tmp_path):
    with pytest.raises(VitsmonError, match="not an address like"):
        prepare(tmp_path, "8570")
    first = prepare(tmp_path, "127.0.0.1:0")
    with first.listener, pytest.raises(VitsmonError, match="already in use"):
        prepare(tmp_path, first.url)


def test_the_environment_can_set_a_password(tmp_path, monkeypatch):
    (tmp_path / "secret").write_text(PASSWORD + "\n")
    monkeypatch.setenv("VITSMON_VIEWER_PASSWORD_FILE", str(tmp_path / "secret"))
    site = prepare(tmp_path, "127.0.0.1:0")
    site.listener.close()
    session = site.gate.sign_in("viewer", PASSWORD, "client")
    accounts.adopt_environment(tmp_path)  # as at the next start
    assert site.gate.identify(None, session).role == "viewer"
