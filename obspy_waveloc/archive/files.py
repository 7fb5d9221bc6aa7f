"""Walking trees of folders, and reading one file of waveforms."""

import bz2
import glob
import gzip
import io
import os
import re
import stat
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import obspy
from obspy import Stream

from ..errors import InputError
from ..io.files import MAX_FILE_BYTES, PathName
from ..locks import OBSPY_LOCK
from . import miniseed

NO_WAVEFORMS = "no readable waveforms in it"
_DAMAGE = re.compile("skip|will not be read|end of file|last record|integrity", re.IGNORECASE)
_TICKS_NS = 20_000_000, 2_000_000_000  # of a file system's clock: a fine one, and one of seconds
_UNPACK: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b\x08": gzip.decompress,
    b"BZh": bz2.decompress,
}

Faults = dict[str, str]  # why, by the name of a file, a station or a channel


class Listing(NamedTuple):
    """What one folder holds."""

    stamp: str
    folders: list[str]
    files: list[str] | None  # None if they are as they were


def paths_of(names: Iterable[PathName]) -> list[str]:
    """Give the files and folders that some names and wildcard patterns stand for."""
    paths = []
    for name in [os.fspath(each) for each in names]:
        found = [name] if Path(name).exists() else sorted(glob.glob(name))
        if not found:
            raise InputError(f"No waveform file found: there are no records at {name}. Check it.")
        paths += [os.path.abspath(each) for each in found]
    return list(dict.fromkeys(paths))


def stamp_of(status: os.stat_result) -> str:
    """Give what changes with a file or folder; or nothing, if it could yet change unseen."""
    changed_ns = max(status.st_mtime_ns, status.st_ctime_ns)
    fresh = abs(time.time_ns() - changed_ns) < _TICKS_NS[changed_ns % 10**9 == 0]
    return "" if fresh else f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def walk(
    roots: Iterable[str], faults: Faults, known: Mapping[str, Listing]
) -> Iterator[tuple[str, Listing]]:
    """List each folder once, through links too. One that is known and unchanged is not opened."""
    waiting = sorted(roots, reverse=True)
    # A link to a folder above would bring in all that lies beside the records.
    seen = {_inode(str(each)) for root in waiting for each in Path(root).resolve().parents}
    seen -= set(map(_inode, waiting))
    while waiting:
        folder = waiting.pop()
        try:
            if (inode := _inode(folder)) in seen:
                continue
            seen.add(inode)
            stamp = stamp_of(os.stat(folder))
            listing = known.get(folder)
            if not (stamp and listing and listing.stamp == stamp):
                listing = _list(folder, stamp)
        except OSError as error:
            faults[folder] = why_closed(folder, error)
            continue
        yield folder, listing
        for each in reversed(listing.folders):
            if each.rpartition(os.sep)[2].startswith("."):
                faults[each] = "a hidden folder"
            else:
                waiting.append(each)


def _inode(folder: str) -> object:
    status = os.stat(folder)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(folder)


def _list(folder: str, stamp: str) -> Listing:
    with os.scandir(folder) as found:
        entries = {each.path: each.is_symlink() or each.is_dir() for each in found}
    folders = {path for path, may_be in entries.items() if may_be and Path(path).is_dir()}
    # A link to nothing may turn out to be a folder, once its disk is back.
    settled = all(Path(path).exists() for path, may_be in entries.items() if may_be)
    return Listing(stamp * settled, sorted(folders), sorted(entries.keys() - folders))


def files_under(roots: list[str], faults: Faults) -> list[str]:
    """List all files among and under some paths."""
    folders = [each for each in roots if Path(each).is_dir()]
    under = [path for _, listing in walk(folders, faults, {}) for path in listing.files or ()]
    return [each for each in roots if each not in folders] + under


def why_closed(path: str, error: OSError) -> str:
    """Say why a file or folder cannot be opened."""
    dangling = isinstance(error, FileNotFoundError) and Path(path).is_symlink()
    return "a link to nothing" if dangling else f"it cannot be opened ({error.strerror or error})"


def status_of(path: str) -> os.stat_result:
    """Give a file's status, or an OSError if it is not one to be read."""
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise OSError("not a plain file")
    if status.st_size > MAX_FILE_BYTES:
        raise OSError(f"over the limit of {MAX_FILE_BYTES / 1e9:g} GB; cut it shorter")
    return status


def parse(file: str | bytes, **options: Any) -> tuple[Stream, str]:
    """Give the traces of a path or of a file's content, and what is wrong with it, if anything."""
    try:
        if isinstance(file, bytes):
            source = io.BytesIO(_UNPACK.get(file[:3], bytes)(file))
        with OBSPY_LOCK, warnings.catch_warnings(record=True, action="always") as caught:
            if isinstance(file, str) and "starttime" in options and miniseed.is_plain(file):
                stream = miniseed.read_records(file, **options)
            else:
                stream = obspy.read(
                    glob.escape(file) if isinstance(file, str) else source, **options
                )
    except Exception as error:  # ObsPy's readers raise anything
        known = "Unknown format" not in str(error)
        return Stream(), NO_WAVEFORMS + f" ({_brief(error)})" * known
    damage: list[object] = [
        each.message for each in caught or () if _DAMAGE.search(str(each.message))
    ]
    if stream and "starttime" not in options and all("mseed" in each.stats for each in stream):
        size = os.path.getsize(file) if isinstance(file, str) else len(file)
        records = [
            (each.stats.mseed.record_length, each.stats.mseed.number_of_records) for each in stream
        ]
        left = size - sum(length * count for length, count in records)
        damage += ["its last record is cut short"] * (0 < left < records[0][0] and left % 128 > 0)
    return stream, f"damaged, and read only in part ({_brief(damage[0])})" if damage else ""


def _brief(message: object) -> str:
    return " ".join(str(message).split())[:100].rstrip(".")
