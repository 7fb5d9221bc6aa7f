"""The headers of a tree's files, read as questions need them and kept between runs.

Only headers say what a file holds. Names choose which headers to read: every file that was read
shows how far its samples lie before (its lead) and after (its lag) the time in its name, and a
question reads all files that the greatest lead and lag could bring near it. So names that mislead
cost time, and a file without a date is always read.
"""

import hashlib
import json
import logging
import math
import os
import re
import sqlite3
import weakref
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..io.times import DAY_S
from ..solvers import cache
from .files import Faults, Listing, parse, stamp_of, status_of, walk, why_closed
from .names import time_in
from .streams import Segment, segments_of

_log = logging.getLogger(__name__)
FORMAT_VERSION = 1
_FEW_FILES, _SAMPLED = 200, 16  # so few are all read; of more, so many show what names are worth
_STUCK_S = 31 * DAY_S  # for so long a logger may have gone on writing one file
_YEAR_S = 365 * DAY_S  # so far from the rest of its file, or so near 1970, a time is a bad clock's
_MARKED_BYTES = 65536  # of a file's start, whose checksum tells it from another archive's
_BATCH = 500  # files between two commits, which is what a kill can lose
_KEPT_INDEXES = 200
_REFUSED = re.compile("locked|readonly|is full|unable to open")  # SQLite's words for it
_SCHEMA = """
CREATE TABLE IF NOT EXISTS folders (path BLOB PRIMARY KEY, stamp TEXT, folders TEXT);
CREATE TABLE IF NOT EXISTS files (id INTEGER PRIMARY KEY, path BLOB UNIQUE, folder BLOB,
    named REAL, lead REAL, lag REAL, stamp TEXT, mark TEXT, format TEXT, fault TEXT);
CREATE TABLE IF NOT EXISTS segments (file INTEGER REFERENCES files ON DELETE CASCADE,
    codes TEXT, first REAL, last REAL, length REAL);
CREATE INDEX IF NOT EXISTS unread ON files (id) WHERE stamp IS NULL;
""" + "".join(
    f"CREATE INDEX IF NOT EXISTS by_{column} ON {table} ({column});"
    for table, columns in [("files", "folder named lead lag"), ("segments", "file first length")]
    for column in columns.split()
)
_OVERLAPPING = """FROM segments CROSS JOIN files ON id = file WHERE last > :first AND first < :last
    AND first >= :first - (SELECT MAX(length) FROM segments)"""
T = TypeVar("T")


class File(NamedTuple):
    """A file of waveforms."""

    path: str
    format: str | None
    mark: str  # tells it from any other, and stays if the archive is moved


class Index:
    """What the files among and under some paths hold. What cannot be read is put in `faults`."""

    def __init__(self, roots: list[str], faults: Faults) -> None:
        self._roots, self._faults, self._checked = roots, faults, set[int]()
        self._base = ""  # dates above the archive are not its own
        with suppress(ValueError):  # they lie on two drives
            self._base = os.path.commonpath([Path(each).parent for each in roots])
        name = hashlib.sha256(ascii(roots).encode()).hexdigest()[:32]
        self._path: Path | None = cache.cache_folder() / f"index-v{FORMAT_VERSION}-{name}.sqlite"
        if len(roots) <= _SAMPLED and not any(Path(each).is_dir() for each in roots):
            self._path = None  # a few files that are named outright
        self._open, self._rebuilt = False, False

    def ask(
        self, first_s: float, last_s: float, use: Callable[[Iterator[tuple[Segment, File]]], T]
    ) -> T:
        """Give what `use` makes of the segments in a span, in order of their starts."""

        def answer() -> T:
            self._read_around(first_s, last_s)
            rows = self._db.execute(
                f"SELECT codes, first, last, path, format, mark {_OVERLAPPING} ORDER BY first",
                {"first": first_s, "last": last_s},
            )
            return use(
                (Segment(tuple(json.loads(codes)), start_s, end_s), File(os.fsdecode(path), *rest))
                for codes, start_s, end_s, path, *rest in rows
            )

        return self._mending(answer)

    def extent_s(self) -> tuple[float, float] | None:
        """Give about from when to when there are records, with no more headers read."""
        query = """SELECT MIN(first), MAX(last) FROM (SELECT first, last FROM segments
            UNION ALL SELECT named, named + lag FROM files WHERE stamp IS NULL)"""
        extent = self._mending(lambda: self._db.execute(query).fetchone())
        return None if extent[0] is None else extent

    def unread(self) -> int:
        """Count the files that are known only by their names."""
        return self._mending(lambda: self._one("SELECT COUNT(*) FROM files WHERE stamp IS NULL"))

    def _one(self, query: str) -> Any:
        return self._db.execute(query).fetchone()[0]

    def _mending(self, work: Callable[[], T]) -> T:
        """Do some work. A damaged index is made anew, and one that cannot be kept is in memory."""
        while True:
            try:
                if not self._open:
                    self._connect()
                return work()
            except (sqlite3.Error, OSError, ValueError, TypeError) as error:
                if self._path is None:
                    raise
                with suppress(AttributeError, sqlite3.Error):
                    self._db.close()
                if self._rebuilt or isinstance(error, OSError) or _REFUSED.search(str(error)):
                    _log.warning(
                        "Cannot keep the archive's index in %s (%s), so the next run will read "
                        "the headers again. Set OBSPY_WAVELOC_CACHE to a folder with room.",
                        self._path.parent,
                        error,
                    )
                    self._path = None
                else:
                    _log.warning("The index %s is damaged (%s); making it anew.", self._path, error)
                    self._rebuilt = True
                    with suppress(OSError):
                        self._path.unlink()
                self._open, self._checked = False, set()

    def _connect(self) -> None:
        """Open the index, and bring its list of files up to date."""
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            if not self._path.exists():
                cache.prune_indexes(_KEPT_INDEXES)
            self._path.touch()
        self._db = sqlite3.connect(self._path or ":memory:", timeout=60, check_same_thread=False)
        weakref.finalize(self, self._db.close)
        self._db.executescript(f"BEGIN;{_SCHEMA}COMMIT; PRAGMA foreign_keys = ON;")
        known = {
            os.fsdecode(path): Listing(stamp, json.loads(folders), None)
            for path, stamp, folders in self._db.execute("SELECT * FROM folders")
        }
        folders = [each for each in self._roots if Path(each).is_dir()]
        listings = dict(walk(folders, self._faults, known))
        listings[""] = Listing("", [], sorted(set(self._roots) - set(folders)))
        with self._db:
            for folder in known.keys() - listings.keys():
                self._store(folder, Listing("", [], []))
                self._db.execute("DELETE FROM folders WHERE path = ?", [os.fsencode(folder)])
            for folder, listing in listings.items():
                self._store(folder, listing)
        self._open = True
        count = self._one("SELECT COUNT(*) FROM files")
        self._read("1" if count <= _FEW_FILES else "named IS NULL")
        if count > _FEW_FILES and count - self.unread() < _FEW_FILES:
            # The steps are irregular, so as not to fall in with a network's stations.
            top = self._one("SELECT MAX(id) FROM files")
            spread = ", ".join(str(1 + int(n * math.e % 1 * top)) for n in range(_SAMPLED))
            ends = "SELECT id FROM (SELECT id, {}(named) FROM files)"
            self._read(f"id IN ({spread}, ({ends.format('MIN')}), ({ends.format('MAX')}))")

    def _store(self, folder: str, listing: Listing) -> None:
        if listing.files is None:
            return
        key = os.fsencode(folder)
        now = set(map(os.fsencode, listing.files))
        before = {
            path for (path,) in self._db.execute("SELECT path FROM files WHERE folder = ?", [key])
        }
        self._db.executemany("DELETE FROM files WHERE path = ?", [[each] for each in before - now])
        self._db.executemany(
            "INSERT OR IGNORE INTO files (path, folder, named, lag) VALUES (?, ?, ?, ?)",
            (
                (path, key, *(time_in(os.fsdecode(path)[len(self._base) :]) or (None, None)))
                for path in sorted(now - before)
            ),
        )
        row = key, listing.stamp, json.dumps(listing.folders)
        self._db.execute("INSERT OR REPLACE INTO folders VALUES (?, ?, ?)", row)

    def _read_around(self, first_s: float, last_s: float) -> None:
        """Read the files that could reach into a span, and one file's length further."""
        # In a folder that is kept for many days, the last file before the span is read too.
        reach = None
        while reach != (reach := self._reach_s()):
            lead_s, lag_s = reach
            self._read(
                f"""id IN (SELECT id FROM files WHERE named BETWEEN :first - :lag AND :last + :lead
                UNION SELECT id {_OVERLAPPING}
                UNION SELECT id FROM (SELECT id, folder, MAX(named) AS latest FROM files
                    WHERE named BETWEEN :before - {_STUCK_S} AND :before GROUP BY +folder) AS last
                WHERE EXISTS (SELECT 1 FROM files
                    WHERE folder = last.folder AND ABS(named - latest) >= {DAY_S}))""",
                first=first_s - lead_s - lag_s,
                last=last_s + lead_s + lag_s,
                lead=lead_s,
                lag=lag_s,
                before=first_s - lag_s,
            )

    def _reach_s(self) -> tuple[float, float]:
        """Give the greatest lead and lag. Until a dated file is read, names say nothing."""
        lead_s, lag_s = (self._one(f"SELECT MAX({each}) FROM files") for each in ("lead", "lag"))
        return (1e3 * _YEAR_S, 1e3 * _YEAR_S) if lead_s is None else (lead_s, lag_s)

    def _read(self, which: str, **values: float) -> None:
        """Read the headers of some files, unless they are known and unchanged."""
        query = f"SELECT id, path, named, stamp, fault FROM files WHERE {which}"
        stale = []
        for number, raw, named_s, stamp, fault in self._db.execute(query, values).fetchall():
            if number not in self._checked:
                self._checked.add(number)
                path = os.fsdecode(raw)
                with suppress(OSError):
                    if stamp and stamp == stamp_of(status_of(path)):
                        self._faults.update({path: fault} if fault else {})
                        continue
                stale.append((number, path, named_s))
        for begin in range(0, len(stale), _BATCH):
            found = []
            for done, each in enumerate(stale[begin : begin + _BATCH], start=begin + 1):
                found.append(_headers(each[1]))
                if len(stale) > _SAMPLED + 2:
                    share = {"progress": done / len(stale)}
                    _log.info("Reading headers: %d of %d files", done, len(stale), extra=share)
            with self._db:
                for each, headers in zip(stale[begin:], found, strict=False):
                    self._keep(*each, headers)

    def _keep(self, number: int, path: str, named_s: float | None, headers: "_Headers") -> None:
        self._faults.update({path: headers.fault} if headers.fault else {})
        self._db.execute("DELETE FROM segments WHERE file = ?", [number])
        self._db.executemany(
            "INSERT INTO segments VALUES (?, ?, ?, ?, ?)",
            [(number, json.dumps(codes), a, b, b - a) for codes, a, b in headers.segments],
        )
        self._db.execute(
            "UPDATE files SET stamp = ?, mark = ?, format = ?, fault = ?, lead = ?, lag = ? "
            "WHERE id = ?",
            (*headers[:4], *_lead_and_lag_s(headers.segments, named_s), number),
        )


class _Headers(NamedTuple):
    stamp: str
    mark: str
    format: str | None
    fault: str
    segments: list[Segment]


def _headers(path: str) -> _Headers:
    try:
        stamp = stamp_of(status := status_of(path))
        with open(path, "rb") as file:
            checksum = zlib.crc32(file.read(_MARKED_BYTES))
    except OSError as error:
        return _Headers("", "", None, why_closed(path, error), [])
    stream, fault = parse(path, headonly=True)
    formats = {trace.stats.get("_format") for trace in stream}
    mark = f"{status.st_size} {status.st_mtime_ns} {checksum}"
    passing = "Errno" in fault  # the disk's fault, and not the file's
    format = formats.pop() if len(formats) == 1 else None
    return _Headers("" if passing else stamp, mark, format, fault, segments_of(stream))


def _lead_and_lag_s(segments: Iterable[Segment], named_s: float | None) -> tuple[Any, Any]:
    """Give how far a file's samples lie before and after the time in its name."""
    timed = [each for each in segments if each.first_s > _YEAR_S]
    if named_s is None or not timed:
        return None, None
    bulk = max(timed, key=lambda each: each.last_s - each.first_s)
    near = [each for each in timed if abs(each.first_s - bulk.first_s) < _YEAR_S]
    return (
        max(0.0, named_s - min(each.first_s for each in near)),
        max(0.0, max(each.last_s for each in near) - named_s),
    )
