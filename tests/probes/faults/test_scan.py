"""Eight sources behind a simulated router, each with its own fault."""

import json
import os
import random
import threading
import time
from collections import deque
from contextlib import suppress

import numpy as np
import pytest

from tests.support.network import RATE, RAW, video
from tests.support.processes import eventually
from tests.support.videohub import MAIN, Videohub, panel

DESTINATION = 11
SOUND = {"bar_amplitude": (700, 3), "diff_phase_pp": (0, 0.7), "diff_gain_pp": (0, 1.5)}
SOUND |= {"chroma_luma_gain": (0, 2), "chroma_luma_delay": (0, 8), "hum": (0, 0.5)}
SOURCES = {
    "sound": ({}, {}),
    "low": ({"gain": -2}, {"bar_amplitude": (556, 3)}),
    "high": ({"gain": 0.5}, {"bar_amplitude": (741.5, 3)}),
    "phase": ({"diff_phase": 8}, {"diff_phase_pp": (8, 0.7)}),
    "pale": ({"chroma_gain": -20}, {"chroma_luma_gain": (-20, 2)}),
    "late": ({"chroma_delay": 90}, {"chroma_luma_delay": (90, 8)}),
    "mains": ({"hum": 3}, {"hum": (3, 0.5)}),
    "dead": (None, None),
}


def digitise(hub, fifo, signals, ending):
    """Sends the routed input in real time, 60 ms late, as a card with a buffer does."""
    step, buffer, at = int(RATE * 0.02), deque(), 0
    with suppress(BrokenPipeError), fifo.open("wb") as pipe:
        due = time.monotonic()
        while not ending.wait(max(0, due - time.monotonic())):
            signal = signals[hub.routes[MAIN][DESTINATION]]
            buffer.append(signal[at % len(signal) :][:step])
            at, due = at + step, due + 0.02
            if len(buffer) > 3:
                pipe.write(buffer.popleft())


def meddle(hub, ending):
    chance = random.Random(3)
    with panel(hub) as press:
        while not ending.wait(chance.uniform(0.05, 1.2)):
            press(MAIN, f"{DESTINATION} {chance.randrange(len(SOURCES))}")


def test_each_fault_lands_under_its_own_name_even_with_a_second_client(network):
    hub, ending, calm = network.enter_context(Videohub()), threading.Event(), threading.Event()
    network.callback(ending.set)
    network.callback(calm.set)
    dark = np.zeros_like(video())
    signals = [dark if faults is None else video(**faults) for faults, _ in SOURCES.values()] + [dark]
    listed = [f"{{ name = {json.dumps(name)}, input = {at + 1} }}" for at, name in enumerate(SOURCES)]
    listed.append('{ name = "private", input = 9, inhibit = true }')
    router = f'[router]\nvideohub = "{hub.address}"\ndestination = {DESTINATION + 1}\nsettle_seconds = 0.2\n'
    collector = network.collector()
    network.enrol(
        collector, settings=f"{router}sources = [{', '.join(listed)}]", sources=[*SOURCES, "private"]
    )
    collector.start()
    os.mkfifo(fifo := network.folder / "fifo")
    threading.Thread(target=digitise, args=(hub, fifo, signals, ending), daemon=True).start()
    probe = network.probe(fifo, *RAW, "--frames", 2, "--interval", 0.1)

    network.take_more(len(SOURCES))
    assert {request[2] for request in hub.requests} == {DESTINATION}
    meddling_since = time.time()
    threading.Thread(target=meddle, args=(hub, calm), daemon=True).start()
    network.take_more(2 * len(SOURCES))
    eventually(
        lambda: any(
            each.values and each.time > meddling_since for name in SOURCES for each in collector.records(name)
        )
    )
    eventually(
        lambda: any("someone else" in alarm.message for name in SOURCES for alarm in collector.alarms(name))
    )
    calm.set()
    hub.drop_clients()
    hub.present = False
    eventually(
        lambda: any("no working" in alarm.message for name in SOURCES for alarm in collector.alarms(name))
    )
    eventually(lambda: not list(network.spool.glob("*.snap")))
    probe.terminate()
    assert network.wait(probe) == 0

    assert "8" not in {request[3] for request in hub.requests}
    assert not collector.records("private")
    for name, (_, fault) in SOURCES.items():
        records = collector.records(name)
        measured = [record.values for record in records if record.values]
        assert bool(measured) == (fault is not None), name
        for values in measured:
            for reading, (value, tolerance) in (SOUND | fault).items():
                assert values[reading] == pytest.approx(value, abs=tolerance), (name, reading)
        assert min(record.interval for record in records) > len(SOURCES) * 0.2
        assert "silent" not in [alarm.kind for alarm in collector.alarms(name)]
        if fault is not None:
            assert "no_signal" not in [alarm.measurement for alarm in collector.alarms(name)]
