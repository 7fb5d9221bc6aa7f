"""A centroid's figure: the fits by station, the mechanism, and the misfit against depth."""

import textwrap
from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import ArrayLike
from obspy.core.event import Event

from ...io.beachballs import draw_beachball
from ...io.canvas import (
    AXIS_LABELS,
    BLUE,
    GREY,
    RED,
    Axes,
    Figure,
    PathName,
    new_figure,
    save_figure,
    spread,
)
from ...io.origins import rejections
from ...models.tensors import lune_deg
from ...network.frames import bearings, to_path
from ...network.receivers import Receiver
from .describing import source_type
from .inversion.method import CentroidFit

_MOST_ROWS = 28  # of stations; of more, an even choice by distance is shown
_SOURCE_TYPES = {  # by their eigenvalues
    "explosion": (1, 1, 1),
    "implosion": (-1, -1, -1),
    "double couple": (1, 0, -1),
    "+CLVD": (2, -1, -1),
    "-CLVD": (1, 1, -2),
    "opening crack": (3, 1, 1),
    "collapse": (-1, -1, -3),
}
_RING = 1.15, 1.75  # the radii, in the beach ball's, of the nearest station and of the farthest


def plot_centroid(
    event: Event,
    fit: CentroidFit,
    receivers: Sequence[Receiver],
    surface_km: float,
    draws: np.ndarray,
    path: PathName | None,
) -> Figure:
    """Draw the figure of `Centroid.plot`."""
    origin, problem = event.preferred_origin(), fit.problem
    codes = [
        receivers[int(np.argmax(problem.stations == n))].codes[1]
        for n in range(len(problem.places))
    ]
    ranges_km, azimuths, onward = bearings(origin.latitude, origin.longitude, problem.places)
    full = fit.kind == "full"
    height = max(7.5, 1.5 + 0.36 * min(len(codes), _MOST_ROWS))
    figure = new_figure((16 if full else 13, height), path)
    mosaic = "ZRTms;ZRTds" if full else "ZRTm;ZRTd"
    axes = figure.subplot_mosaic(mosaic, width_ratios=[1, 1, 1, 1.25] + [1] * full)
    rows = np.argsort(ranges_km)[spread(len(codes), _MOST_ROWS)]
    _draw_fits([axes[name] for name in "ZRT"], fit, rows, onward)
    labels = [
        f"{codes[n]}  {ranges_km[n]:.0f} km, {np.degrees(azimuths[n]) % 360:.0f}°" for n in rows
    ]
    axes["Z"].set_yticks(range(rows.size), labels, fontsize=8, parse_math=False)
    used = np.isin(np.arange(len(codes)), problem.stations[fit.weights > 0])
    _draw_mechanism(axes["m"], fit.trial.tensor, codes, ranges_km, azimuths, used)
    _draw_depths(axes["d"], fit, surface_km, origin.depth_errors.uncertainty / 1e3)
    if full:
        _draw_source_type(axes["s"], fit.trial.tensor, draws)
    plane = event.preferred_focal_mechanism().nodal_planes.nodal_plane_1
    low_hz, high_hz = problem.windows.band_hz
    title = (
        f"Mw {event.preferred_magnitude().mag:.2f} at {origin.time.strftime('%Y-%m-%d %H:%M:%S')}, "
        f"{origin.latitude:.3f}°, {origin.longitude:.3f}°, {origin.depth / 1e3:.1f} km; plane "
        f"{plane.strike:.0f}/{plane.dip:.0f}/{plane.rake:.0f}; variance reduction "
        f"{fit.variance_reduction:.0%} at {low_hz:.3g} to {high_hz:.3g} Hz"
    )
    reasons = [f"Rejected: {reason}" for reason in rejections(origin)[:1]]
    figure.suptitle("\n".join([title, *reasons]), color=RED if reasons else "black", fontsize=11)
    return save_figure(figure, path)


def _draw_fits(panels: list[Axes], fit: CentroidFit, rows: np.ndarray, onward: np.ndarray) -> None:
    """Draw records and synthetics, each station to its own scale and over its own window."""
    problem = fit.problem
    both = np.stack([problem.data, problem.tapers * problem.synthetics(fit.trial)], axis=1)
    for row, station in enumerate(rows):
        channels = np.flatnonzero(problem.stations == station)
        kept = channels[fit.weights[channels] > 0]
        shown = kept if kept.size else channels
        # What the channels hold of each component; a lone horizontal gives a part of two.
        unmixing = np.linalg.pinv(problem.directions[shown] @ to_path(onward)[station].T, rcond=0.1)
        inside = problem.tapers[shown].any(axis=0)
        traces = np.einsum("kc,cpt->kpt", unmixing, both[shown][..., inside])
        times_s = problem.times_s[inside]
        traces = scipy.signal.resample(traces, 4 * times_s.size, axis=-1) / (
            1.7 * np.abs(traces).max() + 1e-30
        )
        across = np.linspace(0, 1, traces.shape[-1])
        for component, panel in enumerate(panels):
            if np.abs(unmixing[component]).max() > 0.05:
                observed, synthetic = row - traces[component]
                panel.plot(across, observed, color="black" if kept.size else GREY, lw=0.9)
                panel.plot(across, synthetic, color=RED, lw=0.9, alpha=1 if kept.size else 0.3)
                shift_s = fit.trial.shifts_s[station, component // 2]
                label = f"{shift_s:+.1f} s" if kept.size else ""
                panel.text(0.99, row - 0.1, label, ha="right", fontsize=7, color=BLUE)
        panels[0].text(
            0.01, row - 0.1, f"{times_s[0]:.0f} to {times_s[-1]:.0f} s", fontsize=6, color="0.4"
        )
    for panel, name in zip(panels, ("Up", "Radial", "Transverse"), strict=True):
        panel.set(title=name, xlim=(0, 1), ylim=(rows.size - 0.3, -0.8), xticks=[], yticks=[])
    panels[1].set_xlabel("Records (black; grey if dropped), synthetics (red) and their shifts")


def _draw_mechanism(
    axes: Axes,
    tensor: np.ndarray,
    codes: list[str],
    ranges_km: np.ndarray,
    azimuths: np.ndarray,
    used: np.ndarray,
) -> None:
    """Draw the beachball, and the stations around it."""
    draw_beachball(axes, tensor)
    radii = np.interp(ranges_km, [0, ranges_km.max()], _RING)
    east, north = radii * np.sin(azimuths), radii * np.cos(azimuths)
    axes.scatter(east, north, 30, np.where(used, BLUE, GREY).tolist(), marker="^")
    named: list[int] = []
    for n in range(len(codes)):
        if all(abs(east[n] - east[k]) > 0.4 or abs(north[n] - north[k]) > 0.13 for k in named):
            axes.text(east[n], north[n] + 0.08, codes[n], ha="center", fontsize=7, parse_math=False)
            named.append(n)
    axes.set(xlim=(-2, 2), ylim=(-2, 2), aspect="equal", title="Mechanism, and stations by azimuth")
    axes.set_axis_off()


def _on_lune(longitudes_deg: ArrayLike, latitudes_deg: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Give Hammer's projection, which keeps areas."""
    half = np.radians(longitudes_deg) / 2
    latitudes = np.radians(latitudes_deg)
    scale = np.sqrt(2 / (1 + np.cos(latitudes) * np.cos(half)))
    return 2 * scale * np.cos(latitudes) * np.sin(half), scale * np.sin(latitudes)


def _draw_source_type(axes: Axes, tensor: np.ndarray, draws: np.ndarray) -> None:
    sweep = np.linspace(-1, 1, 61)
    for longitude in range(-30, 31, 15):
        colour = "black" if abs(longitude) == 30 else "0.85"
        axes.plot(*_on_lune(longitude, 90 * sweep), color=colour, lw=0.8)
    for latitude in range(-60, 61, 30):
        axes.plot(*_on_lune(30 * sweep, latitude + 0 * sweep), color="0.85", lw=0.8)
    axes.plot(*_on_lune(*lune_deg(draws)), ".", color=BLUE, ms=3, alpha=0.35, label="resampled")
    axes.plot(*_on_lune(*lune_deg(tensor)), "*", color=RED, ms=13, label="best")
    for name, values in _SOURCE_TYPES.items():
        x, y = _on_lune(*lune_deg(np.append(values, [0, 0, 0])))
        axes.plot(x, y, "k.")
        axes.annotate(
            name, (float(x), float(y)), (0, 5), textcoords="offset points", ha="center", size=8
        )
    axes.set(aspect="equal", title="Source type", xlim=(-0.75, 0.75), ylim=(-1.9, 1.6))
    axes.set_axis_off()
    axes.legend(fontsize=8, frameon=False, loc="upper right")
    axes.text(
        0, -1.55, textwrap.fill(source_type(tensor, draws), 42), ha="center", va="top", size=8
    )


def _draw_depths(axes: Axes, fit: CentroidFit, surface_km: float, error_km: float) -> None:
    depths_km = [surface_km + each.source[2] for each in fit.column.trials]
    energy = fit.weights @ (fit.problem.data**2).sum(axis=1)
    axes.plot(100 * fit.column.misfits.sum(axis=1) / energy, depths_km, ".-", color=BLUE)
    found_km = surface_km + fit.trial.source[2]
    axes.axhspan(found_km - error_km, found_km + error_km, color=RED, alpha=0.15, lw=0)
    axes.axhline(found_km, color=RED)
    axes.set(xlabel="Weighted misfit (% of the records' energy)", ylabel=AXIS_LABELS[2])
    axes.set(xlim=(0, None), ylim=(depths_km[-1] + 1, surface_km), title="Misfit against depth")
