"""A live stream on a simulated clock: what a block may hold after a switch, and how fast it is drained."""

import numpy as np
import pytest

from tests.support.sink import station_for
from vitsmon.probes.feed import stream
from vitsmon.probes.source import Source
from vitsmon.schemas.capture import Digitiser

RATE = 16e6
CONFIG = station_for({"endpoint": "tcp://127.0.0.1:5570", "public_key": "0" * 40}, frames=1)


class Card(Source):
    """Also the clock. `sampled` is when the next sample is, or was, digitised."""

    name, live, digitiser = "card", True, Digitiser(rate=RATE, format="u8")

    def __init__(self, buffered):
        self.now, self.sampled = 0.0, -buffered
        self.blocked_until = 0.0

    def monotonic(self):
        return self.now

    def skip(self, count):
        self.sampled += count / RATE
        self.now = max(self.now + 1e-4, self.sampled, self.blocked_until)
        return count

    def read(self, count):
        return np.zeros(self.skip(count), np.uint8)

    def close(self):
        self.live = False


def tap_on(card, monkeypatch, idle_for):
    monkeypatch.setattr(stream, "time", card)
    tap = stream.Stream(card, CONFIG)
    while card.now < idle_for:
        pause = tap.idle()
        card.now += max(0, pause)
    return tap


def delay_of_block(card, tap):
    """From a switch now to the digitising of the block's first sample."""
    switched = card.now
    block = tap.take(0.3, lambda: True)
    return card.sampled - len(block.samples) / RATE - switched


@pytest.mark.parametrize("idle_for", [0, 5])
@pytest.mark.parametrize("buffered", [0, 0.5, 2.3])
def test_what_a_deep_buffer_holds_is_dropped(monkeypatch, buffered, idle_for):
    card = Card(buffered)
    assert 0.29 <= delay_of_block(card, tap_on(card, monkeypatch, idle_for)) < 1.5


def test_a_writer_that_is_held_up_across_the_switch_passes_nothing_old(monkeypatch):
    card = Card(0)
    tap = tap_on(card, monkeypatch, 3)
    card.now += 1.2
    card.blocked_until = card.now + 0.8
    assert 0.29 <= delay_of_block(card, tap) < 1.5


def test_lost_samples_slow_switches_only_for_a_while(monkeypatch):
    card = Card(0)
    tap = tap_on(card, monkeypatch, 3)
    card.sampled += 2
    for _ in range(2):
        assert delay_of_block(card, tap) >= 0.29
    assert 0.29 <= delay_of_block(card, tap) < 0.4


def test_a_writer_that_outruns_real_time_is_held_to_it(monkeypatch):
    card = Card(1000)
    assert tap_on(card, monkeypatch, 60).position / RATE == pytest.approx(60, rel=0.03)
