from vitsmon.collector.ingest.arrival import arrive
from vitsmon.collector.ingest.lobby import MOST_PER_KEY, MOST_WAITING_FOR_LATE, Lobby
from vitsmon.schemas.snapshot import Header

NOW = 1e9


def arrival(key, age=0.0):
    made = arrive(Header(kind="no-signal", captured_at=NOW - age), b"", NOW, age, late_seconds=10)
    made.key = key
    return made


def test_keys_take_turns_and_live_goes_before_late():
    lobby, order = Lobby(), []
    for key, age in [("a", 600), ("a", 0), ("a", 1), ("a", 2), ("b", 700), ("b", 3)]:
        assert lobby.admit(arrival(key, age))
    for _ in range(6):
        taken = lobby.take()
        lobby.analysed(taken)
        order.append(taken.age)
    assert order == [0, 3, 1, 2, 600, 700]


def test_one_key_cannot_fill_it():
    lobby = Lobby()
    assert sum(lobby.admit(arrival("a")) for _ in range(100)) == MOST_PER_KEY
    assert lobby.admit(arrival("b"))


def test_a_networks_backlog_leaves_room_for_live_snapshots():
    lobby = Lobby()
    assert sum(lobby.admit(arrival(str(key), 600)) for key in range(1000)) == MOST_WAITING_FOR_LATE
    assert all(lobby.admit(arrival(str(key))) for key in range(1000))
