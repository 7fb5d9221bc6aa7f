"""Cutting and joining Streams, so that samples do not depend on how they were stored."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from obspy import Stream, Trace, UTCDateTime

from ..network.receivers import Codes
from ..signal.records import codes_of, has_samples, true_delta_s

_KEPT = "processing", "sac"  # whether they are still counts, and where their station stands


class Segment(NamedTuple):
    """An unbroken run of one channel's samples, in seconds since 1970."""

    codes: Codes
    first_s: float
    last_s: float  # one interval after its last sample


def segments_of(stream: Iterable[Trace]) -> list[Segment]:
    """Say what some traces hold, by their headers."""
    return [
        Segment(codes_of(trace), first_s, first_s + trace.stats.npts * true_delta_s(trace))
        for trace in stream
        if trace.stats.npts and trace.stats.sampling_rate > 0
        for first_s in [trace.stats.starttime.timestamp]
    ]


def cut_stream(stream: Iterable[Trace], first: UTCDateTime, last: UTCDateTime) -> Stream:
    """Give the samples between two times, without copying them or snapping to any trace."""
    traces = []
    for trace in stream:
        start_ns = trace.stats.starttime.ns
        delta_s = true_delta_s(trace)
        begin, end = (
            max(math.ceil((at.ns - start_ns) / 1e9 / delta_s - 1e-4), 0) for at in (first, last)
        )
        if min(end, trace.stats.npts) > begin:
            traces.append(_part(trace, begin, end))
    return Stream(traces)


def _part(trace: Trace, begin: int, end: int) -> Trace:
    stats, delta_s = trace.stats, true_delta_s(trace)
    header = {name: stats[name] for name in ("network", "station", "location", "channel")}
    start = UTCDateTime(ns=stats.starttime.ns + round(1e9 * begin * delta_s))
    part = Trace(trace.data[begin:end], header | {"delta": delta_s, "starttime": start})
    part.stats.update({name: stats[name] for name in _KEPT if name in stats})
    return part


def unbroken(stream: Iterable[Trace]) -> list[Trace]:
    """Give each run of samples as a trace of its own, without masks or logs."""
    return [
        _part(trace, run.start, run.stop)
        for trace in filter(has_samples, stream)
        for run in np.ma.clump_unmasked(trace.data)
    ]


def joined(stream: Iterable[Trace], own: bool = False) -> Stream:
    """Join the pieces that abut or repeat each other, whatever their types, in a fixed order.

    Traces that are the caller's `own`, and unbroken, are not copied.
    """
    alike = defaultdict(list)
    for trace in stream if own else unbroken(stream):
        trace.data = np.asarray(trace.data)
        alike[codes_of(trace), trace.stats.delta].append(trace)
    traces = list[Trace]()
    for _, pieces in sorted(alike.items()):
        kind = np.result_type(*{each.data.dtype for each in pieces})
        for each in pieces:
            each.data = each.data.astype(kind, copy=False)
        traces += Stream(pieces).merge(-1).traces if len(pieces) > 1 else pieces
    return Stream(traces)
