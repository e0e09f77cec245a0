"""One fault, one email: real signals, the real command, CURVE sockets and an SMTP server."""

import time
import uuid
from contextlib import ExitStack

from tests.support.collecting import Client, CollectorProcess, pal_snapshot
from tests.support.mail import Mailbox, text_of
from tests.support.processes import eventually
from vitsmon.signals.faults import Faults

BRANCH = ["north", *(f"north-{index:02d}" for index in range(1, 20))]
UPSTREAM = {"studio": None, "south": "studio", "north": "studio"}
UPSTREAM |= {name: BRANCH[index // 2] for index, name in enumerate(BRANCH[1:])}
GROUP_WAIT = 1


def test_a_fault_at_the_head_of_20_stations_is_one_email_and_one_more_on_recovery(tmp_path):
    good, bad = pal_snapshot(Faults(snr=60)), pal_snapshot(Faults(snr=60, diff_phase=12, chroma_delay=160))
    mailbox = Mailbox()
    links = "".join(f'[stations.{name}]\nupstream = "{above}"\n' for name, above in UPSTREAM.items() if above)
    email = f'[email]\nport = {mailbox.port}\nsender = "vitsmon@example.org"\nto = ["noc@example.org"]\n'
    collector = CollectorProcess(tmp_path, f"{links}{email}[alarms]\ngroup_wait_seconds = {GROUP_WAIT}")

    def send_round(faulty):
        """The far end goes first, which is the order most likely to blame the wrong link."""
        for name, client in reversed(clients.items()):
            fields = {"station": name, "id": uuid.uuid4().hex, "captured_at": time.time(), "interval": 60}
            client.post((bad if name in faulty else good).stamped(**fields))
        assert {client.receipt().verdict for client in clients.values()} == {"stored"}

    def settle(faulty, emails):
        """Go on past the expected email for long enough that any other would have been sent."""
        for _ in range(3):
            send_round(faulty)
        eventually(lambda: len(mailbox.mails) >= emails)
        end = time.monotonic() + 2 * GROUP_WAIT
        eventually(lambda: send_round(faulty) or time.sleep(0.4) or time.monotonic() > end)
        assert len(collector.get("/api/v1/messages").json()["messages"]) == len(mailbox.mails) == emails

    with ExitStack() as stack:
        clients = {
            name: stack.enter_context(Client.enrolled(name, collector.data, collector.endpoint))
            for name in UPSTREAM
        }
        stack.enter_context(mailbox.serving())
        stack.enter_context(collector.running())
        for _ in range(3):
            send_round(())
        assert collector.alarms() == []

        settle(BRANCH, emails=1)
        causes = {(alarm["station"], alarm["caused_by"]) for alarm in collector.alarms()}
        assert causes == {("north", None), *((name, "north") for name in BRANCH[1:])}
        assert mailbox.subjects[0].startswith("[vitsmon] ALARM north:")
        body = text_of(mailbox.mails[0])
        assert "studio → north" in body and "south" not in body
        assert "Differential phase" in body and "Chroma-luma delay" in body

        settle((), emails=2)
        assert mailbox.subjects[1].startswith("[vitsmon] RECOVERED north:")
        # On a busy machine, the first email may have left before the last stations' alarms opened.
        assert all(name in text_of(mailbox.mails[1]) for name in BRANCH)
        assert collector.alarms() == []
