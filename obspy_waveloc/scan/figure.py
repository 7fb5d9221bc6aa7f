"""The figure of a scan."""

from collections.abc import Iterable, Sequence

import numpy as np
from obspy import UTCDateTime

from ..io.canvas import BLUE, RED, PathName, as_dates, label_dates, new_figure, save_figure

_COLUMNS = 3000  # of time; each shows the highest stack within it


def plot_detections(
    blocks: Iterable[tuple[UTCDateTime, Sequence[float], float]],
    block_s: float,
    events: Sequence[tuple[UTCDateTime, float]],
    span: tuple[UTCDateTime, UTCDateTime],
    path: PathName,
) -> None:
    """Draw each block's stack and threshold from its start on, and each event at its height."""
    length_s = span[1] - span[0]
    columns = np.full((2, 1), np.nan)
    for n, (start, trace, threshold) in enumerate(blocks):
        if n == 0:
            count = min(_COLUMNS, int(length_s * len(trace) / block_s))
            columns = np.full((2, count or 1), np.nan)
        times_s = start - span[0] + block_s * (np.arange(len(trace)) + 0.5) / len(trace)
        inside = (times_s >= 0) & (times_s < length_s)
        places = (times_s[inside] / length_s * columns.shape[1]).astype(int)
        np.fmax.at(columns[0], places, np.array(trace)[inside])
        columns[1, places] = threshold
    times = as_dates(
        span[0].timestamp + length_s * (np.arange(columns.shape[1]) + 0.5) / columns.shape[1]
    )
    figure = new_figure((13, 4.5), path)
    axes = figure.subplots()
    axes.plot(times, columns[0], color=BLUE, lw=0.6, label="stack, at the best place")
    axes.plot(
        times, columns[1], color="darkorange", lw=1.2, label="threshold, from the scrambled records"
    )
    found = as_dates([time.timestamp for time, _ in events])
    peaks = [height for _, height in events]
    axes.plot(found, peaks, "v", color=RED, ms=5, label=f"{len(events)} accepted events")
    axes.set_ylabel("Evidence of the onsets, ln L")
    axes.set(xlim=as_dates([each.timestamp for each in span]), ylim=(0, None))
    label_dates(axes)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    save_figure(figure, path)
