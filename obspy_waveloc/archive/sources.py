"""Where the events of a catalogue come from, and their records."""

import hashlib
import io
import logging
import os
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import obspy
from obspy import Stream, UTCDateTime
from obspy.clients.filesystem import sds
from obspy.core.event import Event, Origin

from ..errors import InputError
from ..io.events import read_rough_times
from ..io.files import MAX_FILE_BYTES
from ..io.matching import DEFAULT_TOLERANCE_S
from ..io.origins import best_origin
from ..io.times import as_time
from ..locks import OBSPY_LOCK
from ..network.stations import StationIndex
from . import clients

_log = logging.getLogger(__name__)

_SLOW_KM_S = 2.5  # sizes the records that are asked of a client
_MARGINS_S, _LONG_MARGINS_S = (10.0, 10.0), (300.0, 600.0)  # for onsets, and for centroids


@dataclass(frozen=True)
class Records:
    """One event's records, as file contents or as a Stream, so that workers need no shared disk."""

    content: Mapping[str, bytes] | Stream
    missing: Mapping[str, str] = field(default_factory=dict)  # why a service gave none, by station

    def digest(self) -> str:
        """Give a hash of all that they hold."""
        digest = hashlib.sha256(" ".join(self.missing).encode())
        if isinstance(self.content, Stream):
            for trace in sorted(self.content, key=lambda t: (t.id, t.stats.starttime)):
                digest.update(
                    repr((trace.id, trace.stats.starttime.ns, trace.stats.delta)).encode()
                )
                digest.update(np.ma.filled(trace.data, 0).tobytes())
        else:
            for raw in self.content.values():
                digest.update(hashlib.sha256(raw).digest())
        return digest.hexdigest()

    def shortfall(self) -> str:
        """Name the stations that a service refused, if any."""
        causes = defaultdict(list)
        for station, cause in self.missing.items():
            causes[cause].append(station)
        return " ".join(f"Could not get {', '.join(codes)}: {why}" for why, codes in causes.items())

    def stream(self) -> Stream:
        """Give the Stream, skipping files that hold no waveforms."""
        if isinstance(self.content, Stream):
            return self.content
        stream = Stream()
        for name, raw in self.content.items():
            try:
                with OBSPY_LOCK, warnings.catch_warnings(action="ignore"):
                    stream += obspy.read(io.BytesIO(raw))
            except Exception:  # ObsPy's readers raise anything
                _log.warning("Skipped %s: it holds no readable waveforms.", name)
        if not stream:
            raise InputError(f"None of its {len(self.content)} file(s) holds readable waveforms.")
        return stream


@dataclass(frozen=True)
class Source:
    """One event to locate."""

    name: str
    fetch: Callable[[], Records]
    time: UTCDateTime | None = None
    tolerance_s: float | None = None
    event: Event | None = None  # the user's, to be extended


def sources_of(
    events: Any,
    client: Any,
    stations: StationIndex | None,
    tolerance_s: float | None,
    long_periods: bool = False,
) -> list[Source]:
    """List the events that `locate_catalog` was given."""
    if isinstance(events, str | os.PathLike) and Path(events).is_dir():
        if client is not None:
            raise InputError("A folder of events holds its own records. Give no client with it.")
        return [
            Source(name, partial(_read_files, path))
            for name, path in _entries(Path(events)).items()
        ]
    if isinstance(events, str | os.PathLike):
        events = read_rough_times(Path(events))
    events = [events] if isinstance(events, Event | Origin | UTCDateTime) else events
    if not isinstance(events, Iterable) or isinstance(events, Stream):
        raise InputError("Give a folder, a file of times, or a list of Events, times or triggers.")
    archive, sources = Archive(client, stations, long_periods), []
    for each in events:
        name, time, within_s, event = "", each, tolerance_s, None
        each = Event(origins=[each]) if isinstance(each, Origin) else each
        if isinstance(each, Event):
            origin, event, name = best_origin(each), each, name_of(each)
            time = origin.time if origin else None
            if time is None and each.picks:
                time, within_s = archive.before(min(pick.time for pick in each.picks), tolerance_s)
        elif isinstance(each, Mapping):  # of coincidence_trigger
            time, within_s = archive.before(as_time(each.get("time", "")), tolerance_s)
            name = name_by_time(each["time"])
        else:
            name, time = each if isinstance(each, tuple) else ("", each)
            time = as_time(time)
        within_s = DEFAULT_TOLERANCE_S if within_s is None else within_s
        name = name or name_by_time(time)
        sources.append(
            Source(name, partial(archive.fetch, name, time, within_s), time, within_s, event)
        )
    return _with_unique_names(sources)


def name_of(event: Event) -> str:
    """Give the name of the folder or file that holds an event's records."""
    names = [each.text for each in event.event_descriptions if each.type == "earthquake name"]
    ours = str(event.resource_id).startswith("smi:local/obspy-waveloc/")
    return names[0] if names and ours else re.split("[/=]", str(event.resource_id))[-1]


def name_by_time(time: UTCDateTime) -> str:
    """Name an event by its time, to the millisecond."""
    return as_time(time).strftime("%Y%m%dT%H%M%S.%f")[:-3]


def _with_unique_names(sources: list[Source]) -> list[Source]:
    seen: dict[str, int] = {}
    for n, source in enumerate(sources):
        seen[source.name] = count = seen.get(source.name, 0) + 1
        sources[n] = source if count == 1 else replace(source, name=f"{source.name} ({count})")
    return sources


def is_sds(folder: Path) -> bool:
    """Say whether a folder is an SDS archive."""
    return next(folder.glob("[12]???/*/*/*.?/*"), None) is not None


def _entries(folder: Path) -> dict[str, Path]:
    """Name each sub-folder and file of a folder of events."""
    paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    if not paths:
        raise InputError(f"{folder} is empty. Put one sub-folder or file in it for each event.")
    return {path.name: path for path in paths}


def _read_files(path: Path) -> Records:
    files = [path] if path.is_file() else sorted(each for each in path.rglob("*") if each.is_file())
    if sum(each.stat().st_size for each in files) > MAX_FILE_BYTES:
        raise InputError(
            f"Its files are over the limit of {MAX_FILE_BYTES / 1e9:g} GB. Cut them shorter."
        )
    return Records({str(each): each.read_bytes() for each in files})


class Archive:
    """Continuous records behind an ObsPy client, or a folder of events to be found by name."""

    def __init__(
        self, client: Any, stations: StationIndex | None, long_periods: bool = False
    ) -> None:
        self._margins_s = _LONG_MARGINS_S if long_periods else _MARGINS_S
        self._folder: dict[str, Path] = {}
        if isinstance(client, str | os.PathLike):
            if not Path(client).is_dir():
                raise InputError(f"There is no folder of records at {client}. Check the path.")
            if is_sds(Path(client)):
                client = sds.Client(str(client))
            else:
                entries = _entries(Path(client))
                self._folder = {path.stem: path for path in entries.values()} | entries
        serves = hasattr(client, "get_waveforms") or hasattr(client, "get_waveforms_bulk")
        if not self._folder and not (serves and stations):
            raise InputError(
                "Times alone need an inventory, and records from an SDS archive, a folder of "
                "events, or an ObsPy client that has get_waveforms."
            )
        self._client, self._stations = client, stations
        self._aperture_km = stations.aperture_km if stations else 0.0

    def before(self, arrival: UTCDateTime, lead_s: float | None) -> tuple[UTCDateTime, float]:
        """Give the time and tolerance of an origin that precedes a first arrival."""
        lead_s = max(self._aperture_km / 4, 1.0) if lead_s is None else lead_s
        return arrival - 0.45 * lead_s, 0.55 * lead_s

    def fetch(self, name: str, time: UTCDateTime | None, tolerance_s: float) -> Records:
        """Give the records of an event."""
        if self._folder:
            if name not in self._folder:
                raise InputError(f"The folder of records holds nothing named {name!r}.")
            return _read_files(self._folder[name])
        if time is None or self._stations is None:
            raise InputError("It has no origin time and no picks.")
        crossing_s = self._aperture_km / _SLOW_KM_S
        first, last = (
            time - tolerance_s - crossing_s / 2 - self._margins_s[0],
            time + tolerance_s + 1.5 * crossing_s + self._margins_s[1],
        )
        records = Records(*clients.fetch(self._client, self._stations.channels(time), first, last))
        if not records.content:
            cause = records.shortfall() or "the archive has none."
            raise InputError(f"No records from {first} to {last}: {cause}")
        return records
