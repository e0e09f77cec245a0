from tests.support.mail import Mailbox, webhook_receiver
from tests.support.processes import vitsmon


def test_notify_test_reaches_everyone_and_says_what_failed(tmp_path):
    mailbox, config = Mailbox(), tmp_path / "collector.toml"
    with webhook_receiver() as (url, requests):
        config.write_text(f"""
            email.port = {mailbox.port}
            email.to = "a@example.org"
            email.routes = [{{ to = "b@example.org", groups = "x" }}]
            webhook.url = "{url}"
        """)
        down = vitsmon("notify", "test", "--config", config)
        with mailbox.serving():
            up = vitsmon("notify", "test", "--config", config)
    assert down.returncode == 1 and f"127.0.0.1:{mailbox.port}: Connection refused" in down.stderr
    assert up.returncode == 0 and mailbox.recipients == [["a@example.org", "b@example.org"]]
    assert [body["kind"] for *_, body in requests] == ["test", "test"]


def test_notify_test_needs_somewhere_to_send(tmp_path):
    (tmp_path / "empty.toml").touch()
    result = vitsmon("notify", "test", "--config", tmp_path / "empty.toml")
    assert result.returncode == 2 and "[email]" in result.stderr
