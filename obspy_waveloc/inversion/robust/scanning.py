"""The search, run along continuous records: a cheap stack that proposes events.

Each path's onsets give the evidence ln L of `likelihood`, blurred by a cell's size. The stack is

    S(t) = max over cells of Σ_paths ln L(t + travel time)

Its threshold comes from the same records, with each station shifted by a time of its own: that
keeps the noise, the spikes and the codas, and leaves no event.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from ...compiling import compiled
from ..paths import Paths
from ..solution import Fit
from . import likelihood
from .shifts import Mixture

# These trade time against the faintest events. They were set on the continuous set and on the
# planted day of tests/benchmarks/scan.py.
_CELLS = 2500
_NEAREST_SITES = 14  # whose paths are stacked for a cell; a small event reaches no more
_SAMPLES_A_CELL = 2  # in the time by which a typical arrival changes across a cell
_GREATEST = 4.0  # of one path's evidence, so that a few clear onsets cannot stand for an event
_SCRAMBLES, _TAIL_PEAKS = 2, 16  # the highest peaks of those, whose excess is taken as exponential
_CHUNK = 1024  # samples that are stacked at a time, to stay in the processor's cache
_CLAIM = 1.5, 0.12  # an event claims the onsets within so many cells' times, and this share later
_STEEP_S_KM = 0.11  # a slowness under that of Pn, and over that of any teleseism
_LEAST_S = 0.4  # the arrivals of S for each of P, with which an event is surely local


class Candidate(NamedTuple):
    """A peak of the stack."""

    time_s: float
    height: float
    cell: int


@dataclass(frozen=True)
class Grid:
    """Cells over the search volume, and their travel times to a set of paths."""

    centres_km: np.ndarray
    travel_s: np.ndarray  # by cell and path
    rows: np.ndarray  # the paths that are stacked for each cell, filled up with -1
    across_s: np.ndarray  # by how much each path's time changes across a typical cell

    @classmethod
    def of(cls, paths: Paths) -> "Grid":
        """Divide a volume."""
        size_km, free = paths.volume.size_km, paths.free
        edge_km = (np.prod(size_km[free]) / _CELLS) ** (1 / max(free.sum(), 1))
        shape = np.maximum(np.round(size_km / edge_km), 1).astype(int)
        places = (np.moveaxis(np.indices(shape), 0, -1).reshape(-1, 3) + 0.5) / shape
        centres_km = paths.volume.lower_km + places * size_km
        travel_s = paths.travel_times_s(centres_km)
        cube_s = travel_s.reshape(*shape, -1)
        changes = [
            np.mean(np.diff(cube_s, axis=n) ** 2, axis=(0, 1, 2)) for n in np.flatnonzero(shape > 1)
        ]
        ranks = np.linalg.norm(centres_km[:, None] - paths.sites_km, axis=-1).argsort().argsort()
        near = ranks[:, paths.sites] < _NEAREST_SITES
        rows = np.argsort(~near, axis=1, kind="stable")[:, : near.sum(axis=1).max()]
        rows[~np.take_along_axis(near, rows, axis=1)] = -1
        return cls(centres_km, travel_s, rows, np.sqrt(np.sum(changes, axis=0)))

    @property
    def step_s(self) -> float:
        """The interval at which origin times are tried."""
        return float(self.across_s.min()) / _SAMPLES_A_CELL

    @property
    def tolerance_s(self) -> float:
        """By how much a candidate's time may be off."""
        return 2 * float(np.median(self.across_s))


class Detector:
    """The stack over one span of origin times. Found events are taken out of it one by one."""

    def __init__(self, mixture: Mixture, grid: Grid, span_s: tuple[float, float]) -> None:
        self._grid, self._paths, self.start_s = grid, mixture.paths, span_s[0]
        self._count, self._delays = (
            round(np.ptp(span_s) / grid.step_s),
            np.rint(grid.travel_s / grid.step_s).astype(np.int64),
        )
        self._evidence = self._blurred(mixture, self._count + self._delays.max() + 1)
        self.heights, self._cells = self._stack(self._evidence, 0, self._count)
        self._left, self._tried = self.heights.copy(), np.zeros(self._count, bool)

    def _blurred(self, mixture: Mixture, count: int) -> np.ndarray:
        """Give each path's best evidence within half a cell's time of each sample."""
        paths, grid = self._paths, self._grid
        widths_s = np.hypot(
            grid.step_s / 2, mixture.error.scatter * np.median(grid.travel_s, axis=0) / 2
        )
        evidence = likelihood.evidence(
            mixture.pool, np.arange(len(paths)), widths_s, self.start_s, grid.step_s, count
        )
        evidence = np.minimum(evidence, _GREATEST) * mixture.shares[:, None].astype(np.float32)
        sizes = 2 * np.rint(grid.across_s / grid.step_s / 2).astype(int) + 1
        return np.array(
            [maximum_filter1d(row, size) for row, size in zip(evidence, sizes, strict=True)]
        )

    def _stack(self, evidence: np.ndarray, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        return _best_cells(evidence, self._delays, self._grid.rows, first, last)

    def threshold(self, rate_per_s: float) -> float:
        """Give the height that chance reaches at some rate.

        If n peaks of the scrambled stacks top u in a time T, by a mean excess e, it is
        ``u + e ln(n / (rate T))``.
        """
        sites, length, peaks = self._paths.sites, self._evidence.shape[1], []
        random = np.random.default_rng(0)  # the same records give the same threshold
        for _ in range(_SCRAMBLES):
            shifts = (random.permutation(sites.max() + 1) * length // (sites.max() + 1))[sites]
            rolled = np.array(
                [np.roll(row, n) for row, n in zip(self._evidence, shifts, strict=True)]
            )
            heights = self._stack(rolled, 0, self._count)[0]
            reach = round(2 * self._grid.tolerance_s / self._grid.step_s)
            peaks.append(np.unique(heights[heights == maximum_filter1d(heights, 2 * reach + 1)]))
        floor, *top = np.sort(np.concatenate(peaks))[-_TAIL_PEAKS - 1 :]
        expected = rate_per_s * _SCRAMBLES * self._count * self._grid.step_s
        chance = floor + (np.mean(top) - floor) * math.log(len(top) / expected) if top else 0.0
        return max(float(chance), _GREATEST)

    def next_candidate(self, threshold: float) -> Candidate | None:
        """Give the highest peak above a threshold that has not been tried."""
        at = int(np.argmax(self._left * ~self._tried))
        if self._tried[at] or self._left[at] <= threshold:
            return None
        reach = round(self._grid.tolerance_s / self._grid.step_s)
        self._tried[max(at - reach, 0) : at + reach + 1] = True
        return Candidate(
            self.start_s + at * self._grid.step_s, float(self._left[at]), int(self._cells[at])
        )

    def claim(self, time_s: float, travel_s: np.ndarray) -> None:
        """Take out an event's onsets: on each path, those of both phases at its site."""
        grid, sites = self._grid, self._paths.sites
        for path, row in enumerate(self._evidence):
            for own_s in travel_s[sites == sites[path]]:
                margin_s = _CLAIM[0] * grid.across_s[path] / 2
                ends_s = time_s + own_s + np.array([-margin_s, margin_s + _CLAIM[1] * own_s])
                first, last = np.rint((ends_s - self.start_s) / grid.step_s).astype(int).clip(0)
                row[first : last + 1] = 0
        reach = self._delays.max() + round(grid.tolerance_s / grid.step_s)
        at = round((time_s - self.start_s) / grid.step_s)
        first, last = np.clip([at - reach, at + reach], 0, self._count)
        self._left[first:last], self._cells[first:last] = self._stack(self._evidence, first, last)


@compiled(fastmath=True)
def _best_cells(
    evidence: np.ndarray, delays: np.ndarray, rows: np.ndarray, first: int, last: int
) -> tuple[np.ndarray, np.ndarray]:
    """Give the highest stack at each of some samples, and its cell."""
    heights, cells = np.zeros(last - first, np.float32), np.zeros(last - first, np.int32)
    for start in range(0, last - first, _CHUNK):
        best, where = heights[start : start + _CHUNK], cells[start : start + _CHUNK]
        stack = np.empty(len(best), np.float32)
        for cell in range(len(rows)):
            stack[:] = 0
            for path in rows[cell]:
                if path >= 0:
                    shifted = evidence[path, first + start + delays[cell, path] :]
                    for n in range(len(stack)):
                        stack[n] += shifted[n]
            for n in range(len(stack)):
                where[n] = cell if stack[n] > best[n] else where[n]
                best[n] = max(stack[n], best[n])
    return heights, cells


def is_plane_wave(paths: Paths, fit: Fit) -> bool:
    """Say whether P alone, crossing the network almost at once, explains an origin as well.

    That is what a teleseism gives, or a glitch on every channel.
    """
    on_p, count_s = fit.used & (paths.phases == "P"), np.sum(fit.used & (paths.phases == "S"))
    if on_p.sum() < 3 or count_s >= max(2, _LEAST_S * on_p.sum()):
        return False
    design = np.column_stack([paths.stations_km[on_p, :2], np.ones(on_p.sum())])
    times_s = (fit.arrivals_s + fit.shifts_s)[on_p]
    plane = np.linalg.lstsq(design, times_s, rcond=None)[0]
    allowed_s2 = 2 * np.mean(fit.shifts_s[on_p] ** 2 + fit.pick_errors_s[on_p] ** 2)
    return bool(
        np.hypot(*plane[:2]) < _STEEP_S_KM and np.mean((times_s - design @ plane) ** 2) < allowed_s2
    )
