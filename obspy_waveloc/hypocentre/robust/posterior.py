"""The posterior of an origin, as a sum of Gaussians: one for each layer of depth, and the rivals.

Depth is the unknown in which travel times bend most, and which often has several peaks. So its
prior is cut into thin Gaussian layers, each is fitted and scored on its own, and the error spans
all that fit.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri

from ... import calibration
from ..bounded_step import Bounds, Step
from ..paths import Paths
from .peaks import Peaks, against_later_phases, log_prior, loosened, within_window
from .propagation import Trials
from .shifts import START_UNSEEN, Mixture, Reading, joined, taken

# A layer's thickness is a share of the distance to the nearest sites, or of its depth below them
# plus a crustal layer's, whichever is less. That is about twice a good depth's error.
_THICKNESS, _CRUSTAL_LAYER_KM = 0.2, 10.0
_FEWEST_LAYERS, _MOST_LAYERS = 4, 60
_FINE_DEPTHS = 240  # at which the thickness is evaluated, closer together near the top
_OVERLAP = 0.6  # a layer's deviation over its thickness; their sum is then flat to 0.2 %
_DISTINCT = 3.0  # deviations from every layer's origin, past which a peak is a rival
_PEAK_REACH = 4.0  # median absolute deviations, within which layers are of the same peak
_VALLEY = 0.25  # of the highest density: a median with less lies between peaks, and the top is used
_POINTS = (np.arange(41) + 0.5) / 41  # the quantiles of depth that stand for one Gaussian
_REMOTE = 6.0  # the deviations past which a tail's quantiles are lost to rounding
_PROMINENT = 1.0  # the lead in score by which a peak counts though a layer lies there too


@dataclass(frozen=True)
class Posterior:
    """Where an origin may lie."""

    trial: Trials  # the one at the median depth
    reading: Reading
    history: tuple[Step, ...]
    score: float  # the log odds of an event against unrelated arrivals
    means: np.ndarray  # of many small Gaussians
    covariances: np.ndarray
    shares: np.ndarray
    above_ground: (
        float  # the deviations by which the best peak would lie above the ground, if it could
    )

    def spread(self, source: np.ndarray) -> np.ndarray:
        """Give the second moments about a source."""
        offsets, shares = self.means - source, self.shares
        return (offsets.T * shares) @ offsets + np.einsum("n,nij", shares, self.covariances)


def fit_posterior(peaks: Peaks, bounds: Bounds) -> Posterior:
    """Fit every layer of depth under the best peak, and weigh them with the other peaks.

    With θ the fitted temperature, each Gaussian's covariance is multiplied by θ, and its weight is

        (likelihood · prior)^(1/θ) · (its deviation in depth)^(1 - 1/θ) · (its share under ground)
    """
    mixture, paths = peaks.mixture, peaks.mixture.paths
    loose, best = loosened(paths, bounds), taken(peaks.trials, [peaks.best])
    history = peaks.histories[peaks.best]
    own, thicknesses_km = best, np.ones(1)
    if bounds.free[2]:
        depths_km = _layers_km(paths, bounds, best.sources[0])
        thicknesses_km = np.gradient(depths_km)
        own = taken(best, [0] * depths_km.size)
        own.unseen[:] = START_UNSEEN
        mixture.optimise(own, loose, np.column_stack([depths_km, _OVERLAP * thicknesses_km]))
    own.scores[:] += np.log(thicknesses_km)
    trials = joined(own, taken(peaks.trials, _rivals(peaks, own, bounds)))
    scores = trials.scores + log_prior(paths, bounds, trials.sources)
    in_window = within_window(trials, bounds)
    if peaks.held and peaks.in_window[peaks.best] and in_window.any():
        trials, scores = taken(trials, np.flatnonzero(in_window)), scores[in_window]

    temperature = calibration.IN_USE.temperature
    ground_km = bounds.lower[2] if paths.grounded and bounds.free[2] else -np.inf
    means, covariances, kept = _below(trials, temperature, ground_km)
    tempered = scores / temperature + (1 - 1 / temperature) * _log_width(trials, bounds)
    weights = np.exp(tempered + kept - logsumexp(tempered + kept))
    rise_km = ground_km - (best.sources + best.steps)[0, 2]
    above_ground = float(rise_km / np.sqrt(best.covariances[0, 2, 2] + 1e-30))
    shares = np.repeat(weights / _POINTS.size, _POINTS.size)

    trial = best
    if bounds.free[2]:
        cold = np.exp(scores + kept - (scores + kept).max())  # the temperature is for the errors
        row, depth_km = _central(trials, cold / cold.sum(), means[:, 2].reshape(len(weights), -1))
        trial = _pinned(mixture, taken(trials, [row]), loose, depth_km)
        history = [*history, Step(trial.sources[0], history[-1].misfit, "shift")]
    reading = mixture.read(trial, 0)
    score = float(logsumexp(scores + kept)) + peaks.offset
    score = against_later_phases(mixture, trial.sources[0], reading, bounds, score)
    return Posterior(
        trial, reading, tuple(history), score, means, covariances, shares, above_ground
    )


def _central(trials: Trials, weights: np.ndarray, depths_km: np.ndarray) -> tuple[int, float]:
    """Give the median depth of the peak that holds the median of all, and the trial that is there.

    The median errs least; but another peak is to widen the error, not to pull the origin off its
    own. Only the likeliest epicentre counts. `depths_km` has a row of slices for each trial.
    """
    variances_km2 = trials.covariances[:, 0, 0] + trials.covariances[:, 1, 1]
    squares_km2 = ((trials.sources[:, None] - trials.sources)[..., :2] ** 2).sum(axis=-1)
    together = squares_km2 <= _DISTINCT**2 * (variances_km2[:, None] + variances_km2)
    weights = weights * together[np.argmax(together @ weights + weights * 1e-6)]
    centres_km = trials.sources[:, 2] + trials.steps[:, 2]
    widths_km = np.sqrt(trials.covariances[:, 2, 2])

    def heights(at_km: np.ndarray | float) -> np.ndarray:
        squares = (np.subtract.outer(at_km, centres_km) / widths_km) ** 2
        return weights * np.exp(-squares / 2) / widths_km

    depth_km, tops = _median(depths_km, weights), heights(centres_km).sum(axis=1)
    reach_km = _PEAK_REACH * _median(np.abs(depths_km - depth_km), weights)
    if heights(depth_km).sum() < _VALLEY * tops.max():
        depth_km, reach_km = centres_km[tops.argmax()], _DISTINCT * widths_km[tops.argmax()]
    inside = np.abs(centres_km - depth_km) <= max(reach_km, np.abs(centres_km - depth_km).min())
    depth_km = _median(depths_km, weights * inside + 1e-300)
    return int(np.argmax(heights(depth_km) + 1e-300 * weights)), depth_km


def _median(values: np.ndarray, weights: np.ndarray) -> float:
    """Give the median of rows of values, each row with a weight."""
    order = np.argsort(values, axis=None)
    sorted_weights = np.repeat(weights, values.shape[1])[order]
    middles = np.cumsum(sorted_weights) - sorted_weights / 2
    return float(np.interp(sorted_weights.sum() / 2, middles, values.ravel()[order]))


def _pinned(mixture: Mixture, trial: Trials, bounds: Bounds, depth_km: float) -> Trials:
    """Move a trial along its own Gaussian to a depth, and keep its forecasts."""
    covariance, source = trial.covariances[0], trial.sources[0]
    mean = source + trial.steps[0]
    depth_km = min(max(depth_km, bounds.lower[2]), bounds.upper[2])
    moved = bounds.clip(mean + covariance[2] / covariance[2, 2] * (depth_km - mean[2]))
    moved[2] = depth_km
    both = np.array([source, moved])
    before_s, after_s = (
        both[:, 3:] + mixture.paths.travel_times_s(both[:, :3])[:, mixture.paths.leaders]
    )
    trial.forecasts_s[0] -= after_s - before_s
    trial.sources[0] = moved
    return trial


def _layers_km(paths: Paths, bounds: Bounds, source: np.ndarray) -> np.ndarray:
    """Give the layers' centres, from the top of the volume to its bottom."""
    top_km, bottom_km = bounds.lower[2], bounds.upper[2]
    fine_km = top_km + (bottom_km - top_km) * np.linspace(0, 1, _FINE_DEPTHS) ** 2
    column_km = np.column_stack([np.tile(source[:2], (fine_km.size, 1)), fine_km])
    below_km = np.abs(fine_km - paths.sites_km[:, 2].mean()) + _CRUSTAL_LAYER_KM
    density = 1 / (_THICKNESS * np.minimum(paths.nearness_km(column_km), below_km))
    counts = np.append(0, np.cumsum(np.diff(fine_km) * density[1:]))
    number = int(np.clip(np.ceil(counts[-1]), _FEWEST_LAYERS, _MOST_LAYERS))
    return np.interp(np.linspace(0, counts[-1], number + 1), counts, fine_km)


def _rivals(peaks: Peaks, own: Trials, bounds: Bounds) -> list[int]:
    """Give the peaks that neither the layers nor a better peak account for."""
    trials, free, rows = peaks.trials, bounds.free, []
    for row in np.argsort(-peaks.scores):
        peak = taken(trials, [row])
        offsets = (own.sources + own.steps - peak.sources - peak.steps)[:, free]
        both = (own.covariances + peak.covariances)[:, free][:, :, free] / 2
        squares = np.einsum("ni,ni->n", offsets, np.linalg.solve(both, offsets[..., None])[..., 0])
        depth_km = peak.sources[0, 2]
        heights = np.append(_log_heights(own, depth_km, bounds)[squares < _DISTINCT**2], -np.inf)
        known = np.logaddexp.reduce(heights) > _log_heights(peak, depth_km, bounds)[0] - _PROMINENT
        # A peak at another time is another event, not a rival.
        apart_s = abs(peak.sources[0, 3] - trials.sources[peaks.best, 3])
        if not known and apart_s < peaks.mixture.paths.scale_s:
            rows.append(int(row))
            own = joined(own, peak)
    return rows


def _log_heights(trials: Trials, depth_km: float, bounds: Bounds) -> np.ndarray:
    """Give each trial's score as a density in depth, at one depth."""
    if not bounds.free[2]:
        return trials.scores
    squares = ((trials.sources + trials.steps)[:, 2] - depth_km) ** 2 / trials.covariances[:, 2, 2]
    return trials.scores - _log_width(trials, bounds) - squares / 2


def _log_width(trials: Trials, bounds: Bounds) -> np.ndarray:
    """Give the log of each Gaussian's extent in depth, which tempering must leave as it is."""
    return 0.5 * np.log(trials.covariances[:, 2, 2]) if bounds.free[2] else 0 * trials.scores


def _below(
    trials: Trials, temperature: float, ground_km: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut each trial's Gaussian at the ground, and slice the rest at the quantiles of depth.

    Gives the slices' means and covariances, and the log of the share of each trial that is kept.
    """
    means, covariances = trials.sources + trials.steps, temperature * trials.covariances
    widths_km = np.sqrt(covariances[:, 2, 2]) + 1e-30
    clearance = (means[:, 2] - ground_km) / widths_km
    deviations = -ndtri(_POINTS * ndtr(np.maximum(clearance, -_REMOTE))[:, None])
    deviations += np.maximum(-_REMOTE - clearance, 0)[:, None]
    slopes = covariances[:, 2] / widths_km[:, None]
    slices = means[:, None] + deviations[..., None] * slopes[:, None]
    rest = covariances - slopes[:, :, None] * slopes[:, None]
    return slices.reshape(-1, 4), np.repeat(rest, _POINTS.size, axis=0), log_ndtr(clearance)
