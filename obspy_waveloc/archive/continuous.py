"""Continuous records in a Stream, a folder, an SDS archive or behind a client."""

import glob
import logging
import os
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import cloudpickle
import numpy as np
import obspy
from obspy import Stream, Trace, UTCDateTime
from obspy.clients.filesystem import sds

from ..errors import InputError
from ..io.files import read_with
from ..io.times import DAY_S
from ..locks import OBSPY_LOCK
from ..network.channels import is_seismic
from ..network.receivers import Codes
from ..network.stations import StationIndex
from ..signal.records import traces_by_channel, true_delta_s
from . import clients
from .sources import Records, is_sds
from .streams import cut_stream

_log = logging.getLogger(__name__)

_SPILL_S = 30.0  # by which a day's file may run into the next, as ObsPy's client allows
_LATENCY_S = 3600.0  # a service may still be filling in records that are younger

Span = tuple[UTCDateTime, UTCDateTime]


class Order(NamedTuple):
    """How to get the records of one span."""

    fetch: Callable[[], Records]
    identity: object  # changes whenever the records do, as far as that can be known unread
    paths: Sequence[str] = ()  # that the worker must be able to see
    travels: bool = True  # whether `fetch` can be sent to a worker


class Continuous(Protocol):
    """Continuous records."""

    def extent(self) -> Span | None:
        """Give from when to when there are records, if that can be known."""

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order | None:
        """Say how to get a span, unless it is known to be empty."""


def continuous(records: Any, stations: StationIndex) -> Continuous:
    """Recognise what `scan_catalog` was given."""
    if isinstance(records, Stream):
        return _InMemory(records)
    if isinstance(records, str | os.PathLike):
        path = Path(records).resolve()
        if not path.exists():
            raise InputError(f"There are no records at {records}. Check the path.")
        return _Sds(path, stations) if path.is_dir() and is_sds(path) else _Files.of(path)
    if isinstance(records, sds.Client) and is_sds(root := Path(records.sds_root).resolve()):
        return _Sds(root, stations)
    if hasattr(records, "get_waveforms") or hasattr(records, "get_waveforms_bulk"):
        return _Service(records, stations)
    raise InputError("Give the records as a Stream, a folder, an SDS archive or an ObsPy client.")


def _stamp(path: Path) -> tuple[str, int, int]:
    status = path.stat()
    return path.name, status.st_size, status.st_mtime_ns


def _read(paths: Sequence[str], first: UTCDateTime, last: UTCDateTime) -> Records:
    """Read a span of some files, and name those that cannot be read."""
    stream, missing = Stream(), {}
    for path in paths:
        try:
            with OBSPY_LOCK, warnings.catch_warnings(action="ignore"):
                part = obspy.read(
                    glob.escape(path), starttime=first, endtime=last, nearest_sample=False
                )
            stream.extend([_with_true_rate(each) for each in part if each.stats.sampling_rate > 0])
        except Exception as error:  # ObsPy's readers raise anything
            missing[Path(path).name] = f"it cannot be read ({' '.join(str(error).split())[:80]})."
    return Records(stream, missing)


def _with_true_rate(trace: Trace) -> Trace:
    trace.stats.delta = true_delta_s(trace)
    return trace


class _InMemory:
    def __init__(self, stream: Stream) -> None:
        pieces = [trace for each in traces_by_channel(stream).values() for trace in each]
        self._stream = Stream([_with_true_rate(Trace(trace.data, trace.stats)) for trace in pieces])

    def extent(self) -> Span:
        return min(t.stats.starttime for t in self._stream), max(
            t.stats.endtime for t in self._stream
        )

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order | None:
        records = Records(cut_stream(self._stream, first, last))
        return (
            Order(partial(Records, records.content), records.digest()) if records.content else None
        )


@dataclass(frozen=True)
class _Files:
    """Files under a folder, by the span that each holds."""

    paths: list[Path]
    spans_s: np.ndarray

    @classmethod
    def of(cls, root: Path) -> "_Files":
        files = (
            [root]
            if root.is_file()
            else sorted(each for each in root.rglob("[!.]*") if each.is_file())
        )
        paths, spans_s = [], []
        for number, path in enumerate(files, start=1):
            _log.info(
                "Listing files: %d of %d",
                number,
                len(files),
                extra={"progress": number / len(files)},
            )
            try:
                headers = read_with(
                    partial(obspy.read, headonly=True), path, "waveforms", "MiniSEED"
                )
            except InputError:
                _log.warning("Skipped %s: it holds no readable waveforms.", path)
                continue
            times_s = [
                at.timestamp
                for each in headers
                for at in (each.stats.starttime, each.stats.endtime)
            ]
            paths.append(path)
            spans_s.append((min(times_s), max(times_s)))
        if not paths:
            raise InputError(f"No waveform file found at {root}. Check the path.")
        return cls(paths, np.array(spans_s))

    def extent(self) -> Span:
        return UTCDateTime(self.spans_s.min()), UTCDateTime(self.spans_s.max())

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order | None:
        rows = np.flatnonzero(
            (self.spans_s[:, 0] < last.timestamp) & (self.spans_s[:, 1] > first.timestamp)
        )
        return _from_files([self.paths[n] for n in rows], first, last)


def _from_files(files: list[Path], first: UTCDateTime, last: UTCDateTime) -> Order | None:
    names = [str(each) for each in files]
    return (
        Order(partial(_read, names, first, last), list(map(_stamp, files)), names)
        if files
        else None
    )


class _Sds:
    """An SDS archive, whose names give each file's channel and day."""

    def __init__(self, root: Path, stations: StationIndex) -> None:
        self._days: dict[int, list[Path]] = defaultdict(list)
        for path in sorted(root.glob("[12]???/*/*/*.D/*")):
            found = re.fullmatch(r"(.*)\.(.*)\..*\.(.*)\.D\.(\d{4})\.(\d{3})", path.name)
            if found and is_seismic(found[3]) and not stations.lacks(found[1], found[2]):
                day = UTCDateTime(int(found[4]), 1, 1).timestamp // DAY_S + int(found[5]) - 1
                self._days[int(day)].append(path)
        if not self._days:
            raise InputError(f"The archive {root} holds none of the inventory's stations.")

    def extent(self) -> Span:
        return UTCDateTime(min(self._days) * DAY_S), UTCDateTime((max(self._days) + 1) * DAY_S)

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order | None:
        days = range(
            int((first.timestamp - _SPILL_S) // DAY_S),
            int((last.timestamp + _SPILL_S) // DAY_S) + 1,
        )
        return _from_files([path for day in days for path in self._days.get(day, ())], first, last)


def _ask(client: Any, channels: list[Codes], first: UTCDateTime, last: UTCDateTime) -> Records:
    return Records(*clients.fetch(client, channels, first, last))


class _Service:
    """A client. Its records of the past are taken not to change."""

    def __init__(self, client: Any, stations: StationIndex) -> None:
        self._client, self._stations = client, stations
        try:
            cloudpickle.dumps(client)
            self._travels = True
        except Exception:  # it holds a socket or a lock
            self._travels = False

    def extent(self) -> None:
        return None

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order:
        channels = list(
            dict.fromkeys(self._stations.channels(first) + self._stations.channels(last))
        )
        fetch = partial(_ask, self._client, channels, first, last)
        name = type(self._client).__name__, getattr(self._client, "base_url", None)
        identity = name, UTCDateTime().ns if last > UTCDateTime() - _LATENCY_S else None
        return Order(fetch, identity, travels=self._travels)
