"""An archive: open it once, then ask what it holds, and for any span."""

import math
import os
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle
from obspy import Stream, UTCDateTime
from obspy.clients.filesystem import sds

from ..errors import InputError
from ..network.receivers import Codes
from ..network.stations import StationIndex
from ..signal.records import codes_of, traces_by_channel
from . import clients
from .account import Account, Coverage, merged
from .files import paths_of
from .index import File, Index
from .records import Records, read_span
from .services import address_of
from .streams import Segment, cut_stream, joined, segments_of, unbroken

_LATENCY_S = 3600.0  # a service may still be filling in records that are younger
Span = tuple[UTCDateTime, UTCDateTime]


class Order(NamedTuple):
    """How to get the records of one span."""

    fetch: Callable[[], Records]
    identity: object  # changes whenever the records do
    paths: Sequence[str] = ()  # that a worker must be able to see
    travels: bool = True  # whether `fetch` can be sent to a worker

    @classmethod
    def done(cls, records: Records) -> "Order":
        """Give the order of records that are at hand."""
        return cls(partial(replace, records), records.digest())


class Archive(ABC):
    """Records of any kind. Given stations, it serves only their ground motion."""

    def __init__(self, stations: StationIndex | None) -> None:
        self.account = Account(stations)
        self._stations = stations
        self._usable = dict[Codes, bool]()

    def holdings(self, first: UTCDateTime | None, last: UTCDateTime | None) -> Coverage | None:
        """Give when each station has records within a span, if that can be known unread."""
        return None

    def extent(self) -> Span | None:
        """Give about from when to when there are records, if that is known."""
        return None

    @abstractmethod
    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order:
        """Say how to get a span."""

    def fetch(self, first: UTCDateTime, last: UTCDateTime) -> Records:
        """Give a span, and enter it in the account. If there is nothing, say why."""
        self.account.asked.append([first.timestamp, last.timestamp])
        self.holdings(first, last)
        records = self.order(first, last).fetch()
        if not records.content:
            cause = records.shortfall() or self.why_empty()
            raise InputError(f"No records from {first} to {last}: {cause}")
        return records

    def why_empty(self) -> str:
        """Say why a span has no records."""
        unused = [f"{name}: {why}." for name, why in self.account.faults.items()]
        if not unused:
            return " ".join(["the archive has none.", *self.account.notes])
        return " ".join(["none can be used. Among what was left out,", *unused[:2]])

    def stranger(self) -> str | None:
        """Name a channel, and why it is not served, if the archive is known to serve none."""
        if not self._usable or self.account.notes or self.holdings(None, None):
            return None
        name = ".".join(next(iter(self._usable)))
        return f"{name}: {self.account.faults[name]}"

    def _serves(self, codes: Codes) -> bool:
        if codes not in self._usable:
            reasons = self._stations.match([codes], None)[1] if self._stations else {}
            self.account.faults.update(reasons)
            self._usable[codes] = not reasons
        return self._usable[codes]

    def _entered(self, segments: Iterable[Segment], first_s: float, last_s: float) -> Coverage:
        """Give the coverage of some segments, in order of their starts, and account for it."""
        held: Coverage = defaultdict(list)
        for codes, start_s, end_s in segments:
            if self._serves(codes):
                span_s = max(start_s, first_s), min(end_s, last_s)
                merged([span_s], into=held[".".join(codes[:2])])
        for station, spans in held.items():
            self.account.held[station] += spans
        return dict(held)


def open_archive(records: Any, stations: StationIndex | None) -> Archive:
    """Recognise what the user gave as records."""
    if isinstance(records, Stream):
        return _InMemory(records, stations)
    plain = getattr(type(records), "get_waveforms", None) is sds.Client.get_waveforms
    if plain and records.sds_type == "D":  # ObsPy's client knows files by their names
        records = records.sds_root
    names = records if isinstance(records, list | tuple) else [records]
    if names and all(isinstance(each, str | os.PathLike) for each in names):
        return _Files(paths_of(names), stations)
    if not (hasattr(records, "get_waveforms") or hasattr(records, "get_waveforms_bulk")):
        raise InputError(
            "Give the records as a Stream, a folder, files, an SDS archive, or an ObsPy client "
            "that has get_waveforms."
        )
    if stations is None:
        raise InputError("A client is asked for the inventory's channels. Give an inventory.")
    return _Service(records, stations)


def _seconds(first: UTCDateTime | None, last: UTCDateTime | None) -> tuple[float, float]:
    return (
        -math.inf if first is None else first.timestamp,
        math.inf if last is None else last.timestamp,
    )


class _InMemory(Archive):
    def __init__(self, stream: Stream, stations: StationIndex | None) -> None:
        super().__init__(stations)
        traces = unbroken(each for pieces in traces_by_channel(stream).values() for each in pieces)
        self._traces = sorted(traces, key=lambda each: each.stats.starttime.ns)
        self._segments = segments_of(self._traces)

    def _within(self, first_s: float, last_s: float) -> list[int]:
        return [n for n, (_, a, b) in enumerate(self._segments) if a < last_s and b > first_s]

    def holdings(self, first: UTCDateTime | None, last: UTCDateTime | None) -> Coverage:
        span_s = _seconds(first, last)
        return self._entered([self._segments[n] for n in self._within(*span_s)], *span_s)

    def extent(self) -> Span:
        last_s = max(each.last_s for each in self._segments)
        return UTCDateTime(self._segments[0].first_s), UTCDateTime(last_s)

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order:
        traces = [self._traces[n] for n in self._within(*_seconds(first, last))]
        served = [each for each in traces if self._serves(codes_of(each))]
        return Order.done(Records(joined(cut_stream(served, first, last))))


class _Files(Archive):
    def __init__(self, roots: list[str], stations: StationIndex | None) -> None:
        super().__init__(stations)
        self._roots = roots
        self._index = Index(roots, self.account.faults)

    def holdings(self, first: UTCDateTime | None, last: UTCDateTime | None) -> Coverage:
        span_s = _seconds(first, last)
        held = self._index.ask(*span_s, lambda rows: self._entered((r[0] for r in rows), *span_s))
        note = "{} files were passed over by the dates in their names; `check` reads them all."
        self.account.notes = [note.format(count)] if (count := self._index.unread()) else []
        return held

    def extent(self) -> Span:
        if (extent_s := self._index.extent_s()) is None:
            where = ", ".join(Path(each).name for each in self._roots[:3])
            causes = [f"{name}: {why}." for name, why in self.account.faults.items()][:2]
            raise InputError(" ".join([f"No waveform file found at {where}. Check it.", *causes]))
        return UTCDateTime(extent_s[0]), UTCDateTime(extent_s[1])

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order:
        def served(rows: Iterator[tuple[Segment, File]]) -> set[tuple[Codes, File]]:
            return {(each.codes, file) for each, file in rows if self._serves(each.codes)}

        found = self._index.ask(*_seconds(first, last), served)
        channels = {each for each, _ in found}
        files = sorted({each for _, each in found})
        fetch = partial(read_span, files, channels, first, last)
        return Order(fetch, sorted(each.mark for each in files), [each.path for each in files])


def _ask(client: Any, channels: list[Codes], first: UTCDateTime, last: UTCDateTime) -> Records:
    stream, missing = clients.fetch(client, channels, first, last)
    return Records(joined(cut_stream(stream, first, last)), missing)


class _Service(Archive):
    """A client. If its address is known, its records of the past are taken not to change."""

    def __init__(self, client: Any, stations: StationIndex) -> None:
        super().__init__(stations)
        self._client = client
        self._channels = stations.channels
        self._address = address_of(client)
        try:
            self._travels = bool(self._address and cloudpickle.dumps(client))
        except Exception:  # it holds a socket or a lock
            self._travels = False

    def order(self, first: UTCDateTime, last: UTCDateTime) -> Order:
        fetch = partial(_ask, self._client, self._channels(first, last), first, last)
        if self._address is None or last > UTCDateTime() - _LATENCY_S:
            return Order.done(fetch())  # only the samples can tell it from another source
        return Order(fetch, self._address, travels=self._travels)
