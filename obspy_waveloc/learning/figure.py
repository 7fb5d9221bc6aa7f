"""The figure of what was learned."""

import numpy as np

from ..io.canvas import (
    AXIS_LABELS,
    BLUE,
    RED,
    Axes,
    Figure,
    PathName,
    label_plane,
    new_figure,
    save_figure,
)
from ..models.doubts import Lessons
from ..network.frames import frame_around
from ..network.receivers import in_frame
from .rounds import Outcome

_COLOURS = {"P": BLUE, "S": RED}


def draw(outcome: Outcome, path: PathName | None) -> Figure:
    """Draw the speeds, the rays' reach, the terms and the residuals."""
    figure = new_figure((13, 7.5), path)
    axes = figure.subplot_mosaic("vrP;vrS;vre", width_ratios=[3, 1, 3])
    lessons = outcome.model.lessons if outcome.model else None
    top_km = min(place[2] for place in outcome.places.values())
    bottom_km = top_km + 1.5 * (outcome.interfaces_km[-1] - top_km)
    _draw_speeds(axes["v"], outcome, np.linspace(top_km, bottom_km, 600))
    axes["r"].sharey(axes["v"])
    edges_km = np.array([top_km, *outcome.interfaces_km, bottom_km])
    for phase, reach_s in zip("PS", outcome.reach_s, strict=True):
        per_km = reach_s / np.diff(edges_km)
        axes["r"].stairs(per_km, edges_km, orientation="horizontal", color=_COLOURS[phase])
        _draw_terms(axes[phase], outcome, lessons, phase)
    axes["r"].set(xlabel="Rays' time (s per km)", title="Reach", ylim=(bottom_km, top_km))
    axes["r"].set_xscale("symlog", linthresh=1)
    before_s, after_s = outcome.residuals_s
    bins = np.linspace(-1, 1, 61) * max(np.quantile(np.abs([0, *before_s]), 0.98), 1e-3)
    for each, name, colour in (before_s, "before", "0.6"), (after_s, "after", BLUE):
        label = f"{name}: mean size {np.abs(each).sum() / max(each.size, 1):.3f} s"
        axes["e"].hist(each, bins.tolist(), histtype="step", color=colour, label=label)
    axes["e"].set(xlabel="Residual (s)", ylabel="Onsets")
    axes["e"].legend(fontsize="small")
    figure.suptitle(
        outcome.notes[0].replace(". On", ".\nOn") + ("" if lessons else " The start is kept."),
        fontsize="medium",
    )
    return save_figure(figure, path)


def _draw_speeds(axes: Axes, outcome: Outcome, depths_km: np.ndarray) -> None:
    for n, phase in enumerate(outcome.start.phases):
        start = outcome.start.speed_km_s(phase, depths_km)
        axes.plot(start, depths_km, "--", color="0.5", label="start" if n == 0 else None)
        if outcome.model and (lessons := outcome.model.lessons):
            errors = lessons.speed_errors(phase, depths_km)
            speeds = outcome.model.speed_km_s(phase, depths_km)
            colour = _COLOURS[phase]
            axes.plot(speeds, depths_km, color=colour, label=f"V{phase.lower()}, with its error")
            limits = speeds * np.exp([-errors, errors])
            axes.fill_betweenx(depths_km, *limits, color=colour, alpha=0.25, linewidth=0)
    axes.set(xlabel="Speed (km/s)", ylabel=AXIS_LABELS[2], title="Model")
    axes.legend(loc="lower center", fontsize="small")


def _draw_terms(axes: Axes, outcome: Outcome, lessons: Lessons | None, phase: str) -> None:
    frame = frame_around(list(outcome.places.values()))
    keys = [key for key in outcome.places if key[2] == phase]
    if lessons and keys:
        axes.plot(*in_frame(frame, outcome.teachers).T[:2], ".", color="0.6", ms=3)
        x_km, y_km, _ = in_frame(frame, [outcome.places[key] for key in keys]).T
        terms_s = np.array([lessons.terms_s.get(key, 0.0) for key in keys])
        limit_s = max(np.abs(terms_s).max(), 1e-3)
        marks = axes.scatter(
            x_km, y_km, 80, terms_s, marker="^", cmap="RdBu_r", edgecolors="k", zorder=3
        )
        marks.set_clim(-limit_s, limit_s)
        axes.figure.colorbar(marks, ax=axes, label=f"{phase} term (s)")
    label_plane(axes, (0, 1))
    axes.set_aspect("equal", "datalim")
