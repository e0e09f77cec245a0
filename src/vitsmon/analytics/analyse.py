"""The one way from a snapshot to its readings and its instrument views."""

from importlib import import_module
from typing import Protocol, cast

from vitsmon.analytics.reference import against
from vitsmon.schemas.report import Report
from vitsmon.schemas.snapshot import Snapshot
from vitsmon.schemas.view import View


class Analyser(Protocol):
    """The package of one kind of snapshot. Both raise `SnapshotError` if its parts do not fit together."""

    def analyse(self, snapshot: Snapshot) -> Report: ...

    def views(self, snapshot: Snapshot) -> list[View]: ...


def analyse(snapshot: Snapshot) -> Report:
    if snapshot.header.kind == "no-signal":
        return Report(system=snapshot.header.system, no_signal=snapshot.header.reason or "no signal")
    report = _analyser(snapshot).analyse(snapshot)
    return against(report, snapshot.header.reference) if snapshot.header.reference else report


def views(snapshot: Snapshot) -> list[View]:
    return [] if snapshot.header.kind == "no-signal" else _analyser(snapshot).views(snapshot)


def _analyser(snapshot: Snapshot) -> Analyser:
    # Loaded on first use, so that measuring one kind does not pay for the start-up of the others.
    return cast(Analyser, import_module(f"vitsmon.analytics.{snapshot.header.kind.replace('-', '_')}"))
