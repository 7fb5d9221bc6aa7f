"""The one figure that sums up a location."""

import itertools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import NullFormatter
from obspy.core.event import Origin

from ...io.canvas import (
    BLUE,
    GREY,
    RED,
    PathName,
    label_plane,
    new_figure,
    save_figure,
)
from ...io.ellipsoid import semi_axes
from ..paths import Paths
from ..solution import Solution
from ..waveforms import scaled_synthetics
from . import sections
from .track import Track

_SYNTHETIC, _PICK = "#e58a1f", "#1a9e77"
_MOST_TRACES = 30
_NEAR = 8.0  # deviations: a close-up of the paper's long paths reaches so far
_LABELS_APART = 0.04, 0.15  # of the aperture, with few stations and with many
_MOVEOUT = 4.0  # in margins: arrivals that spread wider are aligned
_LOG_RANGE = 30.0  # the fall in misfit from which its axis is logarithmic


def plot_summary(origin: Origin, paths: Paths, solution: Solution, path: PathName | None) -> Figure:
    """Draw a location, and save it if a path is given."""
    figure = new_figure((16, 9), path)
    left, right = figure.subfigures(1, 2, squeeze=False)[0]
    track = Track.of(paths, solution.fit.history) if solution.fit.history[-1].chosen else None
    grid = left.add_gridspec(3, 2, width_ratios=(3, 2), height_ratios=(3, 2, 2.4 if track else 1.4))
    for row, plane in enumerate(([0, 1], [0, 2])):
        _overview(overview := left.add_subplot(grid[row, 0]), paths, solution, plane)
        _close_up(left.add_subplot(grid[row, 1]), solution, plane, _NEAR if track else np.inf)
        if track:
            track.draw_path(overview, plane)
    lower = left.add_subplot(grid[2, 0]), left.add_subplot(grid[2, 1])
    if track:
        track.draw_receivers(lower[0])
        track.draw_misfit(lower[1])
    else:
        _convergence(*lower, solution)
    _record_sections(right, paths, solution)
    figure.suptitle(
        f"{origin.time}    {origin.latitude:.4f}°, {origin.longitude:.4f}°    "
        f"depth {origin.depth / 1e3:.2f} ± {origin.depth_errors.uncertainty / 1e3:.2f} km    "
        f"RMS {origin.quality.standard_error:.3f} s    {origin.evaluation_status}",
        color=RED if solution.rejections else "black",
    )
    return save_figure(figure, path)


def _overview(axes: Axes, paths: Paths, solution: Solution, plane: list[int]) -> None:
    stations: dict[str, tuple[np.ndarray, bool]] = {}
    codes = np.array([path.receiver.codes[1] for path in paths])
    for row in np.argsort(sections.distances_km(paths, solution)):
        stations[codes[row]] = paths.stations_km[row], solution.fit.used[codes == codes[row]].any()
    labelled: list[np.ndarray] = []
    many = len(stations) > _MOST_TRACES
    apart_km = (_LABELS_APART[1] if many else _LABELS_APART[0]) * paths.aperture_km
    for code, (place_km, used) in stations.items():
        axes.plot(*place_km[plane], "^", color=BLUE if used else GREY, ms=3 if many else 6)
        if plane[1] == 1 and all(np.hypot(*(place_km - at)[:2]) > apart_km for at in labelled):
            labelled.append(place_km)
            at = tuple(place_km[plane])
            axes.annotate(code, at, (4, 4), textcoords="offset points", size=7, parse_math=False)
    _draw_origin(axes, solution, plane, np.zeros(2))
    label_plane(axes, plane, title="Map" if plane[1] == 1 else "Depth section")
    axes.margins(0.1)
    axes.locator_params(nbins=6)
    if plane[1] == 2:
        axes.set_aspect("auto")


def _close_up(axes: Axes, solution: Solution, plane: list[int], reach: float) -> None:
    """Draw the error ellipse, and the iterates within `reach` deviations of the origin."""
    centre_km = solution.fit.source[plane]
    track_km = np.array([step.source[plane] for step in solution.fit.history]) - centre_km
    far = np.hypot(*track_km.T) / reach > np.sqrt(solution.covariance[plane, plane].max())
    track_km[far] = np.nan
    axes.plot(*track_km.T, ".-", color="0.5", lw=0.8, label="iterates")
    _draw_origin(axes, solution, plane, centre_km)
    axes.set(xlabel="East of the origin (km)", title="68 % error ellipse")
    axes.set_ylabel(f"{'North of' if plane[1] == 1 else 'Below'} the origin (km)")
    axes.locator_params(nbins=4)
    axes.margins(0.15)
    axes.legend(fontsize=7, frameon=False)


def _draw_origin(axes: Axes, solution: Solution, plane: list[int], zero_km: np.ndarray) -> None:
    centre_km = solution.fit.source[plane] - zero_km
    variances, directions = np.linalg.eigh(solution.covariance[np.ix_(plane, plane)])
    angles = np.linspace(0, 2 * np.pi, 100)
    outline_km = (directions * semi_axes(variances)) @ [np.cos(angles), np.sin(angles)]
    axes.fill(*(outline_km + centre_km[:, None]), facecolor=(RED, 0.15), edgecolor=RED)
    axes.plot(*centre_km, "*", color=RED, markersize=11)
    axes.set_aspect("equal", adjustable="datalim")
    axes.yaxis.set_inverted(plane[1] == 2)


def _convergence(misfits: Axes, moves: Axes, solution: Solution) -> None:
    history = solution.fit.history
    labels = {"shift": "RMS shift (s)", "waveform": "waveform misfit"}
    for stage, steps in itertools.groupby(enumerate(history), lambda pair: pair[1].stage):
        numbers, values = zip(*((n, max(step.misfit, 1e-12)) for n, step in steps), strict=True)
        misfits.plot(numbers, values, ".-", label=labels[stage])
    if max(step.misfit for step in history) > _LOG_RANGE * min(step.misfit for step in history):
        misfits.set_yscale("log")
        misfits.yaxis.set_minor_formatter(NullFormatter())
    misfits.yaxis.set_major_formatter("{x:.3g}")
    misfits.set(xlabel="Iteration", title="Convergence")
    misfits.legend(fontsize=7, frameon=False)
    away_km = [np.linalg.norm((step.source - solution.fit.source)[:3]) for step in history]
    moves.plot(away_km, ".-", color="0.4")
    moves.set(xlabel="Iteration", title="Distance to the result (km)")
    for axes in misfits, moves:
        axes.locator_params("x", integer=True, min_n_ticks=1)


def _record_sections(panel: SubFigure, paths: Paths, solution: Solution) -> None:
    fit, all_paths = solution.fit, list(paths)
    pairs = zip(solution.records, scaled_synthetics(paths, solution), strict=True)
    traces = {record.receiver: (record, synthetic) for record, synthetic in pairs}
    distances_km = sections.distances_km(paths, solution)
    margin_s = sections.margin_s(paths, solution)
    travel_s = fit.arrivals_s - fit.source[3]
    shown = {phase: sections.shown_rows(paths, solution, phase, _MOST_TRACES) for phase in "PS"}
    shown = {phase: rows for phase, rows in shown.items() if rows}
    if not shown:
        return
    aligned = any(np.ptp(travel_s[rows]) > _MOVEOUT * margin_s for rows in shown.values())
    zeros_s = fit.arrivals_s if aligned else np.full(len(paths), fit.source[3])
    with_synthetics = solution.measure != "onsets"  # else their shapes played no part
    for axes, (phase, rows) in zip(
        panel.subplots(1, len(shown), squeeze=False)[0], shown.items(), strict=True
    ):
        predicted_s = fit.arrivals_s - zeros_s
        limits_s = np.array(
            [predicted_s[rows].min() - margin_s, predicted_s[rows].max() + margin_s]
        )
        labels = []
        for level, row in enumerate(rows):
            record, synthetic = traces[all_paths[row].records[0].receiver]
            span = record.span(*(limits_s + zeros_s[row]))
            near = record.span(fit.arrivals_s[row] - margin_s, fit.arrivals_s[row] + margin_s)
            gain = 0.5 / (np.abs(record.samples[near]).max(initial=0) or np.inf)
            times_s = record.times_s(span) - zeros_s[row]
            used = fit.used[row]
            wiggle = np.clip(gain * record.samples[span], -0.6, 0.6)
            axes.plot(times_s, level - wiggle, color="black" if used else GREY, lw=0.5)
            if with_synthetics:
                shape = np.where(
                    synthetic.samples[span] == 0, np.nan, gain * synthetic.samples[span]
                )
                axes.plot(times_s, level - shape, color=_SYNTHETIC, lw=0.9, alpha=0.8)
            axes.vlines(predicted_s[row], level - 0.45, level + 0.45, color=RED, lw=1.2, zorder=3)
            if used:
                axes.plot(predicted_s[row] + fit.shifts_s[row], level + 0.35, "^", c=_PICK, ms=4)
            codes = record.receiver.codes
            labels.append(f"{codes[1]} {codes[3]}  {distances_km[row]:.3g} km")
        axes.set_yticks(range(len(rows)), labels, size=7, parse_math=False)
        axes.set(xlim=limits_s, ylim=(len(rows), -1), title=phase)
        axes.locator_params("x", nbins=4)
        axes.set_xlabel(f"Time after {'the predicted arrival' if aligned else 'the origin'} (s)")
    axes.plot([], [], "k", lw=0.7, label="record (grey: unused)")
    if with_synthetics:
        axes.plot([], [], color=_SYNTHETIC, label="synthetic")
    axes.plot([], [], "|", color=RED, ms=10, label="predicted arrival")
    axes.plot([], [], "^", color=_PICK, label="measured")
    panel.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=8)
