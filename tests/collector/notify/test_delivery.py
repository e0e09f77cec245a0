import shutil
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from aiosmtpd.smtp import AuthResult

from tests.support.mail import Mailbox, self_signed, webhook_receiver
from tests.support.messages import message
from tests.support.processes import eventually, free_port
from vitsmon.collector.notify import Notifier, courier
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.notify import EmailConfig, WebhookConfig
from vitsmon.schemas.userfiles import validated

FIXTURES = Path(__file__).parents[2] / "fixtures/v1"

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data")


def settings(mailbox, **changes):
    return EmailConfig(**{"port": mailbox.port, "to": ["noc@example.org"], **changes})


@contextmanager
def notifying(folder, email=None, webhook=None):
    notifier = Notifier(folder, email, webhook, "http://127.0.0.1:8570")
    notifier.start()
    try:
        yield notifier
    finally:
        notifier.stop()


def emptied(notifier):
    return eventually(lambda: not any(status.waiting for status in notifier.status().values()))


def test_an_outage_and_a_restart_lose_nothing_and_double_nothing(tmp_path):
    mailbox, notices = Mailbox(), [message(f"station-{index}") for index in range(6)]
    with notifying(tmp_path, settings(mailbox)) as notifier:
        with mailbox.serving():
            notifier.submit(notices[0])
            emptied(notifier)
        for notice in notices[1:4]:
            notifier.submit(notice)
        assert "refused" in eventually(lambda: notifier.status()["email"].error)
        assert [sent.state for sent in notifier.recent()] == ["waiting"] * 3 + ["delivered"]
    with notifying(tmp_path, settings(mailbox)) as notifier:
        for notice in notices:
            notifier.submit(notice)
        eventually(lambda: notifier.status()["email"].error)
        with mailbox.serving():
            emptied(notifier)
        assert notifier.status()["email"].error is None
    assert [subject.split()[2] for subject in mailbox.subjects] == [f"station-{i}:" for i in range(6)]


def test_a_refused_recipient_is_retried_alone_and_holds_up_nobody(tmp_path):
    mailbox = Mailbox()
    mailbox.refusals["duty@example.org"] = "451 greylisted"
    config = settings(mailbox, routes=[{"to": "duty@example.org", "stations": "first"}])
    with mailbox.serving(), notifying(tmp_path, config) as notifier:
        notifier.submit(message("first"))
        notifier.submit(message("second"))
        eventually(lambda: len(mailbox.mails) == 2)
        mailbox.refusals.clear()
        emptied(notifier)
    assert mailbox.recipients == [["noc@example.org"], ["noc@example.org"], ["duty@example.org"]]


def test_a_message_that_is_always_refused_is_in_the_end_shown_as_failed(tmp_path, monkeypatch):
    monkeypatch.setattr(courier, "MOST_REFUSALS", 2)
    mailbox = Mailbox()
    mailbox.refusals["noc@example.org"] = "550 no such user"
    with mailbox.serving(), notifying(tmp_path, settings(mailbox)) as notifier:
        notifier.submit(message())
        emptied(notifier)
        status = notifier.status()["email"]
    assert (status.failed, status.error) == (1, "noc@example.org: 550 no such user")


def test_recipients_go_by_group_station_and_severity(tmp_path):
    mailbox = Mailbox()
    routes = [
        {"to": ["north@example.org", "NOC@example.org"], "groups": ["north"], "severities": ["Alarm"]},
        {"to": "hills@example.org", "stations": ["hill-*"], "severities": ["alarm", "caution"]},
        {"to": "engineer@example.org", "severities": "drift"},
    ]
    with (
        mailbox.serving(),
        notifying(tmp_path, settings(mailbox, severities="alarm", routes=routes)) as notifier,
    ):
        notifier.submit(message(groups=("north",), affected=()))
        notifier.submit(message(groups=("north",), severity="caution"))
        notifier.submit(message(kind="drift", severity="drift"))
        notifier.submit(message(severity="caution", affected=()))
        emptied(notifier)
        assert notifier.recent()[0].state == "not sent"
    assert [[address.lower().split("@")[0] for address in each] for each in mailbox.recipients] == [
        ["noc", "north"],
        ["hills"],
        ["engineer"],
    ]


@pytest.mark.parametrize(("security", "password"), [("starttls", "secret"), ("tls", "gehéim")])
def test_mail_waits_for_a_trusted_server_and_the_right_password(tmp_path, security, password):
    context, ca_file = self_signed(tmp_path)
    server = {
        "starttls": {"tls_context": context, "require_starttls": True, "auth_required": True},
        "tls": {"ssl_context": context, "auth_require_tls": False},
    }[security]

    def authenticator(_server, _session, _envelope, _mechanism, login):
        return AuthResult(success=tuple(login) == (b"vitsmon", password.encode()), handled=False)

    mailbox, login = Mailbox(), {"security": security, "username": "vitsmon"}
    untrusting = settings(mailbox, **login, password=password)
    with mailbox.serving(authenticator=authenticator, **server), notifying(tmp_path, untrusting) as notifier:
        notifier.submit(message())
        assert "not trusted" in eventually(lambda: notifier.status()["email"].error)
        notifier.reconfigure(settings(mailbox, **login, password="wrong", ca_file=ca_file), None)
        eventually(lambda: "refused the username or password" in notifier.status()["email"].error)
        assert not mailbox.mails
        notifier.reconfigure(settings(mailbox, **login, password=password, ca_file="ca.pem"), None)
        emptied(notifier)
    assert len(mailbox.mails) == 1


def test_starttls_never_falls_back_to_clear_text(tmp_path):
    mailbox = Mailbox()
    with mailbox.serving(), notifying(tmp_path, settings(mailbox, security="starttls")) as notifier:
        notifier.submit(message())
        assert "STARTTLS" in eventually(lambda: notifier.status()["email"].error)
    assert not mailbox.mails


def test_a_webhook_is_retried_while_the_mail_server_is_down(tmp_path):
    context, ca_file = self_signed(tmp_path)
    notice, dead = message(), EmailConfig(port=free_port(), to="noc@example.org")
    with webhook_receiver([503, 302], context) as (url, requests):
        webhook = WebhookConfig(url=f"{url}/hook?team=noc", token="abc", ca_file=ca_file)
        with notifying(tmp_path, dead, webhook) as notifier:
            notifier.submit(notice)
            eventually(lambda: notifier.status()["webhook"].delivered)
            assert notifier.status()["email"].waiting == 1
    assert [request[:2] for request in requests] == [(status, "/hook?team=noc") for status in (503, 302, 204)]
    _, _, headers, body = requests[-1]
    assert (headers["Authorization"], headers["Idempotency-Key"]) == ("Bearer abc", notice.id)
    assert (body["kind"], body["severity"], body["findings"][0]["value"]) == ("alarm", "alarm", 15.2)
    assert "north-relay" in body["subject"]


def test_a_body_that_the_webhook_rejects_does_not_block_the_next(tmp_path):
    with (
        webhook_receiver([422]) as (url, requests),
        notifying(tmp_path, None, WebhookConfig(url=url)) as notifier,
    ):
        notifier.submit(message("first"))
        notifier.submit(message("second"))
        emptied(notifier)
    taken = [body["findings"][0]["station"] for status, _, _, body in requests if status == 204]
    assert sorted(taken) == ["first", "second"]


def test_a_folder_takes_the_place_of_a_server(tmp_path):
    with notifying(tmp_path, EmailConfig(to="noc@example.org", folder="mail")) as notifier:
        notifier.submit(notice := message())
        emptied(notifier)
        saved = {path.suffix: path.read_text("utf-8") for path in (tmp_path / "mail").iterdir()}
        assert saved.keys() == {".eml", ".html"} and saved[".html"] == notifier.page(notice.id)


def test_settings_that_cannot_be_used_leave_the_old_ones(tmp_path):
    mailbox = Mailbox()
    with mailbox.serving(), notifying(tmp_path, settings(mailbox)) as notifier:
        with pytest.raises(VitsmonError, match="VITSMON_UNSET"):
            notifier.reconfigure(settings(mailbox, username="u", password={"env": "VITSMON_UNSET"}), None)
        notifier.submit(message())
        eventually(lambda: mailbox.mails)


@pytest.mark.parametrize(
    ("model", "table", "expected"),
    [
        (EmailConfig, {}, "nobody would get"),
        (EmailConfig, {"to": "a@example.org, b@example.org"}, "not one plain ASCII address"),
        (EmailConfig, {"to": "a@example.org\nBcc: b@example.org"}, "not one plain ASCII address"),
        (EmailConfig, {"to": "a@example.org", "username": "u"}, "go together"),
        (
            EmailConfig,
            {"to": "a@example.org", "host": "example.org", "username": "u", "password": "p"},
            "clear",
        ),
        (
            EmailConfig,
            {"routes": [{"to": "a@example.org", "severity": "alarm"}]},
            "did you mean 'severities'",
        ),
        (WebhookConfig, {"url": "example.org/hook"}, "starts with http"),
        (WebhookConfig, {"url": "https://u:p@example.org/"}, "credentials"),
    ],
)
def test_a_mistake_in_the_settings_is_named(model, table, expected):
    with pytest.raises(VitsmonError, match=expected):
        validated(table, model, "collector.toml")


def test_a_version_1_queue_is_still_delivered(tmp_path):
    shutil.copy(FIXTURES / "notify.sqlite3", tmp_path)
    mailbox = Mailbox()
    with mailbox.serving(), notifying(tmp_path, settings(mailbox)) as notifier:
        emptied(notifier)
    assert len(mailbox.mails) == 1 and "north-relay" in mailbox.subjects[0]
    with closing(sqlite3.connect(tmp_path / "notify.sqlite3")) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(VitsmonError, match="later release"):
        Notifier(tmp_path, None, None)
