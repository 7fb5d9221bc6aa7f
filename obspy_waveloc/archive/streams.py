"""Cutting long Streams."""

import math

from obspy import Stream, Trace, UTCDateTime


def cut_stream(stream: Stream, first: UTCDateTime, last: UTCDateTime) -> Stream:
    """Give the samples between two times, without copying them or snapping to any trace."""
    traces = []
    for trace in stream:
        stats = trace.stats
        begin, end = (
            max(math.ceil((at.ns - stats.starttime.ns) / 1e9 / stats.delta - 1e-4), 0)
            for at in (first, last)
        )
        if min(end, stats.npts) > begin:
            header = {
                name: stats[name] for name in ("network", "station", "location", "channel", "delta")
            }
            header["starttime"] = UTCDateTime(
                ns=stats.starttime.ns + round(1e9 * begin * stats.delta)
            )
            if "processing" in stats:  # it says whether they are still counts
                header["processing"] = stats.processing
            traces.append(Trace(trace.data[begin:end], header))
    return Stream(traces)
