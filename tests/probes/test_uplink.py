import uuid
from contextlib import ExitStack, closing

import pytest

from tests.support.processes import eventually
from tests.support.relay import Relay
from tests.support.sink import Sink, station_for
from vitsmon.probes.clock import Moment
from vitsmon.probes.spool import Spool
from vitsmon.probes.uplink import Uplink
from vitsmon.schemas.wire import MAX_IN_FLIGHT


class Sender:
    def __init__(self, stack, folder):
        self.stack = stack
        self.spool = stack.enter_context(closing(Spool(folder, "north", 1e8)))
        self.uplink = None

    def sink(self, *verdict):
        return self.stack.enter_context(Sink(*verdict))

    def start(self, *addresses, timeout=60):
        self.uplink = self.stack.enter_context(
            closing(Uplink(station_for(*addresses, timeout_seconds=timeout), self.spool))
        )

    def put(self, data=b"x"):
        self.spool.put(name := uuid.uuid4().hex, data, Moment.now())
        if self.uplink:
            self.uplink.wake()
        return name


@pytest.fixture
def sender(tmp_path):
    with ExitStack() as stack:
        yield Sender(stack, tmp_path)


def test_a_snapshot_leaves_the_spool_when_it_is_stored_and_carries_its_age(sender):
    sink = sender.sink()
    names = [sender.put() for _ in range(30)]
    sender.start(sink.address)
    eventually(lambda: not len(sender.spool))
    assert sorted(message.id for message in sink.messages) == sorted(names)
    assert all(0 <= message.age < 600 for message in sink.messages)


def test_unanswered_snapshots_fill_the_window_and_go_again_on_a_new_socket(sender):
    sink = sender.sink(lambda _: None)
    for _ in range(20):
        sender.put()
    sender.start(sink.address, timeout=0.3)
    eventually(lambda: len({message.sender for message in sink.messages}) > 1)
    senders = [message.sender for message in sink.messages]
    assert senders.count(senders[0]) <= MAX_IN_FLIGHT
    assert len(sender.spool) == 20
    sink.verdict = lambda _: "stored"
    eventually(lambda: len(sink.stored) == 20)


def test_a_backlog_that_is_put_off_holds_up_no_live_snapshot(sender):
    sink = sender.sink(lambda message: "stored" if message.data == b"live" else "retry")
    for _ in range(20):
        sender.put(b"old")
    sender.start(sink.address)
    eventually(lambda: sink.messages)
    live = sender.put(b"live")
    eventually(lambda: live in sink.stored and len(sender.spool) == 20)
    sink.verdict = lambda _: "stored"
    eventually(lambda: len(sink.stored) == 21)


def test_a_refused_snapshot_is_set_aside_and_not_sent_again(sender, tmp_path):
    sink = sender.sink(lambda message: "refused" if message.data == b"bad" else "stored")
    sender.start(sink.address)
    bad, good = sender.put(b"bad"), sender.put()
    eventually(lambda: not len(sender.spool))
    assert [message.id for message in sink.messages] == [bad, good]
    assert [bad in file.name for file in (tmp_path / "set-aside").iterdir()] == [True]


@pytest.mark.parametrize("trouble", ["cut", "stalled", "retry"])
def test_it_fails_over_and_comes_back(sender, trouble):
    first, second = sender.sink(), sender.sink()
    relay = sender.stack.enter_context(Relay(first.port))
    sender.start(first.address | {"endpoint": relay.endpoint}, second.address, timeout=0.3)
    eventually(lambda: sender.put() and first.stored)
    if trouble == "retry":
        first.verdict = lambda _: "retry"
    else:
        relay.state = trouble
    before = len(second.stored)
    eventually(lambda: sender.put() and len(second.stored) > before)
    first.verdict, relay.state = lambda _: "stored", "up"
    eventually(lambda: sender.put(b"back") and b"back" in list(first.stored.values()))
    eventually(lambda: not len(sender.spool))


def test_a_wrong_collector_key_gets_nothing_and_is_named(sender, caplog):
    sink, other = sender.sink(), sender.sink()
    sender.put()
    sender.start(sink.address | {"public_key": other.address["public_key"]})
    eventually(lambda: "public_key" in caplog.text)
    assert (sink.messages, len(sender.spool)) == ([], 1)
