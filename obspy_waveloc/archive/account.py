"""How much a run read of what was there, by station and time, and what it left out."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from obspy import UTCDateTime

from ..io.escaping import printable
from ..network.stations import StationIndex
from .files import Faults
from .streams import Segment

_log = logging.getLogger(__name__)
_SEAM_S = 0.06  # spans so near each other are one
_LEAST_S = 1.0  # a shorter gap is not listed
_MOST_SPANS, _MOST_NAMES = 3, 50  # in a line; the rest are counted
# How the lines of any run's summary begin that name what was not read, or not used.
LEFT_OUT = re.compile(
    r"Not (read|used): |Dropped |(No|Got no|Incomplete) records of |No template from "
    r"|Nothing was searched|.* \((failed|incomplete)\): "
)
Spans = list[list[float]]  # ascending and apart, in seconds since 1970
Coverage = dict[str, Spans]  # by station


def merged(spans: Iterable[Sequence[float]], into: Spans | None = None) -> Spans:
    """Give the union of some spans. If they come in order, they may be added to others."""
    union = [] if into is None else into
    for first_s, last_s in sorted(map(tuple, spans)):
        if union and first_s <= union[-1][1] + _SEAM_S:
            union[-1][1] = max(union[-1][1], last_s)
        elif last_s > first_s:
            union.append([first_s, last_s])
    return union


def coverage(segments: Iterable[Segment]) -> Coverage:
    """Give when each station has any record."""
    spans = defaultdict(list)
    for codes, *span_s in segments:
        spans[".".join(codes[:2])].append(span_s)
    return {station: merged(each) for station, each in spans.items()}


def _without(spans: Spans, others: Spans) -> Spans:
    """Give the parts of some spans that others leave."""
    left, n = [], 0
    for first_s, last_s in spans:
        while n < len(others) and others[n][0] < last_s:
            left.append([first_s, others[n][0]])
            first_s = max(first_s, others[n][1])
            if first_s > last_s:
                break
            n += 1
        left.append([first_s, last_s])
    return [each for each in left if each[1] > each[0]]


class Account:
    """What an archive was asked, what it held, and what came of that."""

    def __init__(self, stations: StationIndex | None) -> None:
        self._stations = stations
        self.asked: Spans = []
        self.held: Coverage = defaultdict(list)
        self.read: Coverage = defaultdict(list)
        self.faults: Faults = {}
        self.dropped: dict[tuple[str, str], Spans] = defaultdict(list)  # by name and reason
        self.refused = False  # whether a service left some questions open
        self.notes: list[str] = []

    def add(self, result: Mapping[str, Any]) -> None:
        """Take in the `Records.reading` that a result holds."""
        for station, spans in result.get("read", {}).items():
            self.read[station] += spans
        self.faults.update(result.get("skipped", {}))
        self.refused |= "shortfall" in result

    def report(self, ahead: Iterable[str] = (), within: Sequence[float] | None = None) -> list[str]:
        """Log and give the account's lines. Those `ahead`, and what was lost, are warnings."""
        losses, facts = self.lines(within)
        losses[:0] = map(printable, ahead)
        for level, lines in (logging.WARNING, losses), (logging.INFO, facts):
            for line in lines:
                _log.log(level, "%s", line)
        return losses + facts

    def lines(
        self, within: Sequence[float] | None = None, verb: str = "Read"
    ) -> tuple[list[str], list[str]]:
        """Say what was lost, and what was there, in all time or in one span."""
        outside = [[-1e18, within[0]], [within[1], 1e18]] if within else []
        read = {name: _without(merged(spans), outside) for name, spans in self.read.items()}
        held = {
            name: spans
            for name in sorted({*self.held, *read})
            if (spans := _without(merged(self.held[name] + read.get(name, [])), outside))
        }
        unread = {name: _without(spans, read.get(name, [])) for name, spans in held.items()}
        losses = [
            *(f"Not used: {names}: {why}." for why, names in grouped(self.faults)),
            *(f"Not read: {names} {when}." for when, names in grouped(_in_words(unread))),
        ]
        for (name, why), spans in self.dropped.items():
            if inside := _without(merged(spans), outside):
                losses.append(f"Dropped {name}: {why} ({_when(inside)}).")
        asked = _without(merged(self.asked), outside)
        gaps = _in_words({name: _without(asked, spans) for name, spans in held.items()})
        gaps |= dict.fromkeys(self._silent(held, asked), "at all")
        none = "Got no records" if self.refused else "No records"
        facts = [
            *([_sums(held, read, verb)] if held else []),
            *(f"{none} of {names} {when}." for when, names in grouped(gaps)),
            *self.notes,
        ]
        return list(map(printable, losses)), list(map(printable, facts))

    def _silent(self, held: Coverage, asked: Spans) -> list[str]:
        """Name the stations that were open, and gave nothing."""
        spans = merged(asked or [each for spans in held.values() for each in spans])
        if not (self._stations and spans):
            return []
        heard = {self._stations.key(*name.split(".", 1)) for name in held}
        channels = self._stations.channels(UTCDateTime(spans[0][0]), UTCDateTime(spans[-1][1]))
        return [".".join(key).lstrip(".") for key in sorted({c[:2] for c in channels} - heard)]


def length_s(spans: Spans) -> float:
    """Give the time that some spans cover."""
    return sum(last_s - first_s for first_s, last_s in spans)


def in_hours(seconds: float) -> str:
    """Give a time in hours, to three digits at least."""
    return f"{seconds / 3600:.3g}" if seconds < 999 * 3600 else f"{seconds / 3600:.0f}"


def _sums(held: Coverage, read: Coverage, verb: str) -> str:
    lengths_s = {name: (length_s(read.get(name, [])), length_s(held[name])) for name in held}
    shares = {name: " of ".join(map(in_hours, each)) for name, each in lengths_s.items()}
    total = " of ".join(in_hours(sum(each)) for each in zip(*lengths_s.values(), strict=True))
    whole = [min(each[0][0] for each in held.values()), max(each[-1][1] for each in held.values())]
    stations = "; ".join(f"{share} hours at {names}" for share, names in grouped(shares, None))
    return f"{verb} {total} station-hours, {_when([whole])}: {stations}."


def _in_words(spans: Coverage) -> dict[str, str]:
    long = {name: [s for s in each if s[1] - s[0] >= _LEAST_S] for name, each in spans.items()}
    return {name: _when(each) for name, each in long.items() if each}


def _when(spans: Spans) -> str:
    """Give the longest of some spans, and count the rest."""
    longest = sorted(spans, key=lambda each: round(each[0] - each[1]))
    rest = longest[_MOST_SPANS:]
    words = [
        "from {} to {}".format(*(str(UTCDateTime(round(at_s)))[:19] for at_s in each))
        for each in sorted(longest[:_MOST_SPANS])
    ]
    more = f" and for {length_s(rest):.0f} s in {len(rest)} shorter spans" if rest else ""
    return ", ".join(words) + more


def grouped(words: Mapping[str, str], most: int | None = _MOST_NAMES) -> list[tuple[str, str]]:
    """Give each of some words once, with the names that share them."""
    groups = defaultdict(list)
    for name, each in sorted(words.items()):
        groups[each].append(name)
    return [
        (each, ", ".join(names[:most]) + (f" and {len(rest)} more" if rest else ""))
        for each, names in groups.items()
        for rest in [names[most or len(names) :]]
    ]
