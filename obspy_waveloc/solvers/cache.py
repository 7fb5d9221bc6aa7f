"""Tables on disk, one file each, named by a hash of all that determines them.

A file is a NumPy ``.npy`` holding one record: the format version, a CRC-32 of the rest, and the
arrays of a table, which is a NamedTuple. It is memory-mapped, so processes share its pages.
"""

import hashlib
import logging
import os
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
from filelock import BaseFileLock, FileLock, Timeout

from ..errors import InputError
from ..io.files import atomic_write

_log = logging.getLogger(__name__)
FORMAT_VERSION = 1
_DEFAULT_LIMIT_GB = "10"
_STALE_S = 86400
_HEARTBEAT_S, _MISSED_BEATS = 2.0, 5
_HEADER = [("version", "<u4"), ("checksum", "<u4")]


def cache_folder() -> Path:
    """Give the user's cache folder, or what ``OBSPY_WAVELOC_CACHE`` names."""
    chosen = os.environ.get("OBSPY_WAVELOC_CACHE")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("obspy-waveloc")


def limit_bytes() -> float:
    """Give the size past which the tables used longest ago are deleted."""
    text = os.environ.get("OBSPY_WAVELOC_CACHE_GB", _DEFAULT_LIMIT_GB)
    with suppress(ValueError):
        if float(text) > 0:
            return 1e9 * float(text)
    raise InputError(f"OBSPY_WAVELOC_CACHE_GB is {text!r}. Give a number of gigabytes above 0.")


def entries(pattern: str = "green-v*.npy") -> list[tuple[Path, int, float]]:
    """List each table with its size and time of last use, the latest first."""
    found = []
    for path in cache_folder().glob(pattern):
        with suppress(OSError):  # another process may have deleted it
            status = path.stat()
            found.append((path, status.st_size, status.st_mtime))
    return sorted(found, key=lambda entry: -entry[2])


def prune(room_bytes: float) -> int:
    """Delete tables until the rest fit, and what killed processes left; give how many tables."""
    doomed = []
    for path, size, _ in entries():
        room_bytes -= size
        doomed += [path] if room_bytes < 0 else []
    scraps = entries(".waveloc-*.part") + entries("green-v*.lock")
    for path in doomed + [path for path, _, used_s in scraps if used_s < time.time() - _STALE_S]:
        with suppress(OSError):
            path.unlink()
    return len(doomed)


def prune_indexes(kept: int) -> None:
    """Delete the indexes of archives, but for those that were used last."""
    for path, _, _ in entries("index-v*.sqlite")[kept:]:
        with suppress(OSError):
            path.unlink()


@contextmanager
def claimed(path: Path) -> Iterator[None]:
    """Wait for any other process that is making a table, for as long as it shows signs of life.

    Where a file system has no ``flock``, a lock outlives a killed job. So its holder touches it,
    and one that stays untouched is passed over. At worst, a table is then made twice.
    """
    lock = FileLock(path.with_suffix(".lock"))
    done = threading.Event()

    def touch() -> None:
        while not done.wait(_HEARTBEAT_S):
            with suppress(OSError):
                os.utime(lock.lock_file)

    with suppress(OSError, NotImplementedError):
        _acquire(lock)
    threading.Thread(target=touch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
        lock.release()


def _acquire(lock: BaseFileLock) -> None:
    """Take a lock, or remove it if it misses several heartbeats. No two clocks are compared."""
    file, touched_ns = Path(lock.lock_file), None
    while True:
        with suppress(Timeout):
            lock.acquire(timeout=0 if touched_ns is None else _MISSED_BEATS * _HEARTBEAT_S)
            return
        with suppress(FileNotFoundError):
            before_ns, touched_ns = touched_ns, file.stat().st_mtime_ns
            if touched_ns == before_ns:
                file.unlink()


def table_path(determinants: object) -> Path:
    """Name the file of a table. The determinants must have an exact, stable repr."""
    digest = hashlib.sha256(repr(determinants).encode()).hexdigest()[:32]
    return cache_folder() / f"green-v{FORMAT_VERSION}-{digest}.npy"


def load_table(path: Path, kind: type, quiet: bool = False) -> Any:
    """Open a stored table, or give None if it is absent or damaged."""
    try:
        record = np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
        if record["version"][0] != FORMAT_VERSION or record["checksum"][0] != _checksum(record):
            raise ValueError("its checksum does not match")
        with suppress(OSError):
            os.utime(path)
        return _unpack(record, kind)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except Exception as error:  # NumPy's header parser fails in many ways on damaged bytes
        if not quiet:
            _log.warning("The cached table %s is damaged (%s); solving it again.", path, error)
        return None


def store_table(path: Path, table: Any) -> Any:
    """Write a table and give its stored copy. If the disk refuses, it is kept in memory."""
    fields = [(name, values.dtype, values.shape) for name, values in table._asdict().items()]
    record = np.zeros(1, np.dtype([*_HEADER, *fields], align=True))
    for name, values in table._asdict().items():
        record[name][0] = values
    record["version"], record["checksum"] = FORMAT_VERSION, _checksum(record)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as file:
            np.save(file, record, allow_pickle=False)
    except OSError as error:
        _log.warning(
            "Cannot write to the cache in %s (%s), so the next run will solve again. "
            "Set OBSPY_WAVELOC_CACHE to a folder with room.",
            path.parent,
            error.strerror or error,
        )
    record.flags.writeable = False
    return load_table(path, type(table)) or _unpack(record, type(table))


def _checksum(record: np.ndarray) -> int:
    return zlib.crc32(record.view(np.uint8)[np.dtype(_HEADER).itemsize :].data)


def _unpack(record: np.ndarray, kind: Any) -> Any:
    return kind(*(record[name][0] for name in kind._fields))
