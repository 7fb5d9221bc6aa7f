"""The search, run along continuous records: a cheap stack that proposes events.

Each path's onsets give the evidence ln L of `likelihood`, blurred by a cell's size. The stack is

    S(t) = max over cells of Σ_paths ln L(t + travel time)

Its threshold comes from the same records, with each station shifted by a time of its own: that
keeps the noise, the spikes and the codas, and leaves no event.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ..compiling import compiled
from ..hypocentre.bounded_step import PLACE, TIME, Bounds
from ..hypocentre.paths import Neighbour, Paths
from ..hypocentre.robust import likelihood
from ..hypocentre.robust.constants import FEWEST_SITES, MOST_STEPS, NODES
from ..hypocentre.robust.measures.onsets import Energies
from ..hypocentre.robust.mixture import Mixture
from ..hypocentre.robust.model_error import ModelError
from ..hypocentre.robust.priors import log_prior
from ..hypocentre.robust.search import grid_shape, running_maxima, search
from ..hypocentre.robust.shifts import optimise
from ..hypocentre.robust.wavefronts import Wavefronts, unassociated
from ..settings import Settings
from ..signal.constants import DYNAMIC_RANGE
from ..signal.ringing import Filter
from .constants import FINER, GREATEST, NEAREST_SITES, QUICK_NODES, SCRAMBLES, TAIL, TAIL_PEAKS


class Candidate(NamedTuple):
    """A peak of the stack."""

    source: np.ndarray  # x, y, depth and origin time
    height: float
    last_s: float  # the travel time of the last arrival that was stacked


@dataclass(frozen=True)
class Grid:
    """Cells over the search volume, and their travel times to a set of paths."""

    centres_km: np.ndarray
    cell_km: np.ndarray
    travel_s: np.ndarray  # by cell and path
    rows: np.ndarray  # the paths that are stacked for each cell, filled up with -1
    across_s: np.ndarray  # by how much each path's time changes across a typical cell

    @classmethod
    def of(cls, paths: Paths) -> "Grid":
        """Divide a volume."""
        size_km = paths.volume.size_km
        shape = grid_shape(size_km, NODES)
        places = (np.moveaxis(np.indices(tuple(shape)), 0, -1).reshape(-1, 3) + 0.5) / shape
        centres_km = paths.volume.lower_km + places * size_km
        return cls._at(paths, centres_km, size_km / shape)

    def around(self, paths: Paths, events: Sequence[Neighbour]) -> "Grid":
        """Give smaller cells, around some events."""
        cell_km = self.cell_km / FINER
        points_km = np.array([each.source[PLACE] for each in events])
        steps = np.array(list(product((-1, 0, 1), repeat=3))) * paths.free
        cells = np.rint(points_km / np.where(paths.free, cell_km, np.inf))[:, None] + steps
        centres_km = paths.volume.clip(np.unique(cells.reshape(-1, 3), axis=0) * cell_km)
        return self._at(paths, centres_km, cell_km)

    @classmethod
    def _at(cls, paths: Paths, centres_km: np.ndarray, cell_km: np.ndarray) -> "Grid":
        travel_s = paths.travel_times_s(centres_km)
        kernels = paths.time_kernels(centres_km[:: math.isqrt(len(centres_km))])[1]
        across_s = np.sqrt(np.mean(np.sum((kernels[..., PLACE] * cell_km) ** 2, axis=-1), axis=0))
        ranks = np.linalg.norm(centres_km[:, None] - paths.sites_km, axis=-1).argsort().argsort()
        near = ranks[:, paths.sites] < NEAREST_SITES
        rows = np.argsort(~near, axis=1, kind="stable")[:, : near.sum(axis=1).max()]
        rows[~np.take_along_axis(near, rows, axis=1)] = -1
        return cls(centres_km, cell_km, travel_s, rows, across_s)

    @cached_property
    def typical_s(self) -> np.ndarray:
        """Each path's median travel time."""
        return np.median(self.travel_s, axis=0)

    @cached_property
    def step_s(self) -> float:
        """The interval at which origin times are tried: two across a cell."""
        return float(self.across_s.min()) / 2

    @cached_property
    def tolerance_s(self) -> float:
        """By how much a candidate's time may be off."""
        return 2 * float(np.median(self.across_s))


def continuous_onsets(paths: Paths, settings: Settings) -> tuple[Mixture, Filter | None]:
    """Give the onsets of long records, and the filter that they ring with, if any."""
    # Each is weighed within two typical travel times, which is about what a candidate gets. The
    # records hold events of all sizes, so even a small one keeps its whole dynamic range.
    energies = Energies.of(paths, settings, DYNAMIC_RANGE**2)
    candidates = [energies.candidates(path, 2 * paths.scale_s) for path in paths]
    error = ModelError.of(paths, settings.model_error, waveforms=False)
    return Mixture.of(paths, candidates, error), energies.ringing


class Detector:
    """The stack over one span of origin times. Found events are taken out of it one by one."""

    def __init__(
        self, onsets: Mixture, grid: Grid, span_s: tuple[float, float], known: Sequence[Neighbour]
    ) -> None:
        self._grid, self._paths, self.start_s = grid, onsets.paths, span_s[0]
        self._onsets = unassociated(onsets, *Wavefronts.of_neighbours(onsets.paths, known))
        self._count = round(np.ptp(span_s) / grid.step_s)
        self._delays = np.rint(grid.travel_s / grid.step_s).astype(np.int64)
        # The evidence is stacked in whole numbers. So many make 1, and the greatest stack fits.
        self._unit = np.iinfo(np.int16).max // (GREATEST * grid.rows.shape[1])
        self._coda = round(self._paths.scale_s / grid.step_s)
        self._evidence = self._blurred(self._count + self._delays.max() + 1)
        self.heights, self._cells = self._stack(self._evidence, 0, self._count)
        self._left = self.heights.copy()
        self._tried = np.zeros(self._count, bool)
        self.threshold, self._changed = math.inf, True
        self._proposed: list[set[tuple[int, float]]] = []  # the onsets of each, by path and time

    def _blurred(self, count: int) -> np.ndarray:
        """Give each path's best evidence within half a cell's time, less its running mean."""
        # That mean spans a typical travel time each side, so that a coda does not stack.
        onsets, grid = self._onsets, self._grid
        rows = np.arange(len(self._paths))
        widths_s = np.hypot(grid.step_s, onsets.error.scatter * grid.typical_s) / 2
        ratios = likelihood.evidence(onsets.pool, rows, widths_s, self.start_s, grid.step_s, count)
        evidence = np.minimum(np.log(ratios), GREATEST) * onsets.shares[:, None].astype(np.float32)
        best = running_maxima(evidence, np.rint(grid.across_s / grid.step_s / 2).astype(int), 1)
        best -= uniform_filter1d(best, 2 * self._coda + 1)
        return np.rint(self._unit * best).astype(np.int16)

    def _stack(self, evidence: np.ndarray, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        best = _best_cells(evidence, self._delays, self._grid.rows, first, last)
        heights, cells = np.divmod(best, len(self._delays))
        return heights / self._unit, cells

    def _chance(self, rate_per_s: float) -> float:
        """Give the height that chance reaches at some rate.

        If n peaks of the scrambled stacks top u in a time T, by a mean excess e, it is
        ``u + e ln(n / (rate T))``.
        """
        sites, length, peaks = self._paths.sites, self._evidence.shape[1], []
        random = np.random.default_rng(0)  # the same records give the same threshold
        for _ in range(SCRAMBLES):
            shifts = (random.permutation(sites.max() + 1) * length // (sites.max() + 1))[sites]
            rolled = np.array(
                [np.roll(row, n) for row, n in zip(self._evidence, shifts, strict=True)]
            )
            heights = self._stack(rolled, 0, self._count)[0]
            reach = round(2 * self._grid.tolerance_s / self._grid.step_s)
            peaks.append(np.unique(heights[heights == maximum_filter1d(heights, 2 * reach + 1)]))
        floor, *top = np.sort(np.concatenate(peaks))[-TAIL_PEAKS - 1 :]
        expected = rate_per_s * len(peaks) * self._count * self._grid.step_s
        chance = floor + (np.mean(top) - floor) * math.log(len(top) / expected) if top else 0.0
        return max(float(chance), GREATEST)

    def candidates(self, rate_per_s: Callable[[], float]) -> Iterator[Candidate]:
        """Give the peaks that top what chance reaches at some rate, the highest first."""
        # In a swarm, most of that chance is the events' own onsets. So it is measured again
        # whenever the peaks run out, on what the events that were taken out since have left.
        while self._changed:
            self._changed = False
            self.threshold = min(self.threshold, self._chance(rate_per_s()))
            while (at := self._next_peak()) is not None:
                if candidate := self._fitted(at):
                    yield candidate

    def _next_peak(self) -> int | None:
        """Give the highest sample above the threshold that has not been tried."""
        at = int(np.argmax(self._left * ~self._tried))
        if self._tried[at] or self._left[at] <= self.threshold:
            return None
        reach = round(self._grid.tolerance_s / self._grid.step_s)
        self._tried[max(at - reach, 0) : at + reach + 1] = True
        return at

    def _fitted(self, at: int) -> Candidate | None:
        """Fit an origin from a peak; give it if it is probable, and its onsets mostly new."""
        onsets = self._onsets
        paths = self._paths
        grid = self._grid
        cell = self._cells[at]
        rows = grid.rows[cell][grid.rows[cell] >= 0]
        time_s = self.start_s + at * grid.step_s
        window_s = time_s - grid.tolerance_s, time_s + grid.tolerance_s
        bounds = Bounds.of(paths.volume, window_s)
        peak = np.append(grid.centres_km[cell], time_s)
        near = bounds.around(peak, np.append(2 * grid.cell_km, grid.tolerance_s))
        trials = onsets.start(search(onsets, near, rows, QUICK_NODES, [(*window_s, 1)]))
        for steps in 1, MOST_STEPS:  # one is enough to refuse most peaks
            optimise(onsets, trials, bounds, most_steps=steps)
            source = trials.sources[0]
            reading = onsets.read(trials, 0)
            seen = np.flatnonzero(reading.on_time > 0.5)
            own = set(zip(seen.tolist(), reading.times_s[seen].tolist(), strict=True))
            repeats = any(len(own & each) > len(own) / 2 for each in self._proposed)
            if repeats or np.unique(paths.sites[seen]).size < FEWEST_SITES:
                return None
            (score,) = trials.scores + log_prior(paths, bounds, trials.sources)
            score += onsets.against_chance(source, reading)
            if onsets.against_later_phases(source, reading, bounds, score) < 0:
                return None
        self._proposed.append(own)
        return Candidate(source, float(self._left[at]), grid.travel_s[cell, rows].max())

    def take_out(self, events: Sequence[Neighbour]) -> None:
        """Take out what some events explain, and stack again as far as their onsets reach."""
        fronts = Wavefronts.of_neighbours(self._paths, events)
        self._onsets = unassociated(self._onsets, *fronts)
        self._changed = True
        self._evidence = self._blurred(self._evidence.shape[1])
        at = (np.array([each.source[TIME] for each in events]) - self.start_s) / self._grid.step_s
        reach = TAIL * self._delays.max() + self._coda
        first, last = np.clip([at.min() - reach, at.max() + reach], 0, self._count).astype(int)
        self._left[first:last], self._cells[first:last] = self._stack(self._evidence, first, last)


@compiled(fastmath=False)
def _best_cells(
    evidence: np.ndarray, delays: np.ndarray, rows: np.ndarray, first: int, last: int
) -> np.ndarray:
    """Give the greatest ``stack · cells + cell`` at each of some samples, or 0.

    One maximum of whole numbers is three times as fast as a stack and its cell apart.
    """
    best = np.zeros(last - first, np.int32)
    stack = np.empty(last - first, np.int16)
    for cell in range(len(rows)):
        stack[:] = 0
        for path in rows[cell]:
            if path >= 0:
                at = np.uint64(first + delays[cell, path])
                for n in range(len(stack)):
                    stack[n] += evidence[path, at + np.uint64(n)]
        for n in range(len(stack)):
            best[n] = max(np.int32(stack[n] * len(rows) + cell), best[n])
    return best
