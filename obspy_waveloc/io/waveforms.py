"""Waveforms from files and folders."""

import glob
import logging
from collections.abc import Iterable
from pathlib import Path

import obspy

from ..errors import InputError
from .files import read_with

_log = logging.getLogger(__name__)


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
