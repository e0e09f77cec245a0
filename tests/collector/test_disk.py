"""A collector whose disk is full says so, acknowledges only what it has stored, and carries on after."""

import resource
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.collecting import Client, CollectorProcess, collecting, scripted_snapshot
from tests.support.mail import Mailbox, text_of
from tests.support.needs import program
from tests.support.processes import eventually
from vitsmon.schemas.snapshot import Snapshot

ALARMS = "[ingest]\nworkers = 1\n[alarms]\ngroup_wait_seconds = 0\nconsecutive = 1000\n"


def blank(client):
    header = scripted_snapshot(client.station.name).header
    return Snapshot.without_signal("none").stamped(station=header.station, captured_at=header.captured_at)


def ride_out(collector, client, fill, free):
    """Every snapshot is stored once in the end, and was acknowledged only when it was."""

    def stored():
        records = collector.get("/api/v1/stations/a/records").json()["records"]
        return sorted(record["id"] for record in records)

    def own_alarms():
        return [alarm["measurement"] for alarm in collector.alarms() if alarm["station"] == "(collector)"]

    acknowledged = [client.send(blank(client)).id]
    fill()
    while (receipt := client.send(held := blank(client))).verdict == "stored":
        acknowledged.append(receipt.id)
    assert receipt.verdict == "retry" and "disk" in receipt.reason
    eventually(lambda: own_alarms() == ["disk"])
    assert stored() == sorted(acknowledged)
    yield
    free()
    eventually(lambda: client.send(held).verdict == "stored")
    eventually(lambda: own_alarms() == [])
    assert stored() == sorted([*acknowledged, held.header.id])
    yield


def test_a_file_system_that_another_program_fills(tmp_path):
    disk, mailbox = tmp_path / "disk", Mailbox()
    disk.mkdir()
    private = [program("unshare", "util-linux"), "--map-root-user", "--mount", "sh", "-c"]
    mount = 'mount -t tmpfs -o size=24m tmpfs "$0"'
    if subprocess.run([*private, mount, disk], capture_output=True).returncode:
        pytest.skip("needs to mount a small file system in a namespace of its own")
    collector = CollectorProcess(
        tmp_path, f'{ALARMS}[email]\nport = {mailbox.port}\nto = ["noc@example.org"]'
    )
    client = Client.enrolled("a", collector.data, collector.endpoint)
    collector.data = disk / "data"
    script = f'{mount} && cp -a "$0/../data" "$0" && exec "$@"'

    with client, mailbox.serving(), collector.running(*private, script, disk):
        hog = Path(f"/proc/{collector.process.pid}/root{disk}/hog")

        def fill():
            with suppress(OSError):
                hog.write_bytes(bytes(24 << 20))

        phases = ride_out(collector, client, fill, hog.unlink)
        next(phases)
        assert "disk" in text_of(eventually(lambda: mailbox.mails)[0])
        next(phases)
        eventually(lambda: any("RECOVERED collector" in subject for subject in mailbox.subjects))


def test_writes_that_fail_with_no_warning(tmp_path):
    collector = CollectorProcess(tmp_path, ALARMS)
    with Client.enrolled("a", collector.data, collector.endpoint) as client, collector.running():
        pid, size = collector.process.pid, resource.RLIMIT_FSIZE
        usual = resource.prlimit(pid, size)
        fill, free = (
            lambda each=each: resource.prlimit(pid, size, each) for each in ((4096, usual[1]), usual)
        )
        assert len(list(ride_out(collector, client, fill, free))) == 2


def test_ingest_stops_at_the_stated_margin(tmp_path):
    with (
        collecting(tmp_path, "[ingest]\nworkers = 1\nmin_free_megabytes = 1e12") as collector,
        Client.enrolled("a", collector.data_dir, collector.endpoint) as client,
    ):
        assert "disk is full" in client.send().reason
        assert eventually(collector.store.alarms.open)[0].measurement == "disk"
