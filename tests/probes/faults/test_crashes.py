"""Processes that are killed, and disks that fail. The sleeps only choose the moments."""

import random
import resource
import time

from tests.support.processes import eventually
from vitsmon.collector.store import COLLECTOR


def test_kill_9_of_the_collector(network, collector):
    chance, probe = random.Random(1), network.playing()
    for _ in range(3):
        before = len(collector.ids())
        eventually(lambda before=before: len(collector.ids()) > before)
        time.sleep(chance.uniform(0, 0.3))
        collector.kill()
        collector.start()
    network.finish(probe)
    network.assert_exactly_once(collector.ids())


def test_kill_9_of_the_probe(network, collector):
    chance = random.Random(2)
    for _ in range(4):
        probe = network.playing("--interval", 0.01)
        network.take_more(2)
        time.sleep(chance.uniform(0, 0.3))
        probe.kill()
        network.wait(probe)
    network.finish()
    network.assert_exactly_once(collector.ids())


def test_a_torn_spool_file_is_reported_and_the_rest_arrive(network):
    network.enrol(collector := network.collector())
    probe = network.playing()
    network.take_more(4)
    probe.kill()
    network.wait(probe)
    torn = sorted(network.spool.glob("*.snap"))[1]
    torn.write_bytes(torn.read_bytes()[:1000])
    (network.spool / "draft").write_bytes(b"VSP")
    collector.start()
    probe = network.playing()
    eventually(
        lambda: [alarm for alarm in collector.alarms() if (alarm.measurement, alarm.value) == ("dropped", 1)]
    )
    network.finish(probe)
    network.assert_exactly_once(collector.ids(), lost=[network.ledger()[1]])


def test_a_full_spool_drops_the_oldest_and_reports_how_many(network):
    network.enrol(collector := network.collector(), settings="spool_megabytes = 0.1")
    probe = network.playing()
    eventually(lambda: any("spool is full" in line for line in network.log))
    network.take_more(3)
    probe.terminate()
    network.wait(probe)
    kept = len(list(network.spool.glob("*.snap")))
    lost = network.ledger()[:-kept]
    assert sum(file.stat().st_size for file in network.spool.iterdir()) <= 100_000
    network.station_file.write_text(network.station_file.read_text().replace("= 0.1\n", "= 100\n"))
    collector.start()
    network.finish()
    network.assert_exactly_once(collector.ids(), lost)
    assert [alarm.value for alarm in collector.alarms() if alarm.measurement == "dropped"] == [len(lost)]


def refuse_writes(process, refuse):
    """The kernel then fails the process's writes to files, as it does on a full disk."""
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (100 if refuse else -1, -1))


def test_a_probe_whose_disk_takes_nothing_raises_an_alarm_and_goes_on(network, collector):
    probe = network.playing()
    network.take_more(1)
    refuse_writes(probe, True)
    eventually(
        lambda: [alarm for alarm in collector.alarms() if "cannot write to the spool" in alarm.message]
    )
    refuse_writes(probe, False)
    eventually(lambda: all(alarm.closed for alarm in collector.alarms() if alarm.measurement == "spool"))
    network.await_delivery(collector)
    network.finish(probe)
    network.assert_exactly_once(collector.ids())


def test_a_collector_whose_disk_takes_nothing_acknowledges_nothing(network, collector):
    probe = network.playing()
    eventually(collector.ids)
    refuse_writes(collector.process, True)
    eventually(lambda: any("not stored yet" in line for line in network.log))
    eventually(
        lambda: [
            each for each in collector.get("/api/v1/alarms").json()["alarms"] if each["station"] == COLLECTOR
        ]
    )
    network.take_more(3)
    assert len(list(network.spool.glob("*.snap"))) >= 3
    refuse_writes(collector.process, False)
    network.finish(probe)
    network.assert_exactly_once(collector.ids())
