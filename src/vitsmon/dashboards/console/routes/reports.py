"""Audit reports, and the key that signs them."""

import asyncio
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Annotated

from fastapi import APIRouter, HTTPException, Query
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from vitsmon.dashboards.audit.layout import file_name_for
from vitsmon.dashboards.audit.signing import fingerprint, public_pem, signing_key
from vitsmon.dashboards.console.routes.context import STATION, Name, ThePeriod, TheStore
from vitsmon.dashboards.console.shapes import Shape
from vitsmon.dashboards.times import iso_time

router = APIRouter(tags=["audit"])

MOST_AT_ONCE = 2
MOST_SECONDS = 600

_making = threading.BoundedSemaphore(MOST_AT_ONCE)


class AuditKey(Shape):
    fingerprint: str
    pem: str


@router.get("/audit-key")
def audit_key(store: TheStore) -> AuditKey:
    """The public key of this collector's reports, for `vitsmon verify --key`."""
    key = signing_key(store.data_dir).public_key()
    return AuditKey(fingerprint=fingerprint(key), pem=public_pem(key).decode())


@router.get(f"{STATION}/report", response_class=StreamingResponse)
async def audit_report(
    name: Name,
    store: TheStore,
    period: ThePeriod,
    chain: Annotated[bool, Query(description="Also every station upstream and downstream")] = False,
) -> StreamingResponse:
    """The signed zip that `vitsmon report` makes; of all that is kept if no period is given."""
    await run_in_threadpool(store.stations.get, name)
    options = [f"--data={store.data_dir}", f"--station={name}", *(["--chain"] if chain else [])]
    options += [
        f"--{end}={iso_time(time)}"
        for end, time in zip(("from", "to"), period, strict=True)
        if time is not None
    ]
    if not _making.acquire(blocking=False):
        raise HTTPException(429, "other reports are being made; try again shortly", {"retry-after": "10"})
    try:
        file = await _made(options)
    finally:
        _making.release()
    headers = {
        "content-disposition": f'attachment; filename="{file_name_for(name, store.clock())}"',
        "content-encoding": "identity",  # or it would be compressed a second time
    }
    return StreamingResponse(_drained(file), media_type="application/zip", headers=headers)


async def _made(options: list[str]) -> IO[bytes]:
    # In a process of its own, so that a long report takes neither time nor memory from ingest.
    with tempfile.TemporaryDirectory(prefix="vitsmon-report-") as folder:
        path = Path(folder, "report.zip")
        command = [sys.executable, "-P", "-m", "vitsmon", "report", *options, f"--out={path}"]
        process = await asyncio.create_subprocess_exec(*command, stderr=asyncio.subprocess.PIPE)
        try:
            _, said = await asyncio.wait_for(process.communicate(), MOST_SECONDS)
        except (TimeoutError, asyncio.CancelledError):  # the latter when the collector stops
            process.kill()
            await process.wait()
            raise HTTPException(503, "the report was not finished in time; use `vitsmon report`") from None
        if process.returncode:
            lines = said.decode(errors="replace").splitlines() or ["the report was interrupted"]
            raise HTTPException(400 if process.returncode == 2 else 500, lines[-1].removeprefix("vitsmon: "))
        return path.open("rb")


def _drained(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        yield from iter(lambda: file.read(1 << 20), b"")
