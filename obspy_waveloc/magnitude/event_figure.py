"""One event's amplitudes on their records, and its station magnitudes against distance."""

import textwrap

import numpy as np

from ..io.canvas import BLUE, GREY, RED, Axes, Figure, PathName, new_figure, save_figure, spread
from .measuring import Reading
from .sizing import Size

_MOST_ROWS = 40  # of more channels, an even choice by distance is shown
_BEFORE, _AFTER = 0.35, 0.15  # of a window's length, shown on either side


def plot_size(size: Size, path: PathName | None) -> Figure:
    """Draw the figure of `plot_amplitudes`."""
    ranked = sorted(size.readings, key=lambda pair: pair[0].distance_km)
    rows = spread(len(ranked), _MOST_ROWS)
    figure = new_figure((14, max(6.0, 1.5 + 0.3 * rows.size)), path)
    records, magnitudes = figure.subplots(1, 2, width_ratios=(3, 2))
    _draw_records(records, [ranked[n][0] for n in rows])
    _draw_magnitudes(magnitudes, size)
    title = size.notes[0] if size.value is None else f"ML {size.value:.2f} ± {size.error:.2f}"
    figure.suptitle(textwrap.fill(title, 130), parse_math=False)
    return save_figure(figure, path)


def _draw_records(axes: Axes, readings: list[Reading]) -> None:
    labels = []
    for level, reading in enumerate(readings):
        peak, (first_s, _, last_s) = reading.peak, reading.peak.waves
        length_s, record = last_s - first_s, peak.record
        span = record.span(first_s - _BEFORE * length_s, last_s + _AFTER * length_s)
        wiggle = np.clip(0.45 * record.samples[span] / peak.read_m, -0.6, 0.6)
        colour = GREY if peak.bound else "black"
        axes.plot((record.times_s(span) - first_s) / length_s, level - wiggle, color=colour, lw=0.5)
        side = np.sign(np.interp(peak.time_s, record.times_s(span), wiggle))
        at = (peak.time_s - first_s) / length_s, level - 0.45 * side
        axes.plot(*at, "o", ms=4, color=GREY if peak.bound else RED)
        band = f", above {peak.corner_hz:.2g} Hz" * bool(peak.corner_hz)
        nanometres = float(f"{1e9 * peak.amplitude_m:.3g}")
        text = f"{'< ' * bool(peak.bound)}{nanometres:g} nm at {peak.time_s:.1f} s{band}"
        axes.text(1 + _AFTER + 0.01, level, text, size=7, va="center", color=colour)
        labels.append(f"{' '.join(reading.receiver.codes[1::2])}  {reading.distance_km:.3g} km")
    axes.axvspan(0, 1, color=BLUE, alpha=0.05, lw=0)
    axes.set_yticks(range(len(labels)), labels, size=7, parse_math=False)
    axes.set_xticks([0, 1], ["earliest P", "end of S"])
    axes.set(xlim=(-_BEFORE, 1.75), ylim=(max(len(labels), 1), -1))
    axes.set_title("Wood-Anderson records, each to its own scale (grey: only a bound)")


def _draw_magnitudes(axes: Axes, size: Size) -> None:
    rows = [(each.distance_km, value, bool(each.peak.bound)) for each, value in size.readings]
    distances_km, values, bounds = np.reshape(rows, (-1, 3)).T
    axes.plot(distances_km[bounds == 0], values[bounds == 0], "o", color=BLUE, label="channel")
    axes.plot(distances_km[bounds > 0], values[bounds > 0], "v", color=GREY, label="upper bound")
    if size.value is not None:
        axes.axhspan(size.value - size.error, size.value + size.error, color=RED, alpha=0.15, lw=0)
        axes.axhline(size.value, color=RED, label="event, with its error")
    axes.set(xlabel="Hypocentral distance (km)", ylabel="ML", xlim=(0, None))
    axes.legend(fontsize=8)
