"""Figures of a whole catalogue."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from obspy import Inventory
from obspy.core.event import Event, Origin

from ..arguments import checked
from ..errors import InputError
from ..io.canvas import AXIS_LABELS, BLUE, PLANES, RED, PathName, new_figure, save_figure
from ..io.origins import trusted_arrivals, trusted_origin
from ..network.frames import frame_around, marginal_errors_km, project

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SPECK = 0.4  # of the network's width: events that span less get a close view too


@checked
def plot_catalog(
    catalog: Iterable[Event],
    path: PathName | None = None,
    *,
    inventory: Inventory | None = None,
    before: Iterable[Event] | None = None,
) -> "Figure":
    """Draw the accepted origins with their errors, on a map and in two depth sections.

    Parameters
    ----------
    catalog : obspy.Catalog
    path : str or path-like, optional
        A file to save to. Without it the figure is opened in pyplot.
    inventory : obspy.Inventory, optional
        Stations to mark. If the events are a speck among them, a close view is added.
    before : obspy.Catalog, optional
        The same events before relocation, to draw in a row above, at the same scale.

    Returns
    -------
    matplotlib.figure.Figure
    """
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    rows = (
        {"": _origins(catalog)}
        if before is None
        else {"before": _origins(before), "after": _origins(catalog)}
    )
    everything = [origin for origins in rows.values() for origin in origins]
    frame = frame_around(*np.transpose([(each.latitude, each.longitude) for each in everything]))
    places = [(s.latitude, s.longitude, -s.elevation / 1e3) for n in inventory or () for s in n]
    stations_km = np.array([(*project(frame, *each[:2]), each[2]) for each in places]).reshape(
        -1, 3
    )
    first = min(each.time for each in everything)
    hours = max(each.time - first for each in everything) / 3600 or 1
    spread_km = np.ptp([frame.position(each)[:2] for each in everything], axis=0).max()
    if len(stations_km) and 0 < spread_km < _SPECK * np.ptp(stations_km[:, :2], axis=0).max():
        views = [("", rows["after" if before is not None else ""], True)]
        views += [(f"{label} (close view)", origins, False) for label, origins in rows.items()]
    else:
        views = [(label, origins, True) for label, origins in rows.items()]
    figure = new_figure((15, 5.0 * len(views)), on_screen=path is None)
    grid = figure.subplots(len(views), 3, squeeze=False)
    for upper, lower in zip(*grid[-2:], strict=True) if before is not None else ():
        lower.sharex(upper)
        lower.sharey(upper)
    for panels, (label, origins, whole) in zip(grid, views, strict=True):
        points_km = np.array([frame.position(each) for each in origins])
        errors_km = np.array([marginal_errors_km(each) for each in origins])
        ages_h = [(each.time - first) / 3600 for each in origins]
        for axes, (a, b) in zip(panels, PLANES, strict=True):
            x, y = points_km[:, a], points_km[:, b]
            dots = axes.scatter(
                x, y, 22, ages_h, vmin=0, vmax=hours, edgecolors="k", linewidths=0.3
            )
            # In a close view the events alone set the limits; a wide error or a station must not.
            bars = [
                [(x - errors_km[:, a], y), (x + errors_km[:, a], y)],
                [(x, y - errors_km[:, b]), (x, y + errors_km[:, b])],
            ]
            segments = np.transpose(bars, (0, 3, 1, 2)).reshape(-1, 2, 2)
            axes.add_collection(
                LineCollection(list(segments), colors="0.7", lw=0.7, zorder=0), autolim=False
            )
            stations = Line2D(stations_km[:, a], stations_km[:, b], marker="^", ls="", color=BLUE)
            (axes.add_line if whole else axes.add_artist)(stations)
            axes.margins(0.08)
            title = " ".join(["Map" if b == 1 else "Section", *label.split()])
            axes.set(xlabel=AXIS_LABELS[a], ylabel=AXIS_LABELS[b], title=title)
            axes.yaxis.set_inverted(b == 2)
    for axes in grid[:, 0]:
        axes.set_aspect("equal", "datalim" if before is None else "box")
    figure.colorbar(dots, ax=grid, label=f"Hours after {str(first)[:19]}", shrink=0.7)
    figure.suptitle(
        f"{len(origins)} events around {frame.latitude:.4f}°, {frame.longitude:.4f}°; "
        "bars are one standard error"
    )
    return save_figure(figure, path)


def _origins(catalog: Iterable[Event]) -> list[Origin]:
    origins = [origin for event in catalog if (origin := trusted_origin(event))]
    if not origins:
        raise InputError("The catalogue has no accepted origin to draw.")
    return origins


@checked
def plot_residuals(catalog: Iterable[Event], path: PathName | None = None) -> "Figure":
    """Draw the time residuals of the accepted origins, by station and phase.

    Parameters
    ----------
    catalog : obspy.Catalog
    path : str or path-like, optional
        A file to save to. Without it the figure is opened in pyplot.

    Returns
    -------
    matplotlib.figure.Figure
    """
    residuals_s = defaultdict(list)
    for event in catalog:
        for arrival, pick in trusted_arrivals(event):
            residuals_s[pick.waveform_id.station_code, arrival.phase[0]].append(
                arrival.time_residual
            )
    if not residuals_s:
        raise InputError("The catalogue has no accepted origin with arrivals to draw.")
    codes = sorted({code for code, _ in residuals_s})
    figure = new_figure((max(8, 0.35 * len(codes)), 6), on_screen=path is None)
    for axes, phase in zip(figure.subplots(2, sharex=True, sharey=True), "PS", strict=True):
        axes.axhline(0, color="0.6", lw=0.8)
        for place, code in enumerate(codes):
            if values_s := residuals_s.get((code, phase)):
                spread = np.linspace(-0.25, 0.25, len(values_s) + 2)[1:-1]
                axes.plot(place + spread, values_s, ".", color=BLUE, alpha=0.5)
                axes.hlines(np.median(values_s), place - 0.35, place + 0.35, color=RED)
        axes.set_ylabel(f"{phase} residual (s)")
        axes.set_xticks(range(len(codes)), codes, rotation=90, parse_math=False)
    figure.suptitle("Observed less predicted, by station; red lines are medians")
    return save_figure(figure, path)
