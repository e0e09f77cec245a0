"""Starts the collector, the console and a probe for each station, and tells the story until stopped."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from vitsmon.collector.service import Collector
from vitsmon.dashboards.console import create_app, prepare, serve
from vitsmon.demo import folder
from vitsmon.demo.inbox import Inbox
from vitsmon.demo.network import Network, StationSource
from vitsmon.demo.story import DRIFTING, STATIONS, Station, Story, narration
from vitsmon.probes.runner import Probe
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.station import StationConfig

_TICK_SECONDS = 0.2


class Demo:
    """`speed` runs the story and the probes that many times faster."""

    def __init__(self, data_dir: Path, speed: float = 1.0) -> None:
        if not 0.5 <= speed <= 5:
            raise VitsmonError("the speed must be from 0.5 to 5")
        self._data_dir, self._speed = data_dir, speed
        self._story = Story()
        self._network = Network(self._story)
        self._probes: dict[str, Probe] = {}
        self._threads: list[threading.Thread] = []
        self._failure: Exception | None = None

    def run(self, http: str, extra_config: Path | None, stopped: Callable[[], bool]) -> None:
        data_dir = self._data_dir
        folder.claim(data_dir)
        site = prepare(data_dir, http)
        inbox = Inbox(data_dir / folder.MAIL)
        with ExitStack() as stack:
            stack.callback(site.listener.close)
            config = folder.write_config(data_dir, self._speed, extra_config)
            collector = Collector(data_dir, config, "tcp://127.0.0.1:*", site.url)
            collector.on_failure = lambda: self._fail(VitsmonError("a part of the collector failed"))
            app = create_app(collector, site)
            stack.enter_context(collector)
            stack.callback(self._stop_threads)
            stack.callback(site.stop)
            configs = [folder.enrol_station(data_dir, s, collector.endpoint, self._speed) for s in STATIONS]
            self._spawn("console", lambda: serve(app, site))
            _say(f"The console is at {site.url}\n\n{_tree(None, '  ')}")
            _say(f"The data folder is {data_dir}. The story begins in a moment; Ctrl-C stops it.\n")
            told = 0.0
            while not stopped() and self._failure is None:
                for station, settings in zip(STATIONS, configs, strict=True):
                    self._switch_probe(station, settings)
                now = self._story.seconds
                for text in narration(told, now):
                    _say(f"{time.strftime('%H:%M:%S')}  {text}")
                told = now
                for text in inbox.news():
                    _say(text)
                time.sleep(_TICK_SECONDS)
        if self._failure is not None:
            raise self._failure

    def _switch_probe(self, station: Station, settings: StationConfig) -> None:
        """On or off, as the story has it."""
        if self._story.is_silent(station.name):
            if probe := self._probes.pop(station.name, None):
                probe.stop()
        elif station.name not in self._probes:
            self._network.prepare(station)
            pace = self._speed if station.name == DRIFTING else None
            probe = Probe(settings, lambda: StationSource(self._network, station, pace))
            self._probes[station.name] = probe
            self._spawn(station.name, probe.run)

    def _spawn(self, name: str, run: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                run()
            except Exception as error:
                self._fail(error)

        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(threading.Thread(target=guarded, name=name, daemon=True))
        self._threads[-1].start()

    def _fail(self, error: Exception) -> None:
        self._failure = self._failure or error

    def _stop_threads(self) -> None:
        for probe in self._probes.values():
            probe.stop()
        for thread in self._threads:
            thread.join()


def _tree(upstream: str | None, indent: str) -> str:
    return "".join(
        f"{indent}{'> ' if upstream else ''}{station.name}{'' if upstream else f' ({station.system})'}\n"
        + _tree(station.name, indent + "  ")
        for station in STATIONS
        if station.upstream == upstream
    )


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
