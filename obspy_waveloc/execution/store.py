"""A run folder: each result saved as it finishes, under a hash of all that determined it."""

import json
import logging
import sqlite3
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.files import PathName

_log = logging.getLogger(__name__)
FORMAT_VERSION = 1
Result = dict[str, Any]


class Store:
    """``results.sqlite``: a table of key, name, and the result as compressed JSON."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def get(self, key: str) -> Result | None:
        """Give a result, if there is one."""
        row = self._connection.execute("SELECT result FROM results WHERE key = ?", [key]).fetchone()
        return _unpacked(row[0]) if row else None

    def __getitem__(self, key: str) -> Result:
        return self.get(key) or {}

    def results(self) -> Iterator[Result]:
        """Give every result, those of earlier runs too."""
        rows = self._connection.execute("SELECT result FROM results")
        return filter(None, (_unpacked(each) for (each,) in rows))

    def knows(self, name: str) -> bool:
        """Say whether there is any result of that name."""
        query = "SELECT 1 FROM results WHERE name = ? LIMIT 1"
        return self._connection.execute(query, [ascii(name)]).fetchone() is not None

    def put(self, key: str, name: str, result: Result) -> None:
        """Save a result, whole or not at all."""
        row = key, ascii(name), zlib.compress(json.dumps(result).encode(), 1)
        with self._connection:
            self._connection.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", row)


def _unpacked(raw: bytes) -> Result | None:
    try:
        return json.loads(zlib.decompress(raw))
    except (zlib.error, TypeError, ValueError):
        _log.warning("A result in the run folder is damaged, and counts as not yet done.")
        return None


def _set_aside_if_damaged(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.OperationalError:  # locked, or on a disk that refuses
        return
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        verdict = str(error)
    if verdict != "ok":
        with suppress(OSError):
            aside = path.rename(path.with_suffix(f".damaged-{time.time_ns()}"))
            _log.warning(
                "%s is damaged. It is kept as %s, and the run starts anew.", path, aside.name
            )


@contextmanager
def open_store(folder: PathName | None) -> Iterator[Store]:
    """Open or make a run folder; without one, results last only as long as the block."""
    with ExitStack() as stack:
        path = Path(folder or stack.enter_context(tempfile.TemporaryDirectory())) / "results.sqlite"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make the run folder {folder}: {error.strerror}.") from error
        try:
            _set_aside_if_damaged(path)
            connection = stack.enter_context(closing(sqlite3.connect(path, timeout=60)))
            if connection.execute("PRAGMA user_version").fetchone()[0] > FORMAT_VERSION:
                raise InputError(f"{path} is from a later release. Update obspy-waveloc.")
            connection.executescript(
                "CREATE TABLE IF NOT EXISTS results (key TEXT PRIMARY KEY, name TEXT, result BLOB);"
                "CREATE INDEX IF NOT EXISTS by_name ON results (name);"
                f"PRAGMA user_version = {FORMAT_VERSION};"
            )
            yield Store(connection)
        except sqlite3.DatabaseError as error:
            raise InputError(
                f"Cannot use {path}: {error}. If the disk is full, make room and run again: what "
                "was saved is whole."
            ) from error
