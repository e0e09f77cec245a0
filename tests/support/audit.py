"""Real snapshots for a bench, and ways to read and to forge a report's zip."""

import csv
import hashlib
import io
import json
import zipfile
from functools import cache

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.support.collecting import pal_snapshot
from vitsmon.analytics.analyse import analyse
from vitsmon.dashboards.audit.signing import public_pem
from vitsmon.signals.faults import Faults


@cache
def measured_pal(**faults):
    """A snapshot of two generated frames, and its report."""
    snapshot = pal_snapshot(Faults(snr=62, **faults), frames=2)
    return snapshot, analyse(snapshot)


def run_pal(bench, faults_by_station, rounds):
    for _ in range(rounds):
        for station, faults in faults_by_station.items():
            snapshot, report = measured_pal(**faults)
            bench.send(station, report, snapshot=snapshot)
        bench.wait(5)


def unpacked(path):
    with zipfile.ZipFile(path) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def packed_as(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return path


def table(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def signed_again(files, **manifest_fields):
    """What someone with a key of their own can make of a report."""
    key = Ed25519PrivateKey.generate()
    manifest = json.loads(files["manifest.json"])
    files = {name: content for name, content in files.items() if not name.startswith("manifest.")}
    files["public-key.pem"] = public_pem(key.public_key())
    listed = {name: {"size": len(it), "sha256": hashlib.sha256(it).hexdigest()} for name, it in files.items()}
    signed = json.dumps({**manifest, "files": listed, **manifest_fields}).encode()
    return {**files, "manifest.json": signed, "manifest.sig": key.sign(signed)}
