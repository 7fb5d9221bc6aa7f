"""Waveform and event files, with errors that name the file."""

import glob
import logging
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import obspy

from ..errors import InputError

_log = logging.getLogger(__name__)

MAX_FILE_BYTES = 4e9


def read_waveforms(names: Iterable[str]) -> obspy.Stream:
    """Read files, folders and wildcard patterns into one Stream.

    A file named outright must be readable. Others that a folder or pattern holds are skipped.
    """
    stream = obspy.Stream()
    for name in names:
        if Path(name).is_file():
            stream += read_with(obspy.read, Path(name), "waveforms", "MiniSEED or SAC")
            continue
        found = Path(name).iterdir() if Path(name).is_dir() else map(Path, glob.glob(name))  # noqa: PTH207
        count = len(stream)
        for path in sorted(each for each in found if each.is_file()):
            try:
                stream += read_with(obspy.read, path, "waveforms", "MiniSEED or SAC")
            except InputError:
                _log.warning("Skipped %s: it holds no readable waveforms.", path)
        if len(stream) == count:
            raise InputError(f"No waveform file found at {name}. Check the path.")
    return stream


def read_with(reader: Callable[[str], Any], path: Path, what: str, formats: str) -> Any:
    """Read a file with one of ObsPy's readers, or fail with an InputError."""
    if not path.is_file():
        raise InputError(f"Cannot read {what} from {path}: no such file. Check the path.")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(
            f"{path} is over the limit of {MAX_FILE_BYTES / 1e9:g} GB. Cut it shorter."
        )
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sample spacing read from SAC")  # undone later
            return reader(glob.escape(str(path.resolve())))
    except Exception as error:  # ObsPy's readers raise anything, bare Exception included
        cause = "unknown format" if "Unknown format" in str(error) else " ".join(str(error).split())
        raise InputError(
            f"Cannot read {what} from {path} ({cause[:200]}). "
            f"Give {formats}, or another format that ObsPy reads."
        ) from error
