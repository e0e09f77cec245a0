import sys
from contextlib import closing

import pytest

from tests.support import videohub
from tests.support.videohub import MAIN, panel
from vitsmon.probes.router.command import CommandRouter
from vitsmon.probes.router.control import RouterDownError, RouterError
from vitsmon.probes.router.videohub import Videohub
from vitsmon.schemas.station import RouterConfig


def config(**settings):
    return RouterConfig(
        **{"destination": 3, "sources": [{"name": "a", "input": 1}], "timeout_seconds": 30} | settings
    )


@pytest.fixture
def hub():
    with videohub.Videohub() as simulator:
        yield simulator


def driver(hub, **settings):
    return closing(Videohub(config(videohub=hub.address, **settings)))


@pytest.mark.parametrize("heading", videohub.ROUTING)
def test_it_switches_its_own_destination_and_nothing_else(hub, heading):
    with driver(hub, monitoring=heading != MAIN) as router:
        router.select(5)
        router.confirm()
        router.select(5)
    assert [request[1:] for request in hub.requests] == [(heading, 2, "4")]


def test_a_move_away_and_back_is_caught_but_not_a_move_of_another_destination(hub):
    with driver(hub) as router, panel(hub) as press:
        router.select(5)
        press(MAIN, "3 9")
        router.confirm()
        press(MAIN, "2 9")
        press(MAIN, "2 4")
        with pytest.raises(RouterError, match="someone else switched destination 3 to input 10"):
            router.confirm()
        router.select(6)
        router.confirm()


def test_a_lock_is_respected_and_its_source_can_still_be_watched(hub):
    with driver(hub) as router, panel(hub) as press:
        router.select(5)
        press("VIDEO OUTPUT LOCKS:", "2 O")
        with pytest.raises(RouterError, match="locked, on input 5"):
            router.select(6)
        router.select(5)
        assert len(hub.requests) == 2
        press("VIDEO OUTPUT LOCKS:", "2 U")
        router.select(6)
    assert hub.routes[MAIN][2] == 5


def test_an_ack_is_no_confirmation(hub):
    hub.inhibited = {4}
    with (
        driver(hub, timeout_seconds=1) as router,
        pytest.raises(RouterError, match="on input 1, not input 5"),
    ):
        router.select(5)


def test_a_lost_connection_voids_the_capture_and_is_made_again(hub):
    with driver(hub) as router:
        router.select(5)
        hub.drop_clients()
        with pytest.raises(RouterDownError, match="closed"):
            router.confirm()
        router.select(6)
        hub.drop_clients()
        router.select(7)
    assert hub.routes[MAIN][2] == 6


@pytest.mark.parametrize(
    ("state", "settings", "source", "words"),
    [
        ({"mute": True}, {"timeout_seconds": 0.1}, 1, "does not answer"),
        ({"present": False}, {}, 1, "no working Videohub"),
        ({}, {"destination": 17}, 1, "no destination 17"),
        ({}, {}, 17, "16 inputs"),
    ],
)
def test_each_trouble_is_named(hub, state, settings, source, words):
    vars(hub).update(state)
    with driver(hub, **settings) as router, pytest.raises(RouterError, match=words):
        router.select(source)


def by_commands(tmp_path, switch='echo "$1" > "$0"; echo "$2" > "$0.destination"', **settings):
    state = tmp_path / "the state; of $it"
    state.write_text("1\n")
    commands = {"switch_command": ["sh", "-c", switch, str(state), "{input}", "{destination}"]}
    return CommandRouter(config(**commands | {"query_command": ["cat", str(state)]} | settings)), state


def test_commands_switch_confirm_and_respect_a_lock(tmp_path):
    router, state = by_commands(tmp_path)
    router.select(5)
    router.confirm()
    assert (state.read_text(), state.with_suffix(".destination").read_text()) == ("5\n", "3\n")
    state.write_text("7 locked\n")
    with pytest.raises(RouterError, match="someone else"):
        router.confirm()
    with pytest.raises(RouterError, match="locked, on input 7"):
        router.select(2)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"switch": "echo inhibited >&2; exit 4"}, "status 4: inhibited"),
        ({"switch": "true", "timeout_seconds": 1}, "on input 1, not input 5"),
        ({"query_command": ["sleep", "60"], "timeout_seconds": 0.1}, "timed out"),
        ({"query_command": ["echo", "fine"]}, "printed 'fine'"),
        ({"query_command": [f"{sys.executable}-absent"]}, "cannot run query_command"),
    ],
)
def test_a_failing_command_is_named(tmp_path, settings, words):
    with pytest.raises(RouterError, match=words):
        by_commands(tmp_path, **settings)[0].select(5)
