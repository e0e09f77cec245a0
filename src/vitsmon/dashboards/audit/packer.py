"""Writes a zip, hashing each file as it goes, and seals it with a signed manifest."""

import csv
import hashlib
import io
import time
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from vitsmon.dashboards.audit import layout
from vitsmon.dashboards.audit.signing import public_pem

_ROWS_AT_ONCE = 1000


class Packer:
    def __init__(self, packed: zipfile.ZipFile) -> None:
        self._zip = packed
        self._files: dict[str, layout.Member] = {}

    def add(self, name: str, content: bytes | Iterable[bytes]) -> None:
        entry = zipfile.ZipInfo(name, time.gmtime()[:6])
        entry.external_attr = 0o100644 << 16
        if not name.endswith(layout.SNAPSHOT_SUFFIX):  # those are compressed already
            entry.compress_type = zipfile.ZIP_DEFLATED
        digest, size = hashlib.sha256(), 0
        with self._zip.open(entry, "w", force_zip64=not isinstance(content, bytes)) as file:
            for chunk in [content] if isinstance(content, bytes) else content:
                digest.update(chunk)
                size += file.write(chunk)
        self._files[name] = layout.Member(size=size, sha256=digest.hexdigest())

    def add_table(self, name: str, rows: Iterable[Sequence[object]]) -> None:
        self.add(name, _as_csv(iter(rows)))

    def seal(self, manifest: layout.Manifest, key: Ed25519PrivateKey) -> None:
        self.add(layout.PUBLIC_KEY, public_pem(key.public_key()))
        signed = manifest.model_copy(update={"files": self._files}).model_dump_json(indent=1).encode() + b"\n"
        self.add(layout.MANIFEST, signed)
        self.add(layout.SIGNATURE, key.sign(signed))


def _as_csv(rows: Iterator[Sequence[object]]) -> Iterator[bytes]:
    yield "\ufeff".encode()  # without the mark, Excel reads UTF-8 as the local code page
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        text = io.StringIO()
        csv.writer(text).writerows(some)
        yield text.getvalue().encode()
