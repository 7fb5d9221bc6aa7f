"""Slices through one event's misfit."""

import numpy as np
from matplotlib.figure import Figure

from ...io.canvas import PLANES, RED, PathName, new_figure, save_figure
from ..paths import Paths
from ..solution import Solution

_LABELS = "East of the origin (km)", "North of the origin (km)", "Below the origin (km)"


def plot_misfit(paths: Paths, solution: Solution, path: PathName | None) -> Figure:
    """Draw the RMS shift, at the best origin time, on three planes through the origin."""
    fit, figure = solution.fit, new_figure((15, 4.8), path)
    reach_km = 6 * np.sqrt(np.diag(solution.covariance)[:3].max())
    offsets_km = np.linspace(-reach_km, reach_km, 81)
    observed_s = fit.arrivals_s + fit.shifts_s
    weights = fit.weights * fit.used
    volume = paths.library.volume
    slices = {}
    for plane in PLANES:
        points_km = np.tile(fit.source[:3], (offsets_km.size**2, 1))
        points_km[:, plane] += np.stack(np.meshgrid(offsets_km, offsets_km), axis=-1).reshape(-1, 2)
        shifts_s = observed_s - paths.travel_times_s(points_km)
        shifts_s -= np.average(shifts_s, 1, weights, keepdims=True)
        outside = ((volume.clip(points_km) != points_km) & (volume.size_km > 0)).any(axis=1)
        misfit_s = np.sqrt(np.average(shifts_s**2, 1, weights))
        slices[plane] = np.where(outside, np.nan, misfit_s).reshape(offsets_km.size, -1)
    levels_s = np.linspace(np.nanmin(list(slices.values())), np.nanmax(list(slices.values())), 21)
    for axes, ((a, b), misfit_s) in zip(figure.subplots(1, 3), slices.items(), strict=True):
        image = axes.contourf(offsets_km, offsets_km, misfit_s, levels_s, cmap="viridis_r")
        axes.plot(0, 0, "*", color=RED, markersize=12)
        axes.set(xlabel=_LABELS[a], ylabel=_LABELS[b], aspect="equal")
        axes.yaxis.set_inverted(b == 2)
    figure.colorbar(image, ax=figure.axes, label="Weighted RMS shift (s)", format="%.3f")
    return save_figure(figure, path)
