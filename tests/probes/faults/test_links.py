"""Links that fail, clocks that jump, and a second collector."""

import time
import uuid
from contextlib import closing

from tests.support.processes import eventually
from tests.support.relay import Relay
from vitsmon.probes.clock import Moment
from vitsmon.probes.spool import Spool
from vitsmon.schemas.codec import encode
from vitsmon.schemas.snapshot import Snapshot


def test_a_link_that_is_cut_stalls_or_loses_the_receipts(network):
    collector = network.collector()
    relay = network.enter_context(Relay(collector.port))
    network.enrol(collector, relay.endpoint, "timeout_seconds = 0.5")
    collector.start()
    probe = network.playing()
    eventually(collector.ids)
    for state in ("deaf", "cut", "stalled"):
        relay.state = state
        network.take_more(14)
        relay.state = "up"
        network.await_delivery(collector)
    network.finish(probe)
    network.assert_exactly_once(collector.ids())


def an_hour_of_backlog(folder):
    now, ids = Moment.now(), []
    with closing(Spool(folder, "north", 1e9)) as spool:
        for age in range(3660, 60, -5):
            ids.append(uuid.uuid4().hex)
            snapshot = Snapshot.without_signal("dark").stamped(
                id=ids[-1], station="north", captured_at=now.wall - age
            )
            spool.put(ids[-1], encode(snapshot), Moment(now.wall - age, now.boot, now.uptime - age))
    return ids


def test_after_an_hour_the_live_snapshots_go_first(network):
    collector = network.collector()
    network.enrol(collector)
    backlog = an_hour_of_backlog(network.spool)
    probe = network.playing("--interval", 600)
    network.take_more(1)
    collector.start()
    first_seen = eventually(collector.ids)
    assert network.ledger()[0] in first_seen
    eventually(lambda: not list(network.spool.glob("*.snap")))
    network.finish(probe)
    assert collector.ids() == backlog + network.ledger()
    assert not [alarm for alarm in collector.alarms() if alarm.measurement in ("no_signal", "clock")]


def test_a_clock_that_jumps_moves_no_reading_in_time(network, collector):
    started, probe = time.time(), network.playing()
    network.take_more(2)
    for offset in (400 * 86_400, -3600, 0):
        network.clock_offset.write_text(str(offset))
        network.take_more(4)
    network.finish(probe)
    network.assert_exactly_once(collector.ids())
    assert all(started <= record.time <= time.time() for record in collector.records())
    assert "clock" in [alarm.measurement for alarm in collector.alarms()]
