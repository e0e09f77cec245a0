"""The signal at each station: the one upstream, passed through the link between them."""

import math

import numpy as np

from vitsmon.demo.story import COMPRESSION, DRIFTING, FAULTY, STATIONS, Station, Story
from vitsmon.probes.source import Source
from vitsmon.schemas.arrays import Array
from vitsmon.schemas.capture import Digitiser
from vitsmon.signals.faults import distort, noise
from vitsmon.signals.generator import generate

RATE = 20.25e6
FRAMES = 4
"""The signals repeat after this many frames, and a snapshot holds as many."""

_VOLTS_PER_CODE = 2.5 / 65_536
_WHITE = {"pal": 0.7, "d2-mac": 1.0}
_NOISE_BAND = 8e6
_MEASURED_BAND = {"pal": 5e6, "d2-mac": _NOISE_BAND}
_CHUNK = 1 << 16


class Network:
    def __init__(self, story: Story) -> None:
        self.story = story
        self.noise = noise(1 << 21, RATE, 1.0, _NOISE_BAND, seed=0).astype(np.float32)
        self._stations = {station.name: station for station in STATIONS}
        self._loops: dict[tuple[str, bool], Array] = {}

    def path(self, station: Station) -> list[Station]:
        """From the head of the chain to this station."""
        return [*(self.path(self._stations[station.upstream]) if station.upstream else []), station]

    def prepare(self, station: Station) -> None:
        """In one thread, ahead of time: that takes less memory, and no probe has to wait for a fault."""
        for compressing in (False, True):
            self.loop(station, compressing)

    def loop(self, station: Station, compressing: bool) -> Array:
        """Four frames without noise, as codes. Each is worked out when first asked for."""
        key = station.name, compressing and any(each.name == FAULTY for each in self.path(station))
        if key not in self._loops:
            self._loops[key] = np.rint(self._volts(station, key[1]) / _VOLTS_PER_CODE).astype(np.int16)
        return self._loops[key]

    def _volts(self, station: Station, compressing: bool) -> Array:
        link, white = station.link.model_copy(update={"snr": None}), _WHITE[station.system]
        if station.upstream is None:
            return generate(station.system, RATE, FRAMES, link)
        if compressing and station.name == FAULTY:
            link = link.model_copy(update={"nonlinearity": COMPRESSION})
        before = self.loop(self._stations[station.upstream], compressing)
        return distort(before * np.float32(_VOLTS_PER_CODE), RATE, white, link)


class StationSource(Source):
    """An endless 16-bit digitiser at one station. With a `pace`, its samples drive the story's clock."""

    def __init__(self, network: Network, station: Station, pace: float | None) -> None:
        self.name = station.name
        self.digitiser = Digitiser(
            rate=RATE,
            format="s16",
            volts_per_code=_VOLTS_PER_CODE,
            zero_code=0,
            clip_low=-32_768,
            clip_high=32_767,
            clock_ppm=1,
        )
        self._network, self._station, self._pace = network, station, pace
        self._position = 0
        self._random = np.random.default_rng()
        path = network.path(station)
        self._drifts = any(each.name == DRIFTING for each in path)
        power = sum(10 ** (-each.link.snr / 10) for each in path if each.link.snr is not None)
        spread = _NOISE_BAND / _MEASURED_BAND[station.system]
        self._noise_codes = _WHITE[station.system] * math.sqrt(power * spread) / _VOLTS_PER_CODE

    def read(self, count: int) -> Array:
        samples = np.empty(count, np.int16)
        self.read_into(samples)
        return samples

    def read_into(self, out: Array) -> int:
        story, bank = self._network.story, self._network.noise
        loop = self._network.loop(self._station, story.is_compressing())
        gain = np.float32(10 ** (story.drift_db() / 20) if self._drifts else 1)
        done = 0
        while done < len(out):
            start = (self._position + done) % len(loop)
            count = min(_CHUNK, len(out) - done, len(loop) - start)
            offset = self._random.integers(len(bank) - count)
            codes = bank[offset : offset + count] * np.float32(self._noise_codes)
            codes += loop[start : start + count] * gain
            out[done : done + count] = np.rint(codes, out=codes)
            done += count
        return self.skip(done)

    def skip(self, count: int) -> int:
        self._position += count
        if self._pace is not None:
            self._network.story.seconds = self._position / RATE * self._pace
        return count

    def close(self) -> None:
        """It holds nothing that needs closing."""
