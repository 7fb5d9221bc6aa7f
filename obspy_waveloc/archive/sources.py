"""Where the events of a catalogue come from, and their records."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from obspy import Stream, UTCDateTime
from obspy.core.event import Event, Origin

from ..errors import InputError
from ..io.events import read_rough_times
from ..io.matching import DEFAULT_TOLERANCE_S, MAX_WINDOW_S, MIN_STATIONS
from ..io.origins import best_origin
from ..io.times import as_time
from ..network.stations import StationIndex
from .account import Account
from .files import files_under, parse, paths_of
from .opening import Order, Span, open_archive
from .records import Records, read_whole
from .streams import segments_of

_SLOW_KM_S = 2.5  # sizes the records that are asked of an archive
_MARGINS_S, _LONG_MARGINS_S = (10.0, 10.0), (300.0, 600.0)  # for onsets, and for centroids
_AROUND_S = 1800.0  # each side of one event's rough time: more than any method uses


@dataclass(frozen=True)
class Source:
    """One event to locate."""

    name: str
    fetch: Callable[[], Records]
    time: UTCDateTime | None = None
    tolerance_s: float | None = None
    event: Event | None = None  # the user's, to be extended
    order: Callable[[], Order] | None = None  # of the same records, for a worker to fetch


def sources_of(
    events: Any,
    client: Any,
    stations: StationIndex | None,
    tolerance_s: float | None,
    long_periods: bool = False,
) -> tuple[list[Source], Account]:
    """List the events that `locate_catalog` was given, and open the account of their records."""
    if isinstance(events, str | os.PathLike) and Path(events).is_dir():
        if client is not None:
            raise InputError("A folder of events holds its own records. Give no client with it.")
        if not (entries := _entries(Path(events))):
            raise InputError(f"{events} is empty. Put one sub-folder or file in it for each event.")
        whole = [Source(name, partial(read_whole, [path])) for name, path in entries.items()]
        return whole, Account(stations)
    if isinstance(events, str | os.PathLike):
        events = read_rough_times(Path(events))
    events = [events] if isinstance(events, Event | Origin | UTCDateTime) else events
    if not isinstance(events, Iterable) or isinstance(events, Stream):
        raise InputError("Give a folder, a file of times, or a list of Events, times or triggers.")
    archive = _ByEvent(client, stations, long_periods)
    sources = []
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
        asked = name, time, within_s
        fetch, order = partial(archive.fetch, *asked), partial(archive.order, *asked)
        sources.append(Source(name, fetch, time, within_s, event, order))
    return _with_unique_names(sources), archive.account


def name_of(event: Event) -> str:
    """Give the name of the folder or file that holds an event's records."""
    names = [each.text for each in event.event_descriptions if each.type == "earthquake name"]
    ours = str(event.resource_id).startswith("smi:local/obspy-waveloc/")
    return names[0] if names and ours else re.split("[/=]", str(event.resource_id))[-1]


def name_by_time(time: UTCDateTime) -> str:
    """Name an event by its time, to the millisecond."""
    return as_time(time).strftime("%Y%m%dT%H%M%S.%f")[:-3]


def _with_unique_names(sources: list[Source]) -> list[Source]:
    seen = Counter[str]()
    for n, source in enumerate(sources):
        seen[source.name] += 1
        if seen[source.name] > 1:
            sources[n] = replace(source, name=f"{source.name} ({seen[source.name]})")
    return sources


def _entries(folder: Path) -> dict[str, str]:
    """Name each sub-folder and file of a folder of events."""
    paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    return {path.name: str(path) for path in paths}


class _ByEvent:
    """An archive, asked for events: by name if it has a folder or file for one, else by time."""

    def __init__(self, client: Any, stations: StationIndex | None, long_periods: bool) -> None:
        self._margins_s = _LONG_MARGINS_S if long_periods else _MARGINS_S
        in_folder = isinstance(client, str | os.PathLike) and Path(client).is_dir()
        if client is None or not (stations or in_folder):
            raise InputError(
                "Times alone need an inventory, and records: a folder, an SDS archive, a Stream, "
                "or an ObsPy client that has get_waveforms."
            )
        self._archive = open_archive(client, stations)
        self._folder = Path(client) if in_folder else None
        entries = _entries(self._folder) if self._folder else {}
        self._named = {name.rpartition(".")[0]: path for name, path in entries.items()} | entries
        self._aperture_km = stations.aperture_km if stations else None
        self.account = self._archive.account

    def before(self, arrival: UTCDateTime, lead_s: float | None) -> tuple[UTCDateTime, float]:
        """Give the time and tolerance of an origin that precedes a first arrival."""
        lead_s = max((self._aperture_km or 0.0) / 4, 1.0) if lead_s is None else lead_s
        return arrival - 0.45 * lead_s, 0.55 * lead_s

    def fetch(self, name: str, time: UTCDateTime | None, tolerance_s: float) -> Records:
        """Give the records of an event."""
        named = self._named.get(name) if name else None
        if time is None or self._aperture_km is None:
            if named:
                return read_whole([named])
            lack = "an inventory" if time else "an origin time or picks"
            raise InputError(f"The records hold nothing named {name!r}. Give {lack} to find it by.")
        span = self._span(time, tolerance_s)
        if named and _holds(named, *span):
            return read_whole([named])
        return self._archive.fetch(*span)

    def order(self, name: str, time: UTCDateTime | None, tolerance_s: float) -> Order:
        """Say how to get the same, with no entry in the account."""
        if time is None or self._aperture_km is None or name in self._named:
            return Order.done(self.fetch(name, time, tolerance_s))
        return self._archive.order(*self._span(time, tolerance_s))

    def _span(self, time: UTCDateTime, tolerance_s: float) -> Span:
        crossing_s = (self._aperture_km or 0.0) / _SLOW_KM_S
        return (
            time - tolerance_s - crossing_s / 2 - self._margins_s[0],
            time + tolerance_s + 1.5 * crossing_s + self._margins_s[1],
        )


def _holds(root: str, first: UTCDateTime, last: UTCDateTime) -> bool:
    """Say whether a file or folder has an event's records, and not merely its name."""
    stations = set()
    for path in filter(os.path.isfile, files_under([root], {})):
        for codes, first_s, last_s in segments_of(parse(path, headonly=True)[0]):
            if first_s < last.timestamp and last_s > first.timestamp:
                stations.add(codes[:2])
        if len(stations) >= MIN_STATIONS:
            return True
    return False


def one_event(
    names: list[str], time: UTCDateTime | str | None, tolerance_s: float | None
) -> tuple[Stream, Account]:
    """Read files, folders and patterns: around a rough time, or else whole."""
    # A file that is named outright must be readable.
    archive = open_archive(names, None)
    for name in filter(os.path.isfile, names):
        stream, fault = parse(name, headonly=True)
        if not stream:
            raise InputError(
                f"Cannot read waveforms from {name}: {fault}. "
                "Give MiniSEED or SAC, or another format that ObsPy reads."
            )
    if time is None:
        records = read_whole(paths_of(names)).opened()
    else:
        reach_s = _AROUND_S + min(abs(tolerance_s or 0), MAX_WINDOW_S)
        records = archive.order(as_time(time) - reach_s, as_time(time) + reach_s).fetch()
    if not records.content:
        first, last = archive.extent() or ("", "")
        raise InputError(
            records.shortfall()
            or f"The records run from {first} to {last}, and miss an event at {time}. "
            "Check the time, or leave it out."
        )
    archive.account.add(records.reading())
    archive.account.faults.update({name: why.rstrip(".") for name, why in records.missing.items()})
    return records.stream(), archive.account
