"""The console on a real loopback socket, in front of a bench's store."""

import json
import threading
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.parse import quote

import httpx
from prometheus_client import CollectorRegistry

from vitsmon.collector.notify import Notifier
from vitsmon.dashboards.console import create_app, prepare, serve

HOSTILE = "=1+1/<img src=x onerror=alert(1)>\"'&amp;%2F?#$x^{"
"""Legal as a station's name or a note, and trouble for any page, URL, spreadsheet or plot that trusts it."""


def network_text(upstreams):
    """The configuration of {station: the one that feeds it, or None}, whatever their names hold."""
    return "".join(
        f"[stations.{json.dumps(name)}]\n" + (f"upstream = {json.dumps(feeder)}\n" if feeder else "")
        for name, feeder in upstreams.items()
    )


def station_path(name, part):
    return f"/api/v1/stations/{quote(name, safe='')}/{part}"


def collector_of(bench):
    """The bench's store, with the little else that the console asks of a collector."""
    return SimpleNamespace(
        store=bench.store,
        registry=CollectorRegistry(),
        notifier=Notifier(bench.folder, None, None, None),
        healthy=lambda: True,
    )


@contextmanager
def serving(collector, address="127.0.0.1:0"):
    """A client of the collector's console."""
    site = prepare(collector.store.data_dir, address)
    thread = threading.Thread(target=serve, args=(create_app(collector, site), site))
    thread.start()
    try:
        with httpx.Client(base_url=site.url, timeout=120, trust_env=False) as client:
            yield client
    finally:
        site.stop()
        thread.join()
