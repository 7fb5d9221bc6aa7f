"""The posterior of an origin, as a sum of Gaussians: one for each layer of depth or other peak.

Depth is the unknown in which travel times bend most, and which often has several peaks. So its
prior is cut into thin Gaussian layers, each is fitted and scored on its own, and the error spans
all that fit.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp, softmax

from ... import calibration
from ...signal.constants import MEDIAN_SIZE
from ...signal.records import weighted_median
from ..bounded_step import DEPTH, EPICENTRE, PLACE, TIME, Bounds, Step, X, Y
from ..paths import Paths
from .constants import DISCREPANT, FEWEST_LAYERS, LAYER_THICKNESS, SEISMOGENIC_KM, SLICES
from .likelihood import MOST_UNSEEN
from .mixture import Reading
from .peaks import Peaks, with_free_time, within_window
from .priors import log_prior
from .propagation import Trials
from .shifts import optimise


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
    above_ground: float  # the deviations by which the best peak would lie above it, if it could

    def spread(self, source: np.ndarray) -> np.ndarray:
        """Give the second moments about a source s: ``Σ share · (C + (m - s)(m - s)ᵀ)``."""
        offsets, shares = self.means - source, self.shares
        return (offsets.T * shares) @ offsets + np.einsum("n,nij", shares, self.covariances)


def fit_posterior(peaks: Peaks) -> Posterior:
    """Fit every layer of depth under the best peak, and weigh them with the other peaks.

    With θ the fitted temperature, each Gaussian's covariance is multiplied by θ, and its weight is

        (likelihood · prior)^(1/θ) · (its deviation in depth)^(1 - 1/θ) · (its share under ground)

    The origin itself is found with θ = 1. If the time window is binding, what lies outside it
    has no weight.
    """
    mixture, paths, bounds = peaks.mixture, peaks.mixture.paths, peaks.bounds
    loose = with_free_time(paths, bounds)
    trial = peaks.trials.taken([peaks.best])
    layers = _fit_layers(peaks, loose) if bounds.free[DEPTH] else trial
    trials = _with_secondary_peaks(layers, peaks)
    is_layer = np.arange(len(trials.sources)) < len(layers.sources)
    if bounds.binding and peaks.in_window and (inside := within_window(trials, bounds)).any():
        trials = trials.taken(inside)
        is_layer = is_layer[inside]
    scores = trials.scores + log_prior(paths, bounds, trials.sources)

    temperature = calibration.IN_USE.temperature
    ground_km = bounds.lower[DEPTH] if paths.grounded and bounds.free[DEPTH] else -np.inf
    means, covariances, under_ground = _cut_at_ground(trials, temperature, ground_km)
    log_widths = np.log(_depth_errors_km(trials))
    weights = softmax((scores - log_widths) / temperature + log_widths + under_ground)
    above_ground = ((ground_km - trial.means[:, DEPTH]) / _depth_errors_km(trial)).item()

    history = peaks.histories[peaks.best]
    if bounds.free[DEPTH]:
        own = _at_main_epicentre(trials, softmax(scores + under_ground), is_layer)
        row, depth_km = _median_depth(trials, own, means[..., DEPTH])
        trial = _moved_to_depth(paths, trials.taken([row]), loose, depth_km)
        history = [*history, Step(trial.sources[0], history[-1].misfit, "shift")]
    reading = mixture.read(trial, 0)
    score = float(np.logaddexp.reduce(scores + under_ground)) + peaks.to_odds
    return Posterior(
        trial,
        reading,
        tuple(history),
        mixture.against_later_phases(trial.sources[0], reading, bounds, score),
        means.reshape(-1, 4),
        np.repeat(covariances, SLICES, axis=0),
        np.repeat(weights / SLICES, SLICES),
        above_ground,
    )


def _fit_layers(peaks: Peaks, loose: Bounds) -> Trials:
    """Fit a trial in each layer. Its score is the log likelihood, integrated over that layer."""
    # A layer's deviation is half its thickness, so the layers' sum is flat to 1.4 %.
    depths_km = _layers_km(peaks.mixture.paths, peaks.bounds, peaks.source)
    thicknesses_km = np.gradient(depths_km)
    trials = peaks.trials.taken([peaks.best] * depths_km.size)
    trials.unseen[:] = MOST_UNSEEN / 2
    optimise(peaks.mixture, trials, loose, (depths_km, thicknesses_km / 2))
    trials.scores[:] += np.log(thicknesses_km)
    return trials


def _layers_km(paths: Paths, bounds: Bounds, source: np.ndarray) -> np.ndarray:
    """Give the layers' centres, from the top of the volume to its bottom."""
    top_km, bottom_km = bounds.lower[DEPTH], bounds.upper[DEPTH]
    fine_km = top_km + (bottom_km - top_km) * np.linspace(0, 1, SLICES) ** 2
    column_km = np.column_stack([np.tile(source[EPICENTRE], (fine_km.size, 1)), fine_km])
    below_km = np.abs(fine_km - paths.sites_km[:, DEPTH].mean()) + SEISMOGENIC_KM
    thicknesses_km = LAYER_THICKNESS * np.minimum(paths.nearness_km(column_km), below_km)
    counts = np.append(0, np.cumsum(np.diff(fine_km) / thicknesses_km[1:]))
    number = max(int(counts[-1]) + 1, FEWEST_LAYERS)
    return np.interp(np.linspace(0, counts[-1], number + 1), counts, fine_km)


def _with_secondary_peaks(trials: Trials, peaks: Peaks) -> Trials:
    """Add each peak, the best first, of whose height the trials around it hold less than half."""
    # A peak at another time is another event, and is left out.
    free = peaks.bounds.free
    for row in np.argsort(-peaks.scores):
        peak = peaks.trials.taken([row])
        if abs(peak.sources[0, TIME] - peaks.source[TIME]) < peaks.mixture.paths.scale_s:
            offsets = (trials.means - peak.means)[:, free]
            both = (trials.covariances + peak.covariances)[:, free][:, :, free] / 2
            squares = (offsets * np.linalg.solve(both, offsets[..., None])[..., 0]).sum(axis=1)
            depth_km = peak.sources[0, DEPTH]
            around = _log_density(trials, depth_km, free[DEPTH])[squares < DISCREPANT**2]
            held = np.logaddexp.reduce(around, initial=-np.inf)
            if held < _log_density(peak, depth_km, free[DEPTH])[0] - np.log(2):
                trials = trials.joined(peak)
    return trials


def _depth_errors_km(trials: Trials) -> np.ndarray:
    return np.sqrt(trials.covariances[:, DEPTH, DEPTH]) + 1e-30


def _log_density(trials: Trials, depth_km: float, depth_is_free: bool) -> np.ndarray:
    """Give each trial's score as a density at one depth z: ``score - ln σ - (z - m)² / 2 σ²``."""
    if not depth_is_free:
        return trials.scores
    errors_km = _depth_errors_km(trials)
    deviations = (trials.means[:, DEPTH] - depth_km) / errors_km
    return trials.scores - np.log(errors_km) - deviations**2 / 2


def _cut_at_ground(
    trials: Trials, temperature: float, ground_km: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut each trial's Gaussian at the ground, and slice the rest at its quantiles of depth.

    With c the mean's depth under the ground in deviations, the quantile q lies ``-Φ⁻¹(q Φ(c))``
    deviations below the mean. Gives the slices' means, by trial and slice; the covariance within
    a trial's slices; and ln Φ(c), the share of it that is kept.
    """
    errors_km = temperature**0.5 * _depth_errors_km(trials)
    covariances = trials.covariances
    kept = log_ndtr((trials.means[:, DEPTH] - ground_km) / errors_km)
    deviations = -ndtri_exp(np.log((np.arange(SLICES) + 0.5) / SLICES) + kept[:, None])
    slopes = temperature * covariances[:, DEPTH] / errors_km[:, None]
    means = trials.means[:, None] + deviations[..., None] * slopes[:, None]
    return means, temperature * covariances - slopes[:, :, None] * slopes[:, None], kept


def _at_main_epicentre(trials: Trials, weights: np.ndarray, is_layer: np.ndarray) -> np.ndarray:
    """Keep the weights around the layer that has most around it."""
    # Another peak is to widen the error, and not to pull the origin off its own.
    variances_km2 = trials.covariances[:, X, X] + trials.covariances[:, Y, Y]
    squares_km2 = ((trials.sources[:, None] - trials.sources)[..., EPICENTRE] ** 2).sum(axis=-1)
    together = squares_km2 <= DISCREPANT**2 * (variances_km2[:, None] + variances_km2)
    return weights * together[np.lexsort([weights, together @ weights, is_layer])[-1]] + 1e-300


def _median_depth(trials: Trials, weights: np.ndarray, depths_km: np.ndarray) -> tuple[int, float]:
    """Give the median depth of the main peak, and the trial that is densest there.

    The median errs least. Only the trials within three deviations of the median of all count.
    `depths_km` has a row of slices for each trial.
    """
    centres_km = trials.means[:, DEPTH]
    errors_km = _depth_errors_km(trials)
    depth_km = weighted_median(depths_km, weights[:, None])
    error_km = weighted_median(np.abs(depths_km - depth_km), weights[:, None]) / MEDIAN_SIZE
    away_km = np.abs(centres_km - depth_km)
    inside = away_km <= max(DISCREPANT * error_km, away_km.min())
    depth_km = weighted_median(depths_km[inside], weights[inside, None])
    densities = np.log(weights / errors_km) - ((depth_km - centres_km) / errors_km) ** 2 / 2
    return int(np.argmax(densities)), depth_km


def _moved_to_depth(paths: Paths, trial: Trials, bounds: Bounds, depth_km: float) -> Trials:
    """Move a trial to a depth z, by ``C[:, z] / C[z, z]`` for each km. Its forecasts stay."""
    (covariance,), (mean,) = trial.covariances, trial.means
    depth_km = min(max(depth_km, bounds.lower[DEPTH]), bounds.upper[DEPTH])
    slopes = covariance[DEPTH] / covariance[DEPTH, DEPTH]
    source = bounds.clip(mean + slopes * (depth_km - mean[DEPTH]))
    source[DEPTH] = depth_km
    predicted_s = source[TIME] + paths.travel_times_s(source[None, PLACE])[:, paths.leaders]
    forecasts_s = trial.forecasts_s + trial.predicted_s - predicted_s
    return trial._replace(sources=source[None], predicted_s=predicted_s, forecasts_s=forecasts_s)
