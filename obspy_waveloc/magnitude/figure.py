"""A catalogue's magnitudes."""

import math
from collections.abc import Iterable

import numpy as np
from obspy.core.event import Event

from ..arguments import checked
from ..errors import InputError
from ..io.canvas import (
    BLUE,
    RED,
    Figure,
    PathName,
    as_dates,
    label_dates,
    new_figure,
    save_figure,
)
from ..io.origins import best_magnitude, trusted_origin

_BIN = 0.1
_PAST_THE_PEAK = 0.2  # from the fullest bin to completeness (Woessner and Wiemer 2005)
_FEWEST_FOR_B = 30


@checked
def plot_magnitudes(catalog: Iterable[Event], path: PathName | None = None) -> Figure:
    """Draw the accepted events' magnitudes against time, and their frequency-magnitude curve.

    If at least 30 events reach the magnitude of completeness Mc, which is taken as the fullest
    bin plus 0.2, the curve gets Aki's b-value: ``log10(e) / (mean - Mc + half a bin)``.

    Parameters
    ----------
    catalog : obspy.Catalog
    path : str or path-like, optional
        A file to save to. Without it the figure is opened in pyplot.

    Returns
    -------
    matplotlib.figure.Figure
    """
    rows = [
        (
            origin.time.timestamp,
            size.mag,
            size.mag_errors.uncertainty or 0,
            size.magnitude_type or "M",
        )
        for event in catalog
        if (origin := trusted_origin(event)) and (size := best_magnitude(event))
    ]
    if not rows:
        raise InputError("The catalogue has no accepted event with a magnitude to draw.")
    times_s, sizes, errors, kinds = zip(*rows, strict=True)
    label = " or ".join(sorted(set(kinds)))
    figure = new_figure((13, 4.5), path)
    history, curve = figure.subplots(1, 2, width_ratios=[2, 1])
    history.errorbar(
        as_dates(times_s), sizes, errors, fmt="o", ms=3.5, color=BLUE, ecolor="0.75", lw=0.7
    )
    history.set_ylabel(label, parse_math=False)
    label_dates(history)
    bins, counts = np.unique(np.round(np.divide(sizes, _BIN)) * _BIN, return_counts=True)
    totals = np.cumsum(counts[::-1])[::-1]
    curve.semilogy(bins, totals, "s", ms=4, color=BLUE, label="at least this size")
    curve.semilogy(bins, counts, "^", ms=4, color="0.6", label=f"in each bin of {_BIN}")
    complete = bins[counts.argmax()] + _PAST_THE_PEAK
    above = bins > complete - _BIN / 2
    if (count := counts[above].sum()) >= _FEWEST_FOR_B:
        b = math.log10(math.e) / (
            np.average(bins[above], weights=counts[above]) - complete + _BIN / 2
        )
        text = f"b = {b:.2f} ± {b / math.sqrt(count):.2f} from {complete:.1f}"
        expected = count * 10 ** (b * (complete - bins[above]))
        curve.semilogy(bins[above], expected, color=RED, label=text)
    curve.set_xlabel(label, parse_math=False)
    curve.set(ylabel="Events", ylim=(0.7, max(12, 1.5 * len(rows))))
    curve.legend()
    return save_figure(figure, path)
