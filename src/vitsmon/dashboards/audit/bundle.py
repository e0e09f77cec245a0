"""Makes the signed audit report of a station or a chain."""

import itertools
import json
import os
import zipfile
from datetime import UTC, datetime
from pathlib import Path

from vitsmon import __version__
from vitsmon.collector.store import NotFoundError, Store
from vitsmon.dashboards.audit import layout, tables
from vitsmon.dashboards.audit.archive import MAX_FILES, open_archive
from vitsmon.dashboards.audit.dossier import Dossier, chain_of, first_time, gather, hours_of
from vitsmon.dashboards.audit.packer import Packer
from vitsmon.dashboards.audit.page import render_page
from vitsmon.dashboards.audit.signing import fingerprint, signing_key
from vitsmon.dashboards.times import check_order, iso_time
from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import suggestion

_SMALLER = "choose a shorter period or fewer stations"


def make_report(
    store: Store,
    station: str,
    out: Path,
    start: float | None = None,
    end: float | None = None,
    chain: bool = False,
) -> layout.Manifest:
    """The period runs from the first stored reading until now, unless it is given. It never passes now."""
    if station not in (known := store.stations.names()):
        raise NotFoundError(f"there is no station {station!r}{suggestion(station, known)}")
    if not out.parent.is_dir() or (out.exists() and not out.is_file()):
        raise VitsmonError(f"cannot write {out}: give the name of a file in a folder that exists")
    names = chain_of(store, station) if chain else [station]
    start, end = _period(store, names, start, end)
    key = signing_key(store.data_dir)
    manifest = layout.Manifest(
        format="vitsmon-audit",
        version=layout.FORMAT_VERSION,
        release=__version__,
        created=_moment(store.clock()),
        start=_moment(start),
        end=_moment(end),
        stations=names,
        files={},
    )
    draft = out.with_name(f".vitsmon-report-{os.getpid()}.part")
    try:
        with zipfile.ZipFile(draft, "w") as packed:
            packer = Packer(packed)
            # One moment of the store, so that the tables, the page and the evidence agree.
            with store.database.consistent():
                dossiers = _pack_from_store(packer, store, names, start, end)
            packer.add_table("verdicts.csv", tables.verdict_rows(dossiers))
            packer.add_table("alarms.csv", tables.alarm_rows(dossiers))
            packer.add_table("operator-log.csv", tables.action_rows(dossiers))
            packer.add("limits.json", _limits(dossiers))
            packer.add(layout.PAGE, render_page(manifest, station, dossiers, fingerprint(key.public_key())))
            packer.seal(manifest, key)
        _check_verifiable(draft)
        draft.replace(out)
    finally:
        draft.unlink(missing_ok=True)
    return manifest


def _period(store: Store, names: list[str], start: float | None, end: float | None) -> tuple[float, float]:
    if start is not None and end is not None:
        check_order(start, end)
    end = store.clock() if end is None else min(end, store.clock())
    if start is None:
        firsts = [first for name in names if (first := first_time(store, name, end)) is not None]
        if not firsts:
            raise VitsmonError(
                f"nothing is stored from before {iso_time(end)}; give a start to report the gap"
            )
        start = min(firsts)
    if start >= end:
        raise VitsmonError(f"the period starts at {iso_time(start)}, so none of it has passed")
    return start, end


def _pack_from_store(
    packer: Packer, store: Store, names: list[str], start: float, end: float
) -> list[Dossier]:
    if (kept := sum(len(store.evidence.list(name, start, end)) for name in names)) > MAX_FILES // 2 - 10:
        raise VitsmonError(f"{kept:,} snapshots are too many for a report of {MAX_FILES:,} files; {_SMALLER}")
    dossiers = []

    def hourly_rows(name: str) -> list[tables.Row]:
        hours = hours_of(store, name, start, end)
        dossiers.append(gather(store, name, store.history.summary(name, start, end), hours))
        return list(tables.hourly_rows(name, hours))

    hourly = itertools.chain.from_iterable(map(hourly_rows, names))
    packer.add_table("hourly.csv", itertools.chain([tables.HOURLY_HEADER], hourly))
    measured = list(dict.fromkeys(name for dossier in dossiers for name in dossier.summary.stats))
    readings = (
        tables.readings_rows(name, store.history.records(name, start, end), measured) for name in names
    )
    packer.add_table(
        layout.READINGS,
        itertools.chain([tables.readings_header(measured)], itertools.chain.from_iterable(readings)),
    )
    for number, dossier in enumerate(dossiers, 1):
        _pack_evidence(packer, store, dossier, f"evidence/{number}-{layout.slug(dossier.station.name)}")
    return dossiers


def _pack_evidence(packer: Packer, store: Store, dossier: Dossier, folder: str) -> None:
    for kept in dossier.evidence:
        name = f"{folder}/{layout.compact_time(kept.time)}-{kept.id}{layout.SNAPSHOT_SUFFIX}"
        record = layout.KeptSnapshot(
            id=kept.id,
            station=kept.station,
            time=_moment(kept.time),
            reasons=list(kept.reasons),
            report=store.evidence.report(kept.station, kept.id),
        )
        packer.add(name, store.evidence.snapshot(kept.station, kept.id))
        packer.add(layout.record_name(name), record.model_dump_json(indent=1).encode())


def _limits(dossiers: list[Dossier]) -> bytes:
    periods = [
        {
            "station": dossier.station.name,
            "since": iso_time(each.since),
            "until": each.until and iso_time(each.until),
            "template": each.template.model_dump(mode="json"),
            "baseline": each.baseline,
        }
        for dossier in dossiers
        for each in dossier.limits
    ]
    return json.dumps({"limits": periods}, indent=1).encode()


def _check_verifiable(path: Path) -> None:
    try:
        with open_archive(path) as archive:
            archive.check_size(list(archive.sizes))
    except VitsmonError as error:
        raise VitsmonError(f"{error}; {_SMALLER}") from None


def _moment(time: float) -> datetime:
    return datetime.fromtimestamp(time, UTC)
