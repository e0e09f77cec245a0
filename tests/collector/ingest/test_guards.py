"""What the socket lets in, against a running collector."""

import struct
import time
from contextlib import suppress

import numpy as np
import pytest
import zmq
import zstandard

from tests.support.collecting import Client, collecting, scripted_snapshot
from tests.support.processes import eventually
from vitsmon.collector.enrolment import enrol, revoke
from vitsmon.collector.keys import KeyPair
from vitsmon.schemas import codec
from vitsmon.schemas.snapshot import Snapshot


@pytest.fixture(scope="module")
def collector(tmp_path_factory):
    with collecting(tmp_path_factory.mktemp("guards"), "[ingest]\nworkers = 2") as collector:
        yield collector


@pytest.fixture
def client(collector, request):
    with join(collector, request.node.name[-60:]) as client:
        yield client


def join(collector, name, sources=()):
    return Client.enrolled(name, collector.data_dir, collector.endpoint, sources)


def stored(collector, name):
    eventually(lambda: name in collector.store.stations.names())
    return [record.id for record in collector.store.history.records(name, 0, 1e11)]


def rejected(collector, cause):
    return collector.registry.get_sample_value("vitsmon_rejected_total", {"cause": cause}) or 0


def test_a_snapshot_is_on_disk_when_it_is_acknowledged(collector, client):
    snapshot = scripted_snapshot(client.station.name)
    receipt = client.send(snapshot)
    assert (receipt.id, receipt.verdict) == (snapshot.header.id, "stored")
    assert stored(collector, client.station.name) == [snapshot.header.id]
    assert collector.store.evidence.latest(client.station.name) == codec.encode(snapshot)


def test_a_repeat_is_acknowledged_and_stored_once(collector, client):
    snapshot = scripted_snapshot(client.station.name)
    for each in (snapshot, snapshot, snapshot.stamped(captured_at=time.time() - 5)):
        client.post(each)
    assert [client.receipt().verdict for _ in range(3)] == ["stored"] * 3
    assert stored(collector, client.station.name) == [snapshot.header.id]


def test_one_station_cannot_block_anothers_id(collector, client):
    with join(collector, "squatter") as squatter:
        id = squatter.send().id
    assert client.send(scripted_snapshot(client.station.name, id=id)).verdict == "stored"
    assert stored(collector, client.station.name) == [id]


def test_an_unknown_key_fails_the_handshake(collector, client):
    before, pair = rejected(collector, "handshake"), KeyPair.new()
    with Client(client.station.model_copy(update=dict(pair))) as stranger:
        stranger.socket.sndtimeo = 0
        with suppress(zmq.Again):  # once refused, a socket takes nothing more
            stranger.post(scripted_snapshot(client.station.name))
        eventually(lambda: rejected(collector, "handshake") > before)
    id = client.send().id
    assert stored(collector, client.station.name) == [id]


def test_a_connection_without_curve_gets_nothing_in(collector, client):
    snapshot = scripted_snapshot(client.station.name)
    with zmq.Context.instance().socket(zmq.DEALER) as plain:
        plain.linger = 0
        with plain.get_monitor_socket(zmq.EVENT_DISCONNECTED) as events:
            plain.connect(collector.endpoint)
            with suppress(zmq.Again):
                plain.send_multipart([snapshot.header.id.encode(), codec.encode(snapshot)], zmq.NOBLOCK)
            assert events.poll(90_000)
            plain.disable_monitor()
    id = client.send().id
    assert stored(collector, client.station.name) == [id]


def test_revoking_cuts_off_a_live_connection(collector, client):
    first = client.send().id
    revoke(client.station.name, collector.data_dir)
    receipt = client.send()
    assert receipt.verdict == "retry" and "revoked" in receipt.reason
    assert stored(collector, client.station.name) == [first]


def test_replacing_a_key_cuts_off_the_old_one(collector, client, tmp_path):
    assert client.send().verdict == "stored"
    new = enrol(
        client.station.name, collector.data_dir, [collector.endpoint], tmp_path / "s.toml", replace=True
    )
    assert client.send().verdict == "retry"
    with Client(new) as renewed:
        assert renewed.send().verdict == "stored"


def test_a_station_cannot_write_as_another(collector, client):
    with join(collector, "victim"):
        receipt = client.send(scripted_snapshot("victim"))
    assert receipt.verdict == "refused" and "does not cover 'victim'" in receipt.reason
    assert stored(collector, "victim") == []


def test_a_routers_key_covers_its_sources_alone(collector):
    with join(collector, "router", ["cam-1", "cam-2"]) as router:
        verdicts = [
            router.send(scripted_snapshot(name)).verdict for name in ("cam-1", "cam-2", "cam-3", "router")
        ]
        assert verdicts == ["stored", "stored", "refused", "refused"]
        revoke("cam-2", collector.data_dir)
        assert [router.send(scripted_snapshot(name)).verdict for name in ("cam-1", "cam-2")] == [
            "stored",
            "refused",
        ]


def test_malformed_messages_are_refused_with_their_cause(collector, client):
    header = scripted_snapshot(client.station.name).header
    id, good = header.id.encode(), codec.encode(Snapshot(header, {"lines": np.arange(5000, dtype="u2")}))
    bomb = zstandard.compress(bytes(200 << 20))
    cases = [
        ([id], "an id, a snapshot"),
        ([id, good, b"0", b"more"], "an id, a snapshot"),
        ([b"\xff" * 100, b""], "not a vitsmon snapshot"),
        ([b"0" * 32, good], "not its snapshot's"),
        ([id, good, b"nan"], "age"),
        ([id, good[:-10]], "truncated"),
        ([id, good[:-6] + bytes(6)], "damaged"),
        ([id, struct.pack("<4sHI", codec.MAGIC, 1, len(bomb)) + bomb], "more than its limit"),
        ([id, good + bytes(codec.MAX_ENCODED_BYTES)], "over the limit"),
    ]
    for frames, cause in cases:
        receipt = client.send_frames(*frames)
        assert receipt.verdict == "refused" and cause in receipt.reason, (cause, receipt)
    assert stored(collector, client.station.name) == []
    assert client.send_frames(id, good).verdict == "stored"


def test_a_probe_of_a_later_release_keeps_its_snapshots(client):
    receipt = client.send_frames(b"0" * 32, struct.pack("<4sHI", codec.MAGIC, codec.FORMAT_VERSION + 1, 0))
    assert receipt.verdict == "retry" and "upgrade" in receipt.reason


def test_a_huge_frame_costs_only_its_connection(collector, client):
    with client.socket.get_monitor_socket(zmq.EVENT_DISCONNECTED) as events:
        client.socket.send_multipart([b"0" * 32, bytes(6 << 20)])
        assert events.poll(90_000)
        client.socket.disable_monitor()
    with Client(client.station) as again:
        assert again.send().verdict == "stored"


@pytest.mark.parametrize(
    ("do", "cause"), [("raise", "ZeroDivisionError"), ("die", "died"), ("allocate", "MemoryError")]
)
def test_a_snapshot_that_crashes_the_analysis_is_set_aside(collector, client, do, cause):
    name = client.station.name
    poison = scripted_snapshot(name, do=do)
    receipt = client.send(poison)
    assert receipt.verdict == "refused" and cause in receipt.reason
    assert collector.store.evidence.snapshot(name, poison.header.id) == codec.encode(poison)
    assert [alarm.measurement for alarm in collector.store.alarms.open(name)] == ["analysis"]
    ids = [client.send().id for _ in range(3)]
    assert stored(collector, name) == ids
    assert collector.store.alarms.open(name) == []


def test_a_snapshot_is_not_blamed_for_a_worker_that_was_killed(client, tmp_path):
    snapshot = scripted_snapshot(client.station.name, do="die once", detail={"mark": str(tmp_path / "died")})
    assert client.send(snapshot).verdict == "stored"
    assert (tmp_path / "died").exists()


def test_a_hanging_analysis_holds_up_no_other_station(tmp_path):
    with (
        collecting(tmp_path, "[ingest]\nworkers = 2\nanalysis_seconds = 3") as collector,
        join(collector, "slow") as slow,
        join(collector, "other") as other,
    ):
        poison = scripted_snapshot("slow", do="hang", detail={"mark": str(tmp_path / "tries")})
        for _ in range(4):
            slow.post(poison)
        eventually(lambda: collector.registry.get_sample_value("vitsmon_snapshots_waiting"))
        assert other.send().verdict == "stored"
        assert all("more than 3 s" in slow.receipt().reason for _ in range(4))
        assert (tmp_path / "tries").read_text() == "."


def test_a_flood_is_held_to_its_allowance_while_others_carry_on(tmp_path):
    limits = "[ingest]\nworkers = 1\nsnapshots_per_second = 0.01\nburst_seconds = 950"
    with (
        collecting(tmp_path, limits) as collector,
        join(collector, "loud") as loud,
        join(collector, "calm") as calm,
    ):
        for _ in range(300):
            loud.post(scripted_snapshot("loud"))
        assert calm.send().verdict == "stored"
        receipts = [loud.receipt() for _ in range(300)]
        accepted = {receipt.id for receipt in receipts if receipt.verdict == "stored"}
        assert len(accepted) == 10 and set(stored(collector, "loud")) == accepted
        assert {receipt.verdict for receipt in receipts} == {"stored", "retry"}


def test_an_hours_backlog_drains_under_the_default_limits(collector, client):
    name, now, verdicts = client.station.name, time.time(), []
    client.send()
    for index in range(720):
        age = 3600.0 - 5 * index
        client.post(scripted_snapshot(name, captured_at=now - age), age + time.time() - now)
        if index >= 7:
            verdicts.append(client.receipt().verdict)
    verdicts += [client.receipt().verdict for _ in range(7)]
    assert verdicts == ["stored"] * 720
    assert len(stored(collector, name)) == 721


def test_a_message_held_up_on_the_link_keeps_its_true_time(collector, client):
    name, taken = client.station.name, time.time() - 300
    held_up = scripted_snapshot(name, captured_at=taken)
    assert client.send(held_up, age=0).verdict == "retry"
    assert client.send(held_up, age=time.time() - taken).verdict == "stored"
    assert [record.time for record in collector.store.history.records(name, 0, 1e11)] == [taken]
    assert collector.store.alarms.open(name) == []


@pytest.mark.parametrize("error", [-86_400, 86_400])
def test_a_wrong_clock_is_replaced_by_the_collectors(collector, client, error):
    name, taken = client.station.name, time.time()
    snapshot = scripted_snapshot(name, captured_at=taken + error)
    eventually(lambda: client.send(snapshot, age=time.time() - taken).verdict == "stored")
    (record,) = collector.store.history.records(name, 0, 1e11)
    assert taken - 1 < record.time < time.time()
    assert [alarm.measurement for alarm in collector.store.alarms.open(name)] == ["clock"]
