import errno
import os
import shutil
import time
import uuid
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vitsmon.probes.clock import Moment
from vitsmon.probes.spool import Spool, queue
from vitsmon.schemas.codec import decode
from vitsmon.schemas.errors import VitsmonError


def opened(path, blocks=1000, owner="north"):
    return closing(Spool(path, owner, blocks * 4096))


def put(spool, *payloads):
    for payload in payloads:
        spool.put(uuid.uuid4().hex, payload, Moment.now())


def drain(spool):
    sent = []
    while parcel := spool.lend(backlog=True):
        sent.append(parcel.data)
        spool.finish(parcel)
    return sent


def test_live_snapshots_go_first_and_the_backlog_follows_in_order(tmp_path):
    with opened(tmp_path) as spool:
        put(spool, b"1", b"2", b"3")
    with opened(tmp_path) as spool:
        assert spool.lend(backlog=False) is None
        put(spool, b"live")
        assert drain(spool) == [b"live", b"1", b"2", b"3"]
    assert [each.name for each in tmp_path.iterdir()] == ["state"]


def test_a_lent_snapshot_stays_until_it_is_finished(tmp_path):
    with opened(tmp_path) as spool:
        put(spool, b"1")
        parcel = spool.lend(backlog=True)
        assert spool.lend(backlog=True) is None
        spool.give_back(parcel)
        assert spool.lend(backlog=True) == parcel
    with opened(tmp_path) as spool:
        assert drain(spool) == [b"1"]


def test_a_full_spool_drops_the_oldest_and_remembers_how_many(tmp_path):
    with opened(tmp_path, blocks=3) as spool:
        put(spool, b"1", b"2", b"3")
        assert spool.trouble is None
        put(spool, b"4", b"5")
        assert "full" in spool.trouble
    with opened(tmp_path) as spool:
        assert (spool.dropped, drain(spool)) == (2, [b"3", b"4", b"5"])


@given(st.integers(0, 141), st.booleans())
def test_a_torn_or_rotten_file_is_counted_and_never_sent(tmp_path_factory, at, torn):
    folder = tmp_path_factory.mktemp("spool")
    with opened(folder) as spool:
        put(spool, bytes(100), b"sound")
    file = min(folder.glob("*.snap"))
    data = file.read_bytes()
    file.write_bytes(data[:at] if torn else data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
    with opened(folder) as spool:
        assert (drain(spool), spool.dropped) == ([b"sound"], 1)
    assert (folder / "set-aside" / file.name).exists()


def test_only_the_last_few_refused_snapshots_are_kept(tmp_path):
    with opened(tmp_path) as spool:
        for _ in range(25):
            put(spool, b"x")
            spool.finish(spool.lend(backlog=True), refused=True)
    assert len(list((tmp_path / "set-aside").iterdir())) == 20


def limit_disk(monkeypatch, folder, files):
    def fsync(_):
        if (folder / "draft").exists() and len(list(folder.glob("*.snap"))) >= files:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)


def test_on_a_full_disk_the_oldest_makes_room(tmp_path, monkeypatch):
    limit_disk(monkeypatch, tmp_path, files=2)
    with opened(tmp_path) as spool:
        put(spool, b"1", b"2", b"3")
        assert "No space left" in spool.trouble
    with opened(tmp_path) as spool:
        assert (spool.dropped, drain(spool)) == (1, [b"2", b"3"])


def test_with_no_disk_at_all_a_bounded_number_wait_in_memory(tmp_path, monkeypatch):
    limit_disk(monkeypatch, tmp_path, files=0)
    monkeypatch.setattr(queue, "MEMORY_BYTES", 2 * 4096)
    with opened(tmp_path) as spool:
        put(spool, b"1", b"2", b"3")
        assert (spool.dropped, sorted(drain(spool))) == (1, [b"2", b"3"])
        monkeypatch.undo()
        put(spool, b"4")
        assert spool.trouble is None


def test_a_spool_has_one_user_and_one_owner(tmp_path):
    with opened(tmp_path) as spool:
        put(spool, b"1")
        with pytest.raises(VitsmonError, match="another probe"):
            opened(tmp_path)
    with pytest.raises(VitsmonError, match="another station"):
        opened(tmp_path, owner="south")


def test_a_later_format_is_refused_and_left_alone(tmp_path):
    (tmp_path / "state").write_bytes(b"VSPL\x02\x00")
    with pytest.raises(VitsmonError, match=r"format 2 .* upgrade"):
        opened(tmp_path)
    assert (tmp_path / "state").read_bytes() == b"VSPL\x02\x00"


def test_an_age_ignores_the_wall_clock_and_is_unknown_after_a_reboot(monkeypatch):
    taken = Moment.now()
    monkeypatch.setattr(time, "time", lambda: taken.wall + 86_400)
    assert 0 <= taken.age() < 3600
    assert Moment(taken.wall, bytes(16), taken.uptime).age() is None


def test_a_spool_of_format_1_opens(tmp_path):
    with opened(
        shutil.copytree(Path(__file__).parents[1] / "fixtures/v1/spool", tmp_path / "spool")
    ) as spool:
        times = [decode(data).header.captured_at for data in drain(spool)]
        assert (spool.dropped, times) == (1, [1_700_000_010, 1_700_000_015])
