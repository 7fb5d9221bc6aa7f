"""A run of the paper's methods: its path, its misfit, and the receivers chosen at each step."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arguments import checked
from ...io.canvas import (
    BLUE,
    RED,
    Axes,
    Figure,
    PathName,
    label_plane,
    new_figure,
    save_figure,
)
from ..bounded_step import Step
from ..paths import Paths

_STAGES = {"waveform": ("the paper's step", "#e58a1f"), "shift": ("step on all shifts", "#1a9e77")}
_MOST_LABELS = 30


@dataclass(frozen=True)
class Track:
    """The iterates, and the channels among which they chose."""

    steps: tuple[Step, ...]
    labels: list[str]
    stations_km: np.ndarray

    @classmethod
    def of(cls, paths: Paths, steps: Sequence[Step]) -> "Track":
        """Keep what the figure needs, and none of the solver's tables."""
        rows, records, _ = zip(*paths.channels, strict=True)
        labels = [" ".join(each.receiver.codes[1::2]) for each in records]
        return cls(tuple(steps), labels, paths.stations_km[list(rows)])

    @checked
    def plot(self, path: PathName | None, title: str) -> Figure:
        """Draw a run that gave no origin."""
        figure = new_figure((13, 9), path)
        places, (misfit, receivers) = figure.subplots(2, 2).T
        for axes, plane, name in (places[0], [0, 1], "Map"), (places[1], [0, 2], "Depth section"):
            axes.plot(*self.stations_km[:, plane].T, "^", color=BLUE, label="stations")
            axes.plot(*self.steps[-1].source[plane], "X", color=RED, ms=9, label="last iterate")
            self.draw_path(axes, plane)
            label_plane(axes, plane, title=name)
        places[0].set_aspect("equal", adjustable="datalim")
        places[1].invert_yaxis()
        self.draw_misfit(misfit)
        self.draw_receivers(receivers)
        figure.suptitle(textwrap.fill(title, 130), color=RED, parse_math=False)
        return save_figure(figure, path)

    def draw_path(self, axes: Axes, plane: list[int]) -> None:
        """Draw each step in the colour of its kind."""
        points_km = np.array([step.source[plane] for step in self.steps])
        for stage, (label, colour) in _STAGES.items():
            starts = np.flatnonzero([step.stage == stage for step in self.steps[:-1]])
            if starts.size:
                lines = points_km[starts], points_km[starts + 1], np.full((starts.size, 2), np.nan)
                joined_km = np.stack(lines, axis=1).reshape(-1, 2).T
                axes.plot(*joined_km, ".-", color=colour, lw=1.2, zorder=1.9, label=label)
        axes.plot(*points_km[0], "o", color="black", mfc="none", ms=9, label="start")
        if plane[1] == 1:
            axes.legend(fontsize=7, framealpha=0.6)

    def draw_misfit(self, axes: Axes) -> None:
        """Draw the chosen receivers' misfit, and the RMS shift of all where it was measured."""
        misfits, rms_s = np.maximum([(step.misfit, step.rms_s) for step in self.steps], 1e-9).T
        axes.semilogy(misfits, ".-", color="0.3", label="waveform misfit of the chosen")
        if np.isfinite(rms_s).any():
            axes.semilogy(rms_s, ".-", color=BLUE, label="RMS shift of all (s)")
        axes.set(xlabel="Iteration", title="Misfit")
        axes.locator_params("x", integer=True, min_n_ticks=1)
        axes.legend(fontsize=7, frameon=False)

    def draw_receivers(self, axes: Axes) -> None:
        """Mark each step's receivers, with those nearest the last iterate on top."""
        ranges_km = np.hypot(*(self.stations_km[:, :2] - self.steps[-1].source[:2]).T)
        order = np.argsort(ranges_km, kind="stable")
        levels = np.argsort(order)
        for number, step in enumerate(self.steps):
            chosen, colour = levels[list(step.chosen)], _STAGES[step.stage][1]
            axes.plot(np.full(chosen.size, number), chosen, "s", color=colour, ms=4)
        shown = np.arange(0, order.size, (order.size - 1) // _MOST_LABELS + 1)
        axes.set_yticks(shown, [self.labels[n] for n in order[shown]], size=6, parse_math=False)
        axes.set(xlabel="Iteration", title="Chosen receivers", ylim=(order.size, -1))
        axes.locator_params("x", integer=True, min_n_ticks=1)
        axes.grid(axis="y", color="0.92")
