"""One event against one template: exact correlations, their shifts, and the offset that those give.

Both `match_catalog` and `relocate_catalog` measure in this way.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import expit

from ..compiling import compiled
from ..signal.correlation import peak_offsets
from ..signal.interpolation import resample
from .scene import Scene
from .template import FEWEST_SITES, Template, quadratic

_FINE, _SINC_REACH = 4, 7  # lags to a sample; and the samples that interpolation needs each side
_STRIDE = 2  # of those lags, in the stack: it loses 2 % of a peak
_FREE = 0.6  # of a window: with less of it recorded and unclaimed, it is left out
# Offsets are counted in the RMS change of the arrivals that they cause, in periods. These are the
# lattice's step, which loses 3 % of a peak; and how many times its RMS one arrival may change.
_STEP, MOST_MOVEOUT = 0.12, 2.5
_LEAST_SENSITIVITY = 0.05  # of the slowness squared: bounds an offset that the stations cannot see
_NEAR = 1 / 3  # of a period: how far from its place in the stack an arrival's own peak is sought
_CLEAR = 2.5  # deviations of the noise's correlation, at which a peak is a pick
# What clear events do that are unlike: how they widen the stack, the log odds that they reach, and
# how far off they lie, in periods of moveout. Set on the pairs of bardarbunga-dike.
_WIDENING, _ALIKE, _UNLIKE_OFFSET = 3.0, 16.0, 3.0
_LEAST_ERROR = 0.005  # of a shift, in periods
_INFLATION = 1.3  # of the covariance, so that 68 % of planted repeats lie within their regions
_SPEED_ERROR = 0.05  # of the speed at the template, and of the rays' directions there
_PROBES = np.vstack([np.eye(3), -np.eye(3), 1 - np.eye(3)])  # enough to fix a quadratic
_OUTLIER, _ROUNDS = 3.0, 4  # a shift so many errors off has half its weight; and fits


@dataclass(frozen=True)
class Correlations:
    """A template's windows along a scene, at fine lags that are centred on the sample `at`."""

    scene: Scene
    template: Template
    at: int
    present: np.ndarray  # the share of each window that is free; 0 if it is left out
    overlaps: np.ndarray  # with each window at unit norm, at whole lags
    energies: np.ndarray  # of the records under it
    curves: np.ndarray  # each arrival's mean correlation
    weights: np.ndarray  # of those in the stack, whose noise then has unit variance
    freedoms: np.ndarray  # the independent values behind each

    @classmethod
    def of(cls, scene: Scene, template: Template, at: int, reach: float) -> "Correlations | None":
        """Correlate out to some periods each side, unless too few sites are there."""
        band = scene.band
        half = math.ceil(reach * scene.band.period) + _SINC_REACH
        overlaps, energies, present = slide(
            scene.samples,
            scene.free,
            scene.rows(template.channels),
            at + template.firsts,
            template.lengths,
            template.samples,
            template.weights > 0,
            half,
        )
        weights = template.weights * (present > _FREE)
        arrivals = template.arrivals
        if len(set(template.sites[arrivals[weights > 0]].tolist())) < FEWEST_SITES:
            return None
        overlaps = overlaps / template.norms[:, None]
        finer = _interpolation(half)
        of_arrival = (arrivals == np.arange(len(template.keys))[:, None]) * weights
        scales = of_arrival * np.sqrt(band.freedom * template.lengths)
        sums = scales.sum(axis=1) + 1e-30
        variances = (of_arrival**2).sum(axis=1) + 1e-30
        curves = (scales / sums[:, None]) @ (overlaps / np.sqrt(energies + 1e-300)) @ finer
        stacked = sums / np.sqrt(variances.sum())
        found = present * (present > _FREE), overlaps, energies
        return cls(scene, template, at, *found, curves, stacked, sums**2 / variances)

    def at_lags(self, windows: np.ndarray, lags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give some windows' overlaps and energies, at their arrivals' lags."""
        columns = self.columns(lags)[self.template.arrivals[windows]]
        taps = _interpolation(self.overlaps.shape[1] // 2)[:, columns].T
        return (self.overlaps[windows] * taps).sum(1), (self.energies[windows] * taps).sum(1)

    def columns(self, lags: np.ndarray) -> np.ndarray:
        """Give where some lags, in samples, lie along the curves."""
        middle = self.curves.shape[1] // 2
        return np.clip(np.rint(middle + _FINE * lags), 1, 2 * middle - 1).astype(int)


@dataclass(frozen=True)
class Alignment:
    """The stack over a lattice of offsets from the template, each at its best origin time."""

    correlations: Correlations
    moves: np.ndarray  # east, north, down (km) and later (s), from the template placed at `at`
    ln_priors: np.ndarray
    heights: np.ndarray  # in deviations of the noise's stack
    metric: np.ndarray  # from an offset to the square of the lattice's unit
    best: int

    @classmethod
    def of(cls, correlations: Correlations, radius: float, slack: float) -> "Alignment":
        """Stack out to some periods of moveout, and of time each side of `at`."""
        template, band = correlations.template, correlations.scene.band
        rows = np.flatnonzero(correlations.weights > 1e-9)
        moveouts, weights = template.moveouts[rows], correlations.weights[rows]
        shares = weights**2 / (weights**2).sum()
        slownesses = moveouts[:, :3]
        least = _LEAST_SENSITIVITY * shares @ (slownesses**2).sum(axis=1) * np.eye(3)
        period_s = band.period * band.delta_s
        slownesses = slownesses - shares @ slownesses
        metric = (slownesses.T * shares @ slownesses + least) / period_s**2
        values, axes = np.linalg.eigh(metric)
        terms, ln_priors = _lattice(radius)
        to_km = axes / np.sqrt(values) @ axes.T
        # The same quadratics, in the lattice's own coordinates.
        moveouts = np.linalg.solve(quadratic(_PROBES), quadratic(_PROBES @ to_km) @ moveouts.T)
        step_s = band.delta_s * _STRIDE / _FINE
        heights, lags = stack(
            (weights[:, None] * correlations.curves[rows, ::_STRIDE]).astype(np.float32),
            terms @ ((moveouts - (moveouts @ shares)[:, None]) / step_s),
            math.ceil(slack * period_s / step_s),
        )
        later_s = lags * step_s - terms @ (moveouts @ shares)
        moves = np.column_stack([terms[:, :3] @ to_km, later_s])
        ln_priors = np.where(moves[:, 2] >= -template.headroom_km, ln_priors, -np.inf)
        best = int(np.argmax(ln_priors + heights**2 / 2))
        return cls(correlations, moves, ln_priors, heights, metric, best)

    @property
    def score(self) -> float:
        """The log odds of the best point, if the records were Gaussian noise."""
        return float(self.ln_priors[self.best] + self.heights[self.best] ** 2 / 2)

    def lags(self, move: np.ndarray | None = None) -> np.ndarray:
        """Give each arrival's lag, in samples, for a move; by default the best."""
        move = self.moves[self.best] if move is None else move
        found = self.correlations
        return (found.template.moveouts @ quadratic(move[:3]) + move[3]) / found.scene.band.delta_s

    @cached_property
    def signal(self) -> float:
        """The share of the records' energy, under the windows, that is not their usual noise."""
        found = self.correlations
        template = found.template
        own = np.flatnonzero(found.present * found.template.weights)
        _, energies = found.at_lags(own, self.lags())
        noise = found.scene.noise[found.scene.rows(template.channels)] * template.lengths
        shares = 1 - (noise * found.present)[own] / np.maximum(energies, 1e-300)
        return max(float(np.average(shares.clip(-1), weights=template.weights[own] ** 2)), 0.0)

    @cached_property
    def ln_odds(self) -> np.ndarray:
        """Of each point. Two events correlate widely where their onsets meet, however unlike."""
        return self.ln_priors + self.heights**2 / 2 / (1 + _WIDENING * self.signal)

    @property
    def unlike(self) -> float:
        """The probability that the best point says nothing of the event's place."""
        return float(expit((_ALIKE * self.signal - self.ln_odds[self.best]) / 2))

    def moments(self, about: np.ndarray, beyond: float) -> np.ndarray:
        """Give the posterior's second moments about a move, from the points some steps away."""
        odds = np.exp(self.ln_odds - self.ln_odds.max())
        apart = self.moves - about
        far = ((apart[:, :3] @ self.metric) * apart[:, :3]).sum(axis=1) >= (beyond * _STEP) ** 2
        return (apart.T * odds * far) @ apart / odds.sum()


@dataclass(frozen=True)
class Offset:
    """Where an event lies from a template, and its shift on each arrival."""

    move: np.ndarray  # as in `Alignment`
    covariance: np.ndarray  # relative to the template
    apart: bool  # whether its shifts place it; else it is given the template's place
    shifts_s: np.ndarray
    errors_s: np.ndarray
    weights: np.ndarray  # of the shifts, 1/s²; 0 where there is no pick
    correlation: float


def fit_offset(alignment: Alignment) -> Offset:
    """Fit the arrivals' own peaks, from the best point of the stack.

    A peak of correlation c, with n independent values and the curvature ω² c, has the error

        σ² = (1 - c²) / (n c² ω²)

    The covariance adds the stack's other peaks and the chance that the event is unlike, and
    leaves out `model_covariance`.
    """
    found = alignment.correlations
    move = alignment.moves[alignment.best]
    template, band = found.template, found.scene.band
    prior = np.pad(alignment.metric, (0, 1)) + 1e-9 * np.eye(4)
    for _ in range(_ROUNDS):
        lags = alignment.lags(move)
        shifts_s, errors_s, picked = _peaks(found, lags)
        residuals_s = shifts_s - lags * band.delta_s
        kernels = template.kernels(move[:3])
        spread = max(
            1.0,
            2 * float(np.median(((residuals_s / errors_s) ** 2)[picked])) if picked.any() else 1,
        )
        weights = picked / (errors_s**2 + residuals_s**2 / spread / _OUTLIER**2)
        normal = kernels.T * weights @ kernels + prior
        apart = picked.sum() > 4 and len(set(template.sites[picked].tolist())) >= FEWEST_SITES
        if not (apart := apart and alignment.unlike < 0.5):
            break
        move = move + np.linalg.solve(normal, kernels.T @ (weights * residuals_s))
        move[2] = max(move[2], -template.headroom_km)
    lags = alignment.lags(move)
    heights = found.curves[np.arange(lags.size), found.columns(lags)]
    correlation = float(np.average(heights, weights=found.weights))
    if apart:
        misfit = weights @ (shifts_s - lags * band.delta_s) ** 2
        covariance = _INFLATION * np.linalg.inv(normal) * max(1, (misfit + 2) / (picked.sum() - 2))
        covariance += alignment.moments(move, 2)
    else:
        move = np.array([0, 0, 0, band.delta_s * np.average(lags, weights=found.weights**2)])
        steps = np.append(
            np.diag(np.linalg.inv(alignment.metric)), (band.period * band.delta_s) ** 2
        )
        covariance = alignment.moments(move, 0) + np.diag(steps) * (2 * _STEP) ** 2
    far_km2 = alignment.unlike * _UNLIKE_OFFSET**2 * np.linalg.inv(alignment.metric) / 3
    gain = np.vstack([np.eye(3), -np.average(kernels[:, :3], 0, found.weights**2)])
    covariance += gain @ far_km2 @ gain.T
    return Offset(move, covariance, bool(apart), shifts_s, errors_s, weights, correlation)


def model_covariance(move: np.ndarray, turn: float) -> np.ndarray:
    """Give the error of an offset d that comes from the rays: ``(0.05² + turn²) d²`` each way.

    They are turned by the template's own error over its distance from the nearest sites.
    """
    return np.diag([1.0, 1, 1, 0]) * (_SPEED_ERROR**2 + turn**2) * (move[:3] @ move[:3])


def _peaks(found: Correlations, lags: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give the time and error of each arrival's peak near a lag, and whether it is clear."""
    band, rows = found.scene.band, np.arange(lags.size)[:, None]
    reach = math.ceil(_FINE * _NEAR * band.period)
    step_s = band.delta_s / _FINE
    columns = found.columns(lags[:, None] + np.arange(-reach, reach + 1) / _FINE)
    tops = columns[rows, found.curves[rows, columns].argmax(axis=1)[:, None]]
    before, at, after = found.curves[rows, tops + np.arange(-1, 2)].T
    clear = (at > np.maximum(before, after)) & (at * np.sqrt(found.freedoms) > _CLEAR)
    fractions = clear * peak_offsets(before, at, after).clip(-1, 1)
    steps = tops[:, 0] - found.curves.shape[1] // 2 + fractions
    information = found.freedoms * at * (2 * at - before - after) / np.maximum(1 - at**2, 1e-6)
    errors = np.sqrt(
        1 / np.where(clear, information, 1) + (_LEAST_ERROR * _FINE * band.period) ** 2
    )
    return steps * step_s, errors * step_s, clear


@lru_cache(maxsize=4)
def _lattice(radius: float) -> tuple[np.ndarray, np.ndarray]:
    """Give `quadratic` of points in a sphere, and the log of ``p ∝ 1 / (r² + step² / 2)²``."""
    most = int(radius / _STEP)
    points = _STEP * (np.indices([2 * most + 1] * 3).reshape(3, -1).T - most)
    points = points[np.linalg.norm(points, axis=1) <= radius]
    priors = ((points**2).sum(axis=1) + _STEP**2 / 2) ** -2
    return quadratic(points), np.log(priors / priors.sum())


@lru_cache(maxsize=4)
def _interpolation(half: int) -> np.ndarray:
    """Give the matrix from whole lags to the fine ones that lie well within them."""
    positions = _SINC_REACH + np.arange(2 * _FINE * (half - _SINC_REACH) + 1) / _FINE
    return np.array([resample(each, positions) for each in np.eye(2 * half + 1)])


@compiled()
def slide(
    samples: np.ndarray,
    free: np.ndarray,
    rows: np.ndarray,
    firsts: np.ndarray,
    lengths: np.ndarray,
    windows: np.ndarray,
    only_free: np.ndarray,
    half: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give each window's ``Σ w x`` and ``Σ x²`` at lags up to `half`, and its share that is free.

    The samples x are those of its row from its first on. Those that are not free may count as 0.
    """
    overlaps, energies = np.zeros((2, len(rows), 2 * half + 1))
    present, part = np.zeros(len(rows)), np.zeros(windows.shape[1] + 2 * half)
    for n, row in enumerate(rows):
        start, length = firsts[n] - half, lengths[n]
        if start < 0 or start + length + 2 * half > samples.shape[1]:
            continue
        for k in range(length + 2 * half):
            part[k] = samples[row, start + k] * (free[row, start + k] or not only_free[n])
        present[n] = free[row, firsts[n] : firsts[n] + length].mean()
        for k in range(length):
            later = part[k:]
            for lag in range(2 * half + 1):
                overlaps[n, lag] += windows[n, k] * later[lag]
                energies[n, lag] += later[lag] ** 2
    return overlaps, energies, present


@compiled()
def stack(curves: np.ndarray, moveouts: np.ndarray, half: int) -> tuple[np.ndarray, np.ndarray]:
    """Give each point's greatest ``Σ curve[middle + moveout + lag]``, and its lag, up to `half`."""
    heights, lags = np.zeros(len(moveouts)), np.zeros(len(moveouts))
    count, last = 2 * half + 1, curves.shape[1] - 2 * half - 1
    # Whole vectors, with no remainder, are several times as fast.
    width = (count + 31) // 32 * 32
    padded = np.zeros((len(curves), last + width), np.float32)
    sums = np.empty(width, np.float32)
    padded[:, : curves.shape[1]] = curves
    for n in range(len(moveouts)):
        sums[:] = 0
        for row in range(len(curves)):
            first = np.uint64(min(max(last / 2 + 0.5 + moveouts[n, row], 0), last))
            for k in range(width):
                sums[k] += padded[row, first + np.uint64(k)]
        best, highest = 0, np.float32(0)
        for k in range(count):
            if sums[k] > highest:
                best, highest = k, sums[k]
        heights[n], lags[n] = highest, best - half
    return heights, lags
