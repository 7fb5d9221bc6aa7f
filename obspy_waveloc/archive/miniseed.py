"""A short span of a long MiniSEED file, without a pass over all its records for each."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.io.mseed.util import get_record_information

_KEPT_FILES = 512  # whose records' times are remembered: 50 kB each, for a day at 100 Hz
_LEAP_S = 2.0  # by which a record's times may be off, beside its stated correction
# The fixed header of a data record (SEED manual, chapter 8): each field's type and place.
_HEADER = {
    "quality": ("S1", 6),
    "year": ("u2", 20),
    "day": ("u2", 22),
    "clock": ("3u1", 24),
    "samples": ("u2", 30),
    "factor": ("i2", 32),
    "multiplier": ("i2", 34),
    "correction": ("i4", 40),
}


def is_plain(path: str) -> bool:
    """Say whether a file starts with a data record, and so is not packed."""
    with Path(path).open("rb") as file:
        return re.fullmatch(rb"\d{6}[DRQM]", file.read(7)) is not None


def read_records(path: str, starttime: UTCDateTime, endtime: UTCDateTime, **_: Any) -> Stream:
    """Give the whole records that hold a span."""
    status, source = Path(path).stat(), path
    if found := _spans_s(path, status.st_size, status.st_mtime_ns):
        length, firsts_s, lasts_s = found
        (rows,) = np.nonzero((lasts_s >= starttime.timestamp) & (firsts_s <= endtime.timestamp))
        if not rows.size:
            return Stream()
        count = length * (rows[-1] + 1 - rows[0])
        source = np.fromfile(path, np.int8, count, offset=length * rows[0])  # type: ignore[assignment]
    return _reader()(source, starttime=starttime, endtime=endtime)


@cache
def _reader() -> Callable[..., Stream]:
    """Give ObsPy's own plug-in. Through `obspy.read`, a short span takes three times as long."""
    return entry_points(group="obspy.plugin.waveform.MSEED")["readFormat"].load()


@lru_cache(maxsize=_KEPT_FILES)
def _spans_s(path: str, size: int, _changed_ns: int) -> tuple[int, np.ndarray, np.ndarray] | None:
    """Give the records' length and bounds on their times, if all are alike and sound."""
    with Path(path).open("rb") as file:
        first = get_record_information(file)
    if size % (length := first["record_length"]):
        return None
    kinds, places = zip(*_HEADER.values(), strict=True)
    layout = {"names": list(_HEADER), "formats": kinds, "offsets": places, "itemsize": length}
    headers = np.memmap(path, np.dtype(layout).newbyteorder(first["byteorder"]), "r")  # type: ignore[call-overload]
    fields = {name: np.array(headers[name]) for name in _HEADER}
    factors = np.array([fields["factor"], fields["multiplier"]], float)
    sound = np.isin(fields["quality"], list(map(str.encode, "DRQM"))) & factors.all(axis=0)
    if not (sound & (fields["year"] > 1900) & (fields["year"] < 2200)).all():
        return None
    rates_hz = np.prod(np.abs(factors) ** np.sign(factors), axis=0)
    days = (fields["year"].astype(int) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    firsts_s = 86400.0 * (days.astype(int) + fields["day"] - 1) + fields["clock"] @ [3600, 60, 1]
    # A later blockette may give a truer rate.
    lengths_s = 1.1 * fields["samples"] / rates_hz
    slack_s = np.abs(fields["correction"] * 1e-4)
    return length, firsts_s - slack_s - _LEAP_S, firsts_s + lengths_s + slack_s + _LEAP_S
