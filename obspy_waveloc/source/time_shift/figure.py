"""An inversion's figures: the waveform fits, the mechanism, the iteration's path and the depth."""

import math
import textwrap

import numpy as np
import scipy
from obspy.core.event import Event

from ...hypocentre.bounded_step import DEPTH
from ...io.beachballs import draw_beachball, draw_nodal_planes, project_rays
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
from ...io.mechanisms import plane_text
from ...io.origins import rejections
from .envelopes import SEEN
from .stream_to_source import Inversion
from .waves import PARTS

_MOST_ROWS = 24  # of stations; of more, an even choice by distance is shown
_TITLES = "P, up", "P, radial", "SV, up", "SV, radial", "SH"  # of `PARTS`
_DRAWN_MECHANISMS = 30
_SMOOTHING = 4  # the factor by which traces are resampled for drawing
_HIGHEST_MISFIT = 40.0  # the rise in χ² up to which the depths' misfit is shown
_TITLE_CHARACTERS = 150


def plot_inversion(event: Event, inversion: Inversion, path: PathName | None) -> Figure:
    """Draw the figure of `SourceLocation.plot`."""
    figure = new_figure((15, 9), path)
    axes = figure.subplot_mosaic("fbd;fms", width_ratios=[2.3, 1.1, 1])
    _draw_fits(axes["f"], inversion)
    _draw_mechanism(axes["b"], inversion)
    _draw_depths(axes["d"], inversion)
    _draw_path(axes["m"], axes["s"], inversion)
    origin = event.origins[-1]
    mechanism = event.focal_mechanisms[-1]
    low_hz, high_hz = inversion.fit.traces.band_hz
    size = f"Mw {event.magnitudes[-1].mag:.2f} at " if inversion.fit.magnitude_windows.any() else ""
    title = (
        f"{size}{origin.time.strftime('%Y-%m-%d %H:%M:%S')}, {origin.latitude:.4f}°, "
        f"{origin.longitude:.4f}°, {origin.depth / 1e3:.2f} km; plane "
        f"{plane_text(mechanism.nodal_planes.nodal_plane_1)}; variance reduction "
        f"{inversion.fit.variance_reduction:.0%} at {low_hz:.3g} to {high_hz:.3g} Hz"
    )
    reasons = [
        textwrap.fill(f"The {name} is rejected: {reason}", _TITLE_CHARACTERS)
        for name, result in (("origin", origin), ("mechanism", mechanism))
        for reason in rejections(result)[:1]
    ]
    figure.suptitle("\n".join([title, *reasons]), color=RED if reasons else "black", fontsize=11)
    return save_figure(figure, path)


def plot_depths(inversion: Inversion, path: PathName | None) -> Figure:
    """Draw the figure of `SourceLocation.plot_misfit`."""
    figure = new_figure((5, 6), path)
    _draw_depths(figure.subplots(), inversion)
    return save_figure(figure, path)


def _draw_fits(axes: Axes, inversion: Inversion) -> None:
    """Draw each window to its own scale, with the gain of its station's site taken out."""
    fit = inversion.fit
    ranges_km = fit.alignment.delays.rays.ranges_km
    usable = fit.traces.usable
    shown = [n for n in np.argsort(ranges_km) if usable[n].any()]
    shown = [shown[n] for n in spread(len(shown), _MOST_ROWS)]
    pairs = np.array([fit.traces.problem.data, fit.synthetics]).reshape(
        2, len(usable), len(_TITLES), -1
    )
    pairs = scipy.signal.resample(pairs, _SMOOTHING * pairs.shape[-1], axis=-1)
    residuals = fit.comparison.amplitudes(fit.tensor[None]).residuals[..., 0]
    decimals = max(1 - math.floor(math.log10(fit.traces.problem.delta_s)), 1)
    across = np.linspace(0, 0.95, pairs.shape[-1])
    for row, station in enumerate(shown):
        pairs[1, station] *= np.exp(residuals[station, usable[station]].mean())
        for wave in np.flatnonzero(usable[station]):
            parts = np.flatnonzero(PARTS.waves == wave)
            height = 2 * np.abs(pairs[:, station, parts]).max() + 1e-300
            agrees = fit.alignment.agreement[station, wave] > SEEN
            for part in (each for each in parts if pairs[0, station, each].any()):
                observed, synthetic = row - pairs[:, station, part] / height
                axes.plot(part + across, observed, color="black" if agrees else GREY, lw=0.9)
                axes.plot(part + across, synthetic, color=RED, lw=0.9, alpha=1 if agrees else 0.35)
            if fit.alignment.matched[station, wave]:
                label = f"{fit.alignment.trial.shifts_s[station, wave]:+.{decimals}f}"
                axes.text(parts[0] + 0.97, row - 0.25, label, ha="right", size=7, color=BLUE)
    sensors = inversion.observed.sensors
    labels = [f"{sensors[n].station[1]}  {ranges_km[n]:.3g} km" for n in shown]
    axes.set_yticks(range(len(shown)), labels, fontsize=8, parse_math=False)
    axes.set_xticks(np.arange(len(_TITLES)) + 0.4, _TITLES)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    length_s = fit.traces.problem.tapers.shape[1] * fit.traces.problem.delta_s
    axes.set(
        xlim=(-0.02, len(_TITLES)),
        ylim=(len(shown) - 0.3, -0.8),
        xlabel=f"{length_s:.2g} s of each record (black; grey if its shift is not selected), "
        "its synthetic (red) and its time shift in s",
    )


def _draw_mechanism(axes: Axes, inversion: Inversion) -> None:
    fit = inversion.fit
    draw_beachball(axes, fit.tensor, colour="#f0b5b0")
    for tensor in inversion.errors.tensors[:_DRAWN_MECHANISMS]:
        draw_nodal_planes(axes, tensor, color="0.3", lw=0.4, alpha=0.4)
    draw_nodal_planes(axes, fit.tensor, color=RED, lw=1.5)
    polarities = fit.comparison.evidence.polarities
    east, north = project_rays(polarities.azimuths, polarities.takeoffs)
    up = polarities.decided & (polarities.up_probabilities > 0.5)
    down = polarities.decided & ~up
    for rows, label, marker, face in (
        (up, "up", "o", "black"),
        (down, "down", "o", "white"),
        (~(up | down), "undecidable", ".", GREY),
    ):
        axes.plot(east[rows], north[rows], marker, mfc=face, mec="0.2", label=label, ms=6, zorder=5)
    axes.legend(loc="lower center", ncols=3, fontsize=8, frameon=False)
    kagan_deg = inversion.errors.kagan_68_deg
    title = f"Mechanism and first motions\n68 % of the grey planes lie within {kagan_deg:.0f}°"
    axes.set(xlim=(-1.1, 1.1), ylim=(-1.3, 1.1), aspect="equal")
    axes.set_title(title, fontsize=10)
    axes.set_axis_off()


def _draw_depths(axes: Axes, inversion: Inversion) -> None:
    profile = inversion.fit.depths
    surface_km = inversion.observed.geometry.surface_km
    onsets, waveforms = profile.misfits.T
    for values, label, colour in (
        (onsets, "onsets", GREY),
        (waveforms, "waveforms", BLUE),
        (onsets + waveforms, "both", "black"),
    ):
        axes.plot(
            values - values.min(), profile.depths_km + surface_km, ".-", color=colour, label=label
        )
    found_km = inversion.fit.source[DEPTH] + surface_km
    error_km = np.sqrt(inversion.errors.covariance[DEPTH, DEPTH])
    axes.axhspan(found_km - error_km, found_km + error_km, color=RED, alpha=0.15, lw=0)
    axes.axhline(found_km, color=RED)
    axes.set(xlabel="Rise in χ²", ylabel=AXIS_LABELS[2], xlim=(-1, _HIGHEST_MISFIT))
    axes.set_title("Misfit against depth", fontsize=10)
    axes.invert_yaxis()
    axes.legend(fontsize=8)


def _draw_path(plan: Axes, section: Axes, inversion: Inversion) -> None:
    """Draw the iterates in map and section, counted from the start's epicentre."""
    surface = np.array([0, 0, inversion.observed.geometry.surface_km, 0])
    first = np.array([step.source for step in inversion.observed.onsets.history]) + surface
    second = np.array([step.source for step in inversion.fit.history]) + surface
    for axes, columns in (plan, [0, 1]), (section, [0, 2]):
        axes.plot(*first[:, columns].T, ".-", color=GREY, label="shifts of envelopes")
        axes.plot(
            *np.array([first[-1], second[0]])[:, columns].T,
            ":",
            color="black",
            label="search in depth",
        )
        axes.plot(*second[:, columns].T, ".-", color=BLUE, label="steps on waveforms")
        axes.plot(*first[0, columns], "s", color="black", label="start")
        errors_km = np.sqrt(np.diag(inversion.errors.covariance))[columns]
        x_km, y_km = second[-1, columns]
        axes.errorbar(x_km, y_km, errors_km[1], errors_km[0], "*", ms=12, color=RED, lw=0.8)
        axes.set(xlabel=AXIS_LABELS[0], ylabel=AXIS_LABELS[columns[1]])
        axes.set_aspect("equal", adjustable="datalim")
    plan.set_title("Path of the iteration", fontsize=10)
    plan.legend(fontsize=8)
    section.invert_yaxis()
