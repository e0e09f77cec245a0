"""Reads the metadata that lies beside a capture, as JSON or SQLite."""

import json
import re
from contextlib import closing
from pathlib import Path
from typing import Any

from vitsmon.schemas.errors import VitsmonError
from vitsmon.schemas.userfiles import detect_encoding

_CHUNK = 1 << 20
_MAX_SQL_STEPS = 1_000_000
_MAX_SQL_VALUE_BYTES = 1 << 20


def json_member(path: Path, key: str) -> dict[str, Any]:
    """One small object of a JSON file that may be too large to load, or cut short by a crash."""
    opening = re.compile(rf'"{key}"\s*:\s*(?=\{{)')
    with path.open("rb") as head:
        encoding = detect_encoding(head.read(4))
    with path.open(encoding=encoding, errors="replace") as file:
        text = ""
        try:
            while chunk := file.read(_CHUNK):
                text = text[-256:] + chunk
                if match := opening.search(text):
                    return dict(json.JSONDecoder().raw_decode(text[match.end() :] + file.read(_CHUNK))[0])
        except (ValueError, RecursionError):
            raise VitsmonError(f"{path}: {key} is not valid JSON; is the file cut short?") from None
    raise VitsmonError(f"{path} has no {key}; is the file cut short?")


def first_row(path: Path, table: str) -> dict[str, Any]:
    """The first row of an SQLite table, without its nulls. Nothing is written, not even a lock file."""
    import sqlite3

    # Rows that a running decoder has only logged so far are invisible to an immutable reader.
    mode = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)) as database:
            # The "table" could be a view that never ends.
            database.set_progress_handler(lambda: 1, _MAX_SQL_STEPS)
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _MAX_SQL_VALUE_BYTES)
            cursor = database.execute(f"SELECT * FROM {table} LIMIT 1")
            row = cursor.fetchone()
    except (sqlite3.Error, UnicodeDecodeError, MemoryError) as error:
        raise VitsmonError(f"{path} is not readable metadata: {' '.join(str(error).split())}") from None
    if row is None:
        raise VitsmonError(f"{path} describes no capture: its table {table} is empty")
    return {each[0]: value for each, value in zip(cursor.description, row, strict=True) if value is not None}
