"""Records in which a station changes: its rate, its codes, its gain or its place.

Samples from the two sides of a change do not belong in one array. So such records are taken as
they stood at one moment, with what that moment's set-up recorded and nothing of the others'.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise, permutations
from typing import NamedTuple

from obspy import Trace, UTCDateTime

from ..network.channels import split_channel
from ..network.receivers import Codes
from ..network.stations import StationIndex
from .records import true_delta_s

_MOST_MOMENTS = 4  # each costs a whole location, or a block of a scan
_LONGEST_JOIN = 1_000_000  # samples: over so many, two rates must drift half a sample to differ
Traces = Mapping[Codes, list[Trace]]


class _Stretch(NamedTuple):
    """What one channel recorded with one set-up, in seconds since 1970."""

    codes: Codes
    delta_s: float
    epoch: object
    first_s: float
    last_s: float
    traces: list[Trace]

    def away_s(self, time_s: float) -> float:
        return max(self.first_s - time_s, time_s - self.last_s, 0.0)


def _stretches(codes: Codes, traces: list[Trace], stations: StationIndex | None) -> list[_Stretch]:
    runs: list[_Stretch] = []
    for trace in sorted(traces, key=lambda each: each.stats.starttime.ns):
        first_s = trace.stats.starttime.timestamp
        delta_s = true_delta_s(trace)
        count = len(trace.data)
        last_s = first_s + count * delta_s
        if runs and abs(runs[-1].delta_s - delta_s) * min(count, _LONGEST_JOIN) < delta_s / 2:
            runs[-1].traces.append(trace)
            runs[-1] = runs[-1]._replace(last_s=max(last_s, runs[-1].last_s))
        else:
            runs.append(_Stretch(codes, delta_s, None, first_s, last_s, [trace]))
    if stations is None or not stations.dates_s(
        codes, runs[0].first_s, max(r.last_s for r in runs)
    ):
        return runs
    return [
        run._replace(epoch=epoch, first_s=first_s, last_s=last_s)
        for run in runs
        for first_s, last_s, epoch in stations.epochs(codes, run.first_s, run.last_s)
    ]


def _successions(traces: Traces, stations: StationIndex | None) -> list[tuple[_Stretch, _Stretch]]:
    """Give each stretch with each that took its place, or whose place it took."""
    # Those are of one station and component, with another set-up, and run mostly at other times.
    alike = defaultdict[object, list[_Stretch]](list)
    for codes, pieces in traces.items():
        alike[codes[:2], split_channel(codes[3])[1]] += _stretches(codes, pieces, stations)
    return [
        (one, other)
        for stretches in alike.values()
        for one, other in permutations(stretches, 2)
        if one[:3] != other[:3]
        and 2 * (min(one.last_s, other.last_s) - max(one.first_s, other.first_s))
        < min(one.last_s - one.first_s, other.last_s - other.first_s)
    ]


def moments(
    traces: Traces, stations: StationIndex | None, first: UTCDateTime, last: UTCDateTime
) -> list[UTCDateTime]:
    """Give a moment for each state of the network within a span, the longest-lasting first."""
    first_s, last_s = first.timestamp, last.timestamp
    pairs = _successions(traces, stations)
    dates_s = {(a.last_s + b.first_s) / 2 for a, b in pairs if a.first_s < b.first_s}
    if stations:
        dates_s.update(*(stations.dates_s(codes, first_s, last_s) for codes in traces))
    edges_s = [first_s, *sorted(each for each in dates_s if first_s < each < last_s), last_s]
    states = sorted(pairwise(edges_s), key=lambda each: each[0] - each[1])[:_MOST_MOMENTS]
    return [UTCDateTime(sum(each) / 2) for each in states]


def as_at(
    traces: Traces, stations: StationIndex | None, moment: UTCDateTime, notes: set[str]
) -> Traces:
    """Leave out what other set-ups than a moment's recorded, and say so in `notes`."""
    time_s = moment.timestamp
    gone = {
        one[:5]
        for one, other in _successions(traces, stations)
        if (other.away_s(time_s), -other.first_s) < (one.away_s(time_s), -one.first_s)
    }
    if not gone:
        return traces
    names = ", ".join(sorted({".".join(each[0][:2]) for each in gone}))
    notes.add(f"The rate, codes or epoch of {names} changed; they were taken as at {moment}.")
    kept = defaultdict[Codes, list[Trace]](list)
    for codes, pieces in traces.items():
        for stretch in _stretches(codes, pieces, stations):
            if stretch[:5] not in gone:
                kept[codes] += [part for each in stretch.traces if (part := _within(each, stretch))]
    return {codes: pieces for codes, pieces in kept.items() if pieces}


def _within(trace: Trace, stretch: _Stretch) -> Trace:
    if stretch.epoch is None:
        return trace
    part = Trace(trace.data, trace.stats.copy())
    part.stats.delta = true_delta_s(trace)
    first = UTCDateTime(stretch.first_s)
    last = UTCDateTime(stretch.last_s - stretch.delta_s / 2)
    return part.slice(first, last, nearest_sample=False)
