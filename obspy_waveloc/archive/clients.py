"""Records from any ObsPy client: asked for by name, and asked again if the service falters."""

import inspect
import logging
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from time import sleep
from typing import Any, NamedTuple

from obspy import Stream, Trace, UTCDateTime
from obspy.clients.fdsn.header import FDSNException, FDSNNoDataException
from obspy.clients.fdsn.routing.routing_client import BaseRoutingClient

from ..locks import OBSPY_LOCK
from ..network.channels import is_seismic
from ..network.receivers import Codes
from ..signal.records import codes_of
from .services import ask_through_router, ask_wave_server, is_wave_server, wave_server_channels

_log = logging.getLogger(__name__)
_PAUSES_S = 0.0, 1.0, 2.0, 4.0, 8.0  # before each round of requests
_WHOLE_ROUNDS = 2  # of one bulk request; after them each station is asked on its own
_PATIENCE = 3  # refusals in a row that end a round, since each may have taken minutes
_SEISMOMETERS = "?H?", "?N?", "?L?", "?P?", "?DH"  # for a station that lists no channels
_LONGEST = 5  # characters of a station's code in SEED
_KEYWORDS = "network", "station", "location", "channel", "starttime", "endtime"
_NO_DATA = re.compile(r"no ?(matching )?(data|waveforms?|records)|\b204\b", re.IGNORECASE)
_FOR_GOOD = re.compile(
    r"Unauthorized|Forbidden|BadRequest|RequestTooLarge|NotImplemented|TypeError"
)
Request = tuple[Codes, ...]


class Fetched(NamedTuple):
    """What a client gave, and why the rest of the stations are missing."""

    stream: Stream
    missing: dict[str, str]  # by station; one that merely has no data is not among them


def fetch(client: Any, channels: Sequence[Codes], start: UTCDateTime, end: UTCDateTime) -> Fetched:
    """Get some channels. An empty channel code stands for whatever its station has."""
    fetching = _Fetching(client, start, end)
    waiting = {codes: _spellings(codes) for codes in channels}
    while waiting:
        asked = {codes: spellings.pop(0) for codes, spellings in waiting.items()}
        fetching.get(list(dict.fromkeys(each for rows in asked.values() for each in rows)))
        heard = {codes[1] for codes in (*fetching.found, *fetching.refused)}
        waiting = {c: rest for c, rest in waiting.items() if rest and asked[c][0][1] not in heard}
    stream = Stream([trace for _, traces in sorted(fetching.found.items()) for trace in traces])
    missing = {".".join(codes[:2]).lstrip("*."): why for codes, why in fetching.refused.items()}
    return Fetched(stream, dict(sorted(missing.items())))


def _spellings(codes: Codes) -> list[list[Codes]]:
    """Give the ways to ask for a channel, each to be tried if those before gave nothing."""
    # A list without networks may run one into its station's code. And channels that are not named
    # as in SEED show only to a wildcard.
    network, station, location, channel = codes
    names = [(network or "*", station)]
    if not network:
        splits = [(station[:n], station[n:]) for n in (2, 1) if 1 < len(station) - n <= _LONGEST]
        names = names + splits if len(station) <= _LONGEST else splits[:1] + names + splits[1:]
    if channel:
        return [[(*name, location, channel)] for name in names]
    usual = [[(*name, location or "*", each) for each in _SEISMOMETERS] for name in names]
    return usual + [[(*name, "*", "*")] for name in names]


@dataclass
class _Fetching:
    """The requests for one span of time."""

    client: Any
    start: UTCDateTime
    end: UTCDateTime
    found: dict[Codes, list[Trace]] = field(default_factory=dict)
    refused: dict[Codes, str] = field(default_factory=dict)
    menu: list[Codes] = field(default_factory=list)  # of a wave server

    def get(self, wanted: list[Codes]) -> None:
        """Ask in rounds, with longer and longer pauses, for what has not been answered."""
        pending = wanted
        for number, pause_s in enumerate(_PAUSES_S):
            if not pending:
                return
            if pause_s:
                _log.info("%s Asking again in %g s.", self.refused[pending[-1]], pause_s)
                sleep(pause_s)
            requests = self._requests(pending, together=number < _WHOLE_ROUNDS)
            pending = self._round(requests, set(wanted))

    def _requests(self, channels: list[Codes], together: bool) -> list[Request]:
        if not hasattr(self.client, "get_waveforms_bulk"):
            return [(codes,) for codes in channels]
        groups = defaultdict(list)
        for codes in channels:
            groups[None if together else codes[:2]].append(codes)
        return [tuple(group) for group in groups.values()]

    def _round(self, requests: list[Request], wanted: set[Codes]) -> list[Codes]:
        """Make some requests, and give the channels to ask for again, the refused ones last."""
        again, in_a_row, cause = list[Codes](), 0, ""
        for number, request in enumerate(requests):
            if in_a_row == _PATIENCE:
                unasked = [codes for each in requests[number:] for codes in each]
                self.refused |= dict.fromkeys(unasked, cause)
                return unasked + again
            errors: dict[Codes, Exception] = {}
            try:
                if not self.found.keys() >= set(request):  # some clients give more than is asked
                    stream, errors = self._ask(request)
                    self._keep(stream, wanted, request)
            except Exception as error:  # each client has its own exceptions
                errors = dict.fromkeys(request, error)
            causes = {codes: why for codes, error in errors.items() if (why := _cause(error))}
            self.refused = {c: why for c, why in self.refused.items() if c not in request} | causes
            of_many = len({codes[:2] for codes in request}) > 1
            passing = [c for c, why in causes.items() if of_many or not _FOR_GOOD.search(why)]
            in_a_row, again = (in_a_row + bool(passing)) * bool(causes), again + passing
            cause = causes[passing[0]] if passing else cause
        return again

    def _ask(self, request: Request) -> tuple[Stream, dict[Codes, Exception]]:
        """Give what came, and the errors of any parts that a client would have hidden."""
        client, span = self.client, (self.start, self.end)
        rows = [(*codes, *span) for codes in request]
        if is_wave_server(client):
            if _is_pattern(request[0]):
                self.menu = self.menu or wave_server_channels(client)
                listed = [each for each in self.menu if all(map(fnmatchcase, each, request[0]))]
                rows = [(*codes, *span) for codes in listed if is_seismic(codes[3])]
            return sum((ask_wave_server(client, row) for row in rows), Stream()), {}
        with OBSPY_LOCK:
            if isinstance(client, BaseRoutingClient):
                return ask_through_router(client, rows)
            if hasattr(client, "get_waveforms_bulk"):
                return client.get_waveforms_bulk(rows), {}
            keywords = dict(zip(_KEYWORDS, rows[0], strict=True))
            try:
                inspect.signature(client.get_waveforms).bind(**keywords)
            except (TypeError, ValueError):  # it has other names for them
                return client.get_waveforms(*rows[0]), {}
            return client.get_waveforms(**keywords), {}

    def _keep(self, stream: Stream, wanted: set[Codes], request: Request) -> None:
        """Keep the seismic channels that are wanted, and that no earlier answer gave."""
        patterns = list(filter(_is_pattern, request))
        new = defaultdict(list)
        for trace in stream:
            stats, codes = trace.stats, codes_of(trace)
            asked = codes in wanted or any(all(map(fnmatchcase, codes, each)) for each in patterns)
            if asked and stats.sampling_rate > 0 and is_seismic(stats.channel):
                new[codes].append(trace)
        self.found = dict(new) | self.found


def _is_pattern(codes: Codes) -> bool:
    return re.search(r"[*?]", "".join(codes)) is not None


def _cause(error: Exception) -> str:
    """Describe a refusal; give nothing if the service merely has no data."""
    text = " ".join(f"{type(error).__name__}: {error}".split())[:200].rstrip(".") + "."
    if isinstance(error, FDSNException | OSError):  # whatever a failing server's page may say
        return "" if isinstance(error, FDSNNoDataException) else text
    return "" if _NO_DATA.search(text[:80]) else text
