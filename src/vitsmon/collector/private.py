"""Writes a file that only its owner can read, whole or not at all."""

import os
import tempfile
from pathlib import Path


def write_private(path: Path, data: bytes, replace: bool = True) -> None:
    """Without `replace`, a file that is already there stands, and `FileExistsError` is raised."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}-")
    try:
        with os.fdopen(handle, "wb") as file:
            if os.geteuid() == 0:  # after sudo, the collector's own user must still be able to read it
                folder = path.parent.stat()
                os.fchown(handle, folder.st_uid, folder.st_gid)
            file.write(data)
            file.flush()
            os.fsync(handle)
        (os.replace if replace else os.link)(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def make_private_folder(path: Path) -> None:
    if not path.is_dir():
        path.mkdir(mode=0o700, exist_ok=True)
        if os.geteuid() == 0:
            parent = path.parent.stat()
            os.chown(path, parent.st_uid, parent.st_gid)
