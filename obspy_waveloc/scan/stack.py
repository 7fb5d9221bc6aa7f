"""The search, run along continuous records: a cheap stack that proposes events.

Each path's onsets give the evidence ln L of `likelihood`, blurred by a cell's size. The stack is

    S(t) = max over cells of Σ_paths ln L(t + travel time)

Its threshold comes from the same records, with each station shifted by a time of its own: that
keeps the noise, the spikes and the codas, and leaves no event.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ..compiling import compiled
from ..hypocentre.bounded_step import Bounds
from ..hypocentre.paths import Neighbour, Paths
from ..hypocentre.robust import likelihood
from ..hypocentre.robust.claims import Claim, leave
from ..hypocentre.robust.measures.onsets import Energies
from ..hypocentre.robust.model_error import ModelError
from ..hypocentre.robust.peaks import against_later_phases, log_prior
from ..hypocentre.robust.search import search
from ..hypocentre.robust.shifts import Mixture
from ..settings import Settings
from ..signal.records import DYNAMIC_RANGE

# These trade time against the faintest events. They were set on the continuous set and on the
# planted day of tests/benchmarks/scan.py.
_CELLS, _FINER = 2500, 3  # over the volume; and how much smaller they are around events
_NEAR_CELLS, _NEAR_NODES = 2.0, 64  # around a peak, in which a quick fit gets its start
_PROMISING = 2.0  # the score of that fit: a few under what the locator needs
_SAME = 0.7  # the share of its onsets with which it repeats an earlier candidate
_SAMPLED_CELLS = 100  # that give the size of a typical one
_NEAREST_SITES = 14  # whose paths are stacked for a cell; a small event reaches no more
_SAMPLES_A_CELL = 2  # in the time by which a typical arrival changes across a cell
_GREATEST = 4.0  # of one path's evidence, so that a few clear onsets cannot stand for an event
_SCRAMBLES, _TAIL_PEAKS = 2, 16  # the highest peaks of those, whose excess is taken as exponential
_CHUNK = 1024  # samples that are stacked at a time, to stay in the processor's cache
_CLAIMED = 1.3  # of the longest travel time: how far an event's onsets reach in the stack
_AROUND = 1.0  # typical travel times each side: a coda, whose many onsets would line up by chance
_REACH = 2.0  # typical travel times: about the records that a candidate's onsets are weighed in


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
        size_km, free = paths.volume.size_km, paths.free
        edge_km = (np.prod(size_km[free]) / _CELLS) ** (1 / max(free.sum(), 1))
        shape = np.maximum(np.round(size_km / edge_km), 1).astype(int)
        places = (np.moveaxis(np.indices(shape), 0, -1).reshape(-1, 3) + 0.5) / shape
        centres_km = paths.volume.lower_km + places * size_km
        return cls._at(paths, centres_km, size_km / shape)

    def around(self, paths: Paths, points_km: np.ndarray) -> "Grid":
        """Give smaller cells, around some points."""
        cell_km = self.cell_km / _FINER
        steps = np.array(list(product((-1, 0, 1), repeat=3))) * paths.free
        cells = np.rint(points_km / np.where(paths.free, cell_km, np.inf))[:, None] + steps
        centres_km = paths.volume.clip(np.unique(cells.reshape(-1, 3), axis=0) * cell_km)
        return self._at(paths, centres_km, cell_km)

    @classmethod
    def _at(cls, paths: Paths, centres_km: np.ndarray, cell_km: np.ndarray) -> "Grid":
        travel_s = paths.travel_times_s(centres_km)
        kernels = paths.time_kernels(centres_km[:: len(centres_km) // _SAMPLED_CELLS + 1])[1]
        across_s = np.sqrt(np.mean(np.sum((kernels[..., :3] * cell_km) ** 2, axis=-1), axis=0))
        ranks = np.linalg.norm(centres_km[:, None] - paths.sites_km, axis=-1).argsort().argsort()
        near = ranks[:, paths.sites] < _NEAREST_SITES
        rows = np.argsort(~near, axis=1, kind="stable")[:, : near.sum(axis=1).max()]
        rows[~np.take_along_axis(near, rows, axis=1)] = -1
        return cls(centres_km, cell_km, travel_s, rows, across_s)

    @property
    def step_s(self) -> float:
        """The interval at which origin times are tried."""
        return float(self.across_s.min()) / _SAMPLES_A_CELL

    @property
    def tolerance_s(self) -> float:
        """By how much a candidate's time may be off."""
        return 2 * float(np.median(self.across_s))


def continuous_mixture(paths: Paths, settings: Settings) -> Mixture:
    """Give the onsets of long records, each weighed against its own surroundings.

    They hold events of all sizes, so even a small one keeps its whole dynamic range.
    """
    energies = Energies.of(paths, settings, DYNAMIC_RANGE**2)
    candidates = [energies.candidates(path, _REACH * paths.scale_s) for path in paths]
    return Mixture(paths, candidates, ModelError.of(paths, settings.model_error, waveforms=False))


class Detector:
    """The stack over one span of origin times. Found events are taken out of it one by one."""

    def __init__(self, mixture: Mixture, grid: Grid, span_s: tuple[float, float]) -> None:
        self._grid, self._paths, self.start_s = grid, mixture.paths, span_s[0]
        self._mixture = mixture
        self._count, self._delays = (
            round(np.ptp(span_s) / grid.step_s),
            np.rint(grid.travel_s / grid.step_s).astype(np.int64),
        )
        self._evidence = self._blurred(mixture, self._count + self._delays.max() + 1)
        self.heights, self._cells = self._stack(self._evidence, 0, self._count)
        self._left, self._tried = self.heights.copy(), np.zeros(self._count, bool)
        self.threshold, self._changed = math.inf, True
        self._proposed: list[set[tuple[int, float]]] = []  # the onsets of each, by path and time

    def _blurred(self, mixture: Mixture, count: int) -> np.ndarray:
        """Give each path's best evidence within half a cell's time, less its mean around there."""
        paths, grid = self._paths, self._grid
        widths_s = np.hypot(
            grid.step_s / 2, mixture.error.scatter * np.median(grid.travel_s, axis=0) / 2
        )
        evidence = likelihood.evidence(
            mixture.pool, np.arange(len(paths)), widths_s, self.start_s, grid.step_s, count
        )
        evidence = np.minimum(evidence, _GREATEST) * mixture.shares[:, None].astype(np.float32)
        sizes = 2 * np.rint(grid.across_s / grid.step_s / 2).astype(int) + 1
        best = np.array([maximum_filter1d(*each) for each in zip(evidence, sizes, strict=True)])
        return best - uniform_filter1d(best, 2 * round(_AROUND * paths.scale_s / grid.step_s) + 1)

    def _stack(self, evidence: np.ndarray, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        return _best_cells(evidence, self._delays, self._grid.rows, first, last)

    def _chance(self, rate_per_s: float) -> float:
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

    def candidates(self, rate_per_s: Callable[[], float]) -> Iterator[Candidate]:
        """Give the peaks that top what chance reaches at some rate, the highest first.

        In a swarm, most of that chance is the events' own onsets. So it is measured again
        whenever the peaks run out, on what the events that were claimed since have left.
        """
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
        """Fit an origin from a peak, in a tenth of the locator's time. Give it if it promises."""
        mixture, paths, grid, cell = self._mixture, self._paths, self._grid, self._cells[at]
        rows = grid.rows[cell][grid.rows[cell] >= 0]
        peak = np.append(grid.centres_km[cell], self.start_s + at * grid.step_s)
        reach = np.append(_NEAR_CELLS * grid.cell_km, grid.tolerance_s)
        bounds = Bounds.of(paths.volume, (peak[3] - reach[3], peak[3] + reach[3]))
        near = Bounds(bounds.clip(peak - reach), bounds.clip(peak + reach))
        windows_s = [(near.lower[3], near.upper[3], 1)]
        trials = mixture.start(
            search(mixture, near, rows, _NEAR_NODES, mixture.error.scatter, windows_s)
        )
        mixture.optimise(trials, bounds)
        source, reading = trials.sources[0], mixture.read(trials, 0)
        score = trials.scores[0] + log_prior(paths, bounds, trials.sources)[0]
        score += mixture.against_chance(source, reading)
        score = against_later_phases(mixture, source, reading, bounds, score)
        onsets = {(int(n), reading.times_s[n]) for n in np.flatnonzero(reading.on_time > 0.5)}
        known = any(len(onsets & each) > _SAME * len(onsets) for each in self._proposed)
        if score < _PROMISING or np.unique(paths.sites[[n for n, _ in onsets]]).size < 3 or known:
            return None
        self._proposed.append(onsets)
        return Candidate(source, float(self._left[at]), grid.travel_s[cell, rows].max())

    def claim(self, events: Sequence[Neighbour]) -> None:
        """Take out what some events account for."""
        claims = (Claim.of_neighbour(self._paths, each) for each in events)
        self._mixture, self._changed = leave(self._mixture, *claims), True
        self._evidence = self._blurred(self._mixture, self._evidence.shape[1])
        at = (np.array([each.source[3] for each in events]) - self.start_s) / self._grid.step_s
        reach = _CLAIMED * self._delays.max() + _AROUND * self._paths.scale_s / self._grid.step_s
        first, last = np.clip([at.min() - reach, at.max() + reach], 0, self._count).astype(int)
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
