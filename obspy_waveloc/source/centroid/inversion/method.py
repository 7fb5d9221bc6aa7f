"""One band's inversion: search, shift, select, step, and judge."""

from dataclasses import dataclass, replace

import numpy as np

from ....errors import LocationError
from ....hypocentre.bounded_step import Bounds, Step
from ....models.tensors import tensor_angle_deg
from ...engine.gauss_newton import descend, linearise, misfit
from ...engine.problem import Trial
from .errors import Errors, resample
from .problem import CentroidProblem, own_errors_s
from .search import Column, find_starts, fit_column
from .selection import FIRST_SHARE, INDEPENDENT, Comparison, noisy, plain_weights
from .windows import SURFACE_WAVE_KM_S

_MOST_ROUNDS = 6  # of selecting and stepping
_SETTLED = 0.15  # a change in the expected miss, as a share, that counts as none
_BETTER = 1.0  # the fall in χ² for which another depth is tried

# Conventions, stated in the manual.
_FEWEST_STATIONS, _FEWEST_CHANNELS = 3, 5
_LEAST_REDUCTION, _LEAST_KEPT = 0.45, 0.5
_WIDEST_DEG = 35.0  # of the tensor's error: for a double couple, about 25° of Kagan's angle
_RIVAL_DEG, _RIVAL_LEAD = 60.0, 4.0  # another tensor; and the χ² within which it fits as well
# The χ² of the noise that a source must explain, and more for each station, whose shifts fit noise
# too. It is over twice what records of noise reached in tests/benchmarks/centroids.py.
_LEAST_SIGNAL, _SIGNAL_A_STATION = 60.0, 8.0


@dataclass(frozen=True)
class CentroidFit:
    """A centroid and its tensor in one band."""

    problem: CentroidProblem
    bounds: Bounds
    kind: str
    trial: Trial
    history: tuple[Step, ...]
    weights: np.ndarray  # 0 for a channel that was dropped
    dropped: dict[int, str]  # the reason, by channel
    clear: np.ndarray  # which channels rose above their noise
    column: Column
    comparison: Comparison
    rivals: list[Trial]

    @property
    def variance_reduction(self) -> float:
        """Of the channels that were kept."""
        return self.comparison.variance_reduction(self.weights > 0)

    @property
    def merit(self) -> float:
        """The variance reduction, times the share of the clear channels that were kept."""
        return self.variance_reduction * (self.weights > 0).sum() / self.clear.sum()


def fit_centroid(
    problem: CentroidProblem,
    kind: str,
    around: Trial,
    bounds: Bounds,
    reach: tuple[float, float],
    select: bool,
) -> CentroidFit:
    """Find the source within `reach` (km and s) of a trial. Unless `select`, keep every channel."""
    clear = ~noisy(problem) | (not select)
    if clear.sum() < _FEWEST_CHANNELS:
        low_hz, high_hz = problem.windows.band_hz
        raise LocationError(
            f"Only {clear.sum()} channels rise above their noise, at {low_hz:.3g} to {high_hz:.3g} "
            "Hz: the event may be too small for long periods, or not in these records."
        )
    ratios = problem.windows.signal_m / (problem.windows.noise_m + 1e-30)
    dropped = {
        n: f"noisy: its signal is {ratios[n]:.1f} times its noise"
        for n in np.flatnonzero(~clear).tolist()
    }
    kept, share = clear.copy(), FIRST_SHARE
    weights = kept * plain_weights(problem, share)
    starts = find_starts(problem, weights, kind, around, bounds, reach)
    ends = sorted(
        (descend(problem, weights, kind, each, bounds) for each in starts),
        key=lambda end: end[1][-1].misfit,
    )
    trial, history = ends[0]
    rivals = [rival for rival, _ in ends[1:]]

    for _ in range(_MOST_ROUNDS):
        comparison = Comparison.of(problem, trial)
        faults = comparison.faults(kept) if select else {}
        faults = faults if kept.sum() - len(faults) >= _FEWEST_CHANNELS else {}
        dropped |= faults
        kept[list(faults)] = False
        before = share
        share = comparison.share(kept)
        weights = comparison.weights(kept)
        trial, steps = descend(problem, weights, kind, trial, bounds)
        history += steps[1:]
        column = _column(problem, weights, kind, trial, bounds)
        other = _elsewhere(problem, weights, kind, trial, column, bounds)
        if other is not None:
            trial, history = other[0], history + other[1]
        elif not faults and abs(share / before - 1) < _SETTLED:
            break
    comparison = Comparison.of(problem, trial)
    return CentroidFit(
        problem,
        bounds,
        kind,
        trial,
        tuple(history),
        weights,
        dropped,
        clear,
        column,
        comparison,
        rivals,
    )


def _column(
    problem: CentroidProblem, weights: np.ndarray, kind: str, trial: Trial, bounds: Bounds
) -> Column:
    """Fit every depth under a trial, with the shifts measured anew."""
    depths_km = np.unique(problem.greens.depths_km.clip(bounds.lower[2], bounds.upper[2]))
    reach_s = 0.4 / problem.windows.band_hz[1]
    errors_s = own_errors_s(problem.travel_s)
    return fit_column(problem, weights, kind, trial, depths_km, reach_s, errors_s)


def _elsewhere(
    problem: CentroidProblem,
    weights: np.ndarray,
    kind: str,
    trial: Trial,
    column: Column,
    bounds: Bounds,
) -> tuple[Trial, list[Step]] | None:
    """Give a better minimum, if the column's best depth or its new shifts lead to one."""
    best = column.trials[column.misfits.sum(axis=1).argmin()]
    here = misfit(problem, weights, trial)
    best = replace(best, source=bounds.clip(best.source))
    if misfit(problem, weights, best) > here + len(problem.places):
        return None
    other, steps = descend(problem, weights, kind, best, bounds)
    return (other, steps) if steps[-1].misfit < here - _BETTER else None


def judge_centroid(fit: CentroidFit) -> tuple[Errors, list[str]]:
    """Give a centroid's errors, and the reasons, if any, not to trust it."""
    problem, trial, kept = fit.problem, fit.trial, fit.weights > 0
    equations = linearise(problem, fit.weights, fit.kind, trial)
    path_km = SURFACE_WAVE_KM_S * float(np.median(problem.travel_s))
    errors = resample(equations, fit.column, trial, fit.bounds, path_km)
    stations, reasons = np.unique(problem.stations[kept]).size, []
    if signal_chi2(fit) < _LEAST_SIGNAL + _SIGNAL_A_STATION * stations:
        reasons.append("weak: it explains little more of the records than it could of their noise")
    if stations < _FEWEST_STATIONS:
        reasons.append("weak: fewer than three stations are clear and fit")
    if fit.variance_reduction < _LEAST_REDUCTION:
        reasons.append(
            f"poor fit: the variance reduction is {fit.variance_reduction:.0%}, and "
            f"{_LEAST_REDUCTION:.0%} is needed; the model, the responses or the start may be wrong"
        )
    if kept.sum() < _LEAST_KEPT * fit.clear.sum():
        reasons.append(
            f"poor fit: only {kept.sum()} of {fit.clear.sum()} clear channels fit at all"
        )
    if errors.tensor_deg > _WIDEST_DEG:
        reasons.append(f"unresolved: the tensor is uncertain by {errors.tensor_deg:.0f}°")
    elif angle_deg := _rival_deg(fit):
        reasons.append(f"ambiguous: a tensor {angle_deg:.0f}° away fits almost as well")
    on_edge = np.isclose(trial.source, [fit.bounds.lower, fit.bounds.upper]) & fit.bounds.free
    on_edge[0, 2] = False  # the surface is no edge
    if on_edge.any():
        reasons.append("it lies on the edge of the search, so the start may be far off")
    return errors, reasons


def signal_chi2(fit: CentroidFit) -> float:
    """Give ``Σ 5 (|d|² - |d - s|²) / |noise|²``, with no channel counting for more than ±50."""
    comparison = fit.comparison
    noise_m2 = np.maximum(fit.problem.windows.noise_m**2, comparison.record / 10)
    explained = (comparison.record - comparison.residual) / (noise_m2 + 1e-60)
    return float(INDEPENDENT * explained[fit.weights > 0].clip(-10).sum())


def _rival_deg(fit: CentroidFit) -> float | None:
    """Give the angle to another tensor that fits as well, if any."""
    # All clear channels count, so that the selection cannot favour its own fit.
    share = fit.comparison.share(fit.weights > 0)
    here = fit.comparison.cost(fit.clear, share)
    for rival in fit.rivals:
        angle_deg = float(tensor_angle_deg(rival.tensor, fit.trial.tensor))
        there = Comparison.of(fit.problem, rival).cost(fit.clear, share)
        if angle_deg > _RIVAL_DEG and there < here + _RIVAL_LEAD:
            return angle_deg
    return None
