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

from ..locks import OBSPY_LOCK
from ..network.channels import is_seismic
from ..network.receivers import Codes

_log = logging.getLogger(__name__)

_PAUSES_S = 0.0, 1.0, 2.0, 4.0, 8.0  # before each round of requests
_WHOLE_ROUNDS = 2  # of one bulk request; after them each station is asked on its own
_PATIENCE = 3  # refusals in a row that end a round, since each may have taken minutes
_SEISMOMETERS = "?H?", "?N?", "?L?", "?P?", "?DH"  # for a station that lists no channels
_KEYWORDS = "network", "station", "location", "channel", "starttime", "endtime"
_NO_DATA = re.compile(r"no ?(matching )?(data|waveforms?|records)|\b(204|404)\b", re.IGNORECASE)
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
    fetching.get([each for codes in channels for each in _patterns(codes)])
    # Channels that are not named as in SEED show only to a wildcard.
    heard = {codes[1] for codes in fetching.found} | {codes[1] for codes in fetching.refused}
    fetching.get(
        [(c[0] or "*", c[1], "*", "*") for c in channels if not c[3] and c[1] not in heard]
    )
    stream = Stream([trace for _, traces in sorted(fetching.found.items()) for trace in traces])
    missing = {".".join(codes[:2]).lstrip("*."): why for codes, why in fetching.refused.items()}
    return Fetched(stream, dict(sorted(missing.items())))


def _patterns(codes: Codes) -> list[Codes]:
    network, station, location, channel = codes
    if channel:
        return [(network or "*", station, location, channel)]
    return [(network or "*", station, location or "*", each) for each in _SEISMOMETERS]


@dataclass
class _Fetching:
    """The requests for one span of time."""

    client: Any
    start: UTCDateTime
    end: UTCDateTime
    found: dict[Codes, list[Trace]] = field(default_factory=dict)
    refused: dict[Codes, str] = field(default_factory=dict)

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
            try:
                if not self.found.keys() >= set(request):  # some clients give more than is asked
                    self._keep(self._ask(request), wanted, request)
                cause = ""
            except Exception as error:  # each client has its own exceptions
                cause = _cause(error)
            if not cause:
                in_a_row, self.refused = (
                    0,
                    {c: w for c, w in self.refused.items() if c not in request},
                )
                continue
            self.refused |= dict.fromkeys(request, cause)
            if not _FOR_GOOD.search(cause) or len({codes[:2] for codes in request}) > 1:
                in_a_row, again = in_a_row + 1, again + list(request)
        return again

    def _ask(self, request: Request) -> Stream:
        rows = [(*codes, self.start, self.end) for codes in request]
        with OBSPY_LOCK:
            if hasattr(self.client, "get_waveforms_bulk"):
                return self.client.get_waveforms_bulk(rows)
            keywords = dict(zip(_KEYWORDS, rows[0], strict=True))
            try:
                inspect.signature(self.client.get_waveforms).bind(**keywords)
            except (TypeError, ValueError):  # it has other names for them
                return self.client.get_waveforms(*rows[0])
            return self.client.get_waveforms(**keywords)

    def _keep(self, stream: Stream, wanted: set[Codes], request: Request) -> None:
        """Keep the seismic channels that are wanted, and that no earlier answer gave."""
        patterns = [each for each in request if re.search(r"[*?]", "".join(each))]
        new = defaultdict(list)
        for trace in stream:
            stats = trace.stats
            codes = stats.network, stats.station, stats.location, stats.channel
            asked = codes in wanted or any(all(map(fnmatchcase, codes, each)) for each in patterns)
            if asked and stats.sampling_rate > 0 and is_seismic(stats.channel):
                new[codes].append(trace)
        self.found = dict(new) | self.found


def _cause(error: Exception) -> str:
    """Describe a refusal; give nothing if the service merely has no data."""
    text = " ".join(f"{type(error).__name__}: {error}".split())[:200].rstrip(".") + "."
    return "" if _NO_DATA.search(text[:80]) else text
