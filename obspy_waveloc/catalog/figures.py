"""Figures of a whole catalogue."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from obspy import Inventory
from obspy.core.event import Event, Origin
from scipy.spatial import KDTree

from ..arguments import checked
from ..errors import InputError
from ..io.beachballs import draw_beachball
from ..io.canvas import (
    BLUE,
    PLANES,
    RED,
    Axes,
    Figure,
    PathName,
    label_plane,
    new_figure,
    save_figure,
)
from ..io.mechanisms import best_mechanism, unit_tensor
from ..io.origins import best_magnitude, is_rejected, trusted_arrivals, trusted_origin
from ..network.frames import frame_around, marginal_errors_km
from ..network.receivers import in_frame

_SPECK = 0.4  # of the network's width: events that span less get a close view too
# Beachballs, set by eye on maps of 10 and of 2,000 events. Lengths are fractions of a map's width.
_MOST_BEACHBALLS = 30
_BEACHBALL_RADIUS = 0.032
_BEACHBALL_CLEARANCE = 0.012  # from the next beachball, and from an epicentre
_COVERING_COST = 0.35  # a beachball moves so far rather than cover one epicentre or station
_BEACHBALL_POSITIONS = 60  # that are tried along each axis


class _Mechanism(NamedTuple):
    origin: Origin
    magnitude: float  # -inf if the event has none
    tensor: np.ndarray


@checked
def plot_catalog(
    catalog: Iterable[Event],
    path: PathName | None = None,
    *,
    inventory: Inventory | None = None,
    before: Iterable[Event] | None = None,
) -> Figure:
    """Draw the accepted origins with their errors, on a map and in two sections, true to scale.

    The map has a beachball for each mechanism that is not rejected, or for those of the 30 largest
    events. A line joins each beachball to its epicentre.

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
    located, mechanisms = _origins_and_mechanisms(catalog)
    largest = sorted(mechanisms, key=lambda each: -each.magnitude)[:_MOST_BEACHBALLS]
    groups = {"": located}
    if before is not None:
        groups = {"before": _origins_and_mechanisms(before)[0], "after": groups[""]}
    everything = [origin for origins in groups.values() for origin in origins]
    frame = frame_around([(each.latitude, each.longitude) for each in everything])
    places = [(s.latitude, s.longitude, -s.elevation / 1e3) for n in inventory or () for s in n]
    stations_km = in_frame(frame, places)
    events_km = np.array([*map(frame.position, everything)])
    whole_km = np.vstack([events_km, stations_km])
    first = min(each.time for each in everything)
    views = [(label, origins, whole_km) for label, origins in groups.items()]
    if 0 < np.ptp(events_km[:, :2], axis=0).max() < _SPECK * np.ptp(whole_km[:, :2], axis=0).max():
        views = views[-1:] + [(f"{label} (close view)", own, events_km) for label, own, _ in views]
    figure = new_figure((15, 5.0 * len(views) + 0.5 * bool(largest)), path)
    grid = figure.subplots(len(views), 3, squeeze=False)
    hours = max(each.time - first for each in everything) / 3600 or 1
    for panels, (label, origins, framed_km) in zip(grid, views, strict=True):
        points_km = np.array([frame.position(each) for each in origins])
        errors_km = np.array([marginal_errors_km(each) for each in origins])
        ages_h = [(each.time - first) / 3600 for each in origins]
        limits_km = _cube_km(framed_km)
        for axes, (a, b) in zip(panels, PLANES, strict=True):
            x, y = points_km[:, a], points_km[:, b]
            axes.errorbar(x, y, errors_km[:, b], errors_km[:, a], "none", c="0.7", lw=0.7, zorder=0)
            axes.plot(stations_km[:, a], stations_km[:, b], "^", color=BLUE)
            dots = axes.scatter(x, y, 22, ages_h, vmin=0, vmax=hours, ec="k", lw=0.3, zorder=3)
            title = " ".join(["Map" if b == 1 else "Section", *label.split()])
            label_plane(axes, (a, b), title=title, aspect="equal")
            axes.set(xlim=limits_km[a], ylim=limits_km[b, :: -1 if b == 2 else 1])
    caption = ""
    if largest:
        epicentres_km = np.array([frame.position(each.origin)[:2] for each in largest])
        markers_km = np.vstack([points_km, stations_km])[:, :2]
        _draw_mechanisms(grid[-1, 0], [each.tensor for each in largest], epicentres_km, markers_km)
        caption = f"\nBeachballs: {len(mechanisms)} accepted mechanism(s), lower hemisphere"
        if len(largest) < len(mechanisms):
            caption += f"; those of the {len(largest)} largest events are drawn"
    figure.colorbar(dots, ax=grid, label=f"Hours after {str(first)[:19]}", shrink=0.7)
    figure.suptitle(
        f"{len(origins)} events around {frame.latitude:.4f}°, {frame.longitude:.4f}°; "
        f"bars are one standard error, and sections are true to scale{caption}"
    )
    return save_figure(figure, path)


def _cube_km(points_km: np.ndarray) -> np.ndarray:
    """Give the limits of each axis of a cube around some points, which lie at its top."""
    lower_km = points_km.min(axis=0)
    size_km = np.ptp(points_km, axis=0)
    edge_km = 1.16 * size_km.max() or 1.0
    lower_km -= np.minimum((edge_km - size_km) / 2, [edge_km, edge_km, edge_km / 5])
    return lower_km[:, None] + [0, edge_km]


def _origins_and_mechanisms(catalog: Iterable[Event]) -> tuple[list[Origin], list[_Mechanism]]:
    """Give the trusted origins and their trusted mechanisms, in one pass over the events."""
    origins = []
    mechanisms = []
    for event in catalog:
        if not (origin := trusted_origin(event)):
            continue
        origins.append(origin)
        mechanism = best_mechanism(event)
        tensor = unit_tensor(mechanism) if mechanism and not is_rejected(mechanism) else None
        if tensor is not None:
            magnitude = best_magnitude(event)
            mechanisms.append(_Mechanism(origin, magnitude.mag if magnitude else -np.inf, tensor))
    if not origins:
        raise InputError("The catalogue has no accepted origin to draw.")
    return origins, mechanisms


def _draw_mechanisms(
    axes: Axes, tensors: list[np.ndarray], epicentres_km: np.ndarray, markers_km: np.ndarray
) -> None:
    """Put each beachball on a square map near its epicentre, clear of the others and of markers."""
    corner_km = np.array([axes.get_xlim()[0], axes.get_ylim()[0]])
    width_km = float(np.ptp(axes.get_xlim()))
    radius_km = _BEACHBALL_RADIUS * width_km
    reach_km = radius_km + _BEACHBALL_CLEARANCE * width_km
    steps_km = np.linspace(reach_km, width_km - reach_km, _BEACHBALL_POSITIONS)
    positions_km = corner_km + np.stack(np.meshgrid(steps_km, steps_km), axis=-1).reshape(-1, 2)
    covered = KDTree(markers_km).query_ball_point(positions_km, reach_km, return_length=True)
    # The cost levels off, so that on a map full of events a beachball stays near its own.
    costs_km = _COVERING_COST * width_km * np.minimum(covered, 1)
    for tensor, epicentre_km in zip(tensors, epicentres_km, strict=True):
        distances_km = np.linalg.norm(positions_km - epicentre_km, axis=1)
        centre_km = positions_km[np.argmin(costs_km + distances_km)]
        costs_km[np.linalg.norm(positions_km - centre_km, axis=1) < radius_km + reach_km] = np.inf
        axes.plot(*np.transpose([epicentre_km, centre_km]), color="black", lw=0.6, zorder=4)
        draw_beachball(axes, tensor, tuple(centre_km), radius_km, zorder=5)


@checked
def plot_residuals(catalog: Iterable[Event], path: PathName | None = None) -> Figure:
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
    figure = new_figure((max(8, 0.35 * len(codes)), 6), path)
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
